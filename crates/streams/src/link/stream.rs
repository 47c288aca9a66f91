//! A source over TCP.

use std::{convert::Infallible, io, net::SocketAddr};

use mocap::protocol::Client;
use socket2::{SockRef, TcpKeepalive};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    time::timeout,
};

use super::{BUFFER, GONE, Link, TICK, ticks};

pub(super) async fn follow(link: &mut Link, server: SocketAddr, mut client: Box<dyn Client>) -> io::Result<Infallible> {
    let mut stream = timeout(GONE, TcpStream::connect(server)).await??;
    stream.set_nodelay(true)?;
    // A pulled cable sends no goodbye.
    SockRef::from(&stream).set_tcp_keepalive(&TcpKeepalive::new().with_time(GONE).with_interval(TICK))?;
    let (mut buffer, mut ticks) = (vec![0; BUFFER], ticks());
    loop {
        let replies = tokio::select! {
            biased;
            _ = ticks.tick() => link.tick(&mut *client).await,
            length = stream.read(&mut buffer) => {
                let length = Some(length?).filter(|&length| length > 0).ok_or_else(|| io::Error::other("the server closed the connection"))?;
                let (replies, outcome) = link.receive(&mut *client, &buffer[..length]).await;
                outcome.map(|()| replies).map_err(io::Error::other)?
            }
        };
        timeout(GONE, stream.write_all(&replies.concat())).await??;
    }
}
