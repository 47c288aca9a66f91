//! A source over UDP, with NatNet's second socket for frames.

use std::{
    convert::Infallible,
    io,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
};

use mocap::protocol::{Client, DataPort, Protocol};
use socket2::{Domain, Socket, Type};
use tokio::net::UdpSocket;

use super::{BUFFER, Link, ticks};

/// Room for a burst of frames while the thread is busy, in bytes. The system may grant less.
const QUEUE: usize = 4 << 20;

pub(super) async fn follow(link: &mut Link, server: SocketAddr, mut client: Box<dyn Client>) -> io::Result<Infallible> {
    let is_listening = link.address.protocol == Protocol::Osc;
    let interface = if is_listening { server.ip() } else { interface_facing(server)? };
    let socket = bind(if is_listening { server } else { SocketAddr::new(interface, 0) }, false)?;
    let (mut data, mut data_port) = (None::<UdpSocket>, None);
    let (mut buffer, mut data_buffer, mut ticks) = (vec![0; BUFFER], vec![0; BUFFER], ticks());
    loop {
        let second = async {
            match &data {
                Some(data) => data.recv_from(&mut data_buffer).await,
                None => std::future::pending().await,
            }
        };
        let received = tokio::select! {
            biased;
            _ = ticks.tick() => None,
            received = socket.recv_from(&mut buffer) => Some((received, false)),
            received = second => Some((received, true)),
        };
        let replies = match received {
            None => link.tick(&mut *client).await,
            Some((Ok((length, from)), is_data)) if is_listening || from.ip() == server.ip() => {
                link.receive(&mut *client, &(if is_data { &data_buffer } else { &buffer })[..length]).await.0
            }
            // Windows reports here that an earlier datagram found no server.
            Some(_) => continue,
        };
        for reply in replies {
            socket.send_to(&reply, server).await?;
        }
        let wanted = client.data_port().map(|port| (port, port.group.filter(|_| !link.address.is_unicast)));
        if wanted != data_port {
            data_port = wanted;
            let opened = wanted.map(|(port, group)| open_data_port(port, group, interface)).transpose();
            // Frames may still come on the first socket.
            data = opened
                .map_err(|error| link.complaint = Some(format!("the data port cannot be opened: {error}")))
                .ok()
                .flatten();
        }
    }
}

/// This computer's address on the route to `server`. Nothing is sent.
fn interface_facing(server: SocketAddr) -> io::Result<IpAddr> {
    let any: IpAddr = if server.is_ipv4() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv6Addr::UNSPECIFIED.into() };
    let probe = std::net::UdpSocket::bind((any, 0))?;
    probe.connect(server)?;
    Ok(probe.local_addr()?.ip())
}

fn bind(address: SocketAddr, is_shared: bool) -> io::Result<UdpSocket> {
    let socket = Socket::new(Domain::for_address(address), Type::DGRAM, None)?;
    socket.set_reuse_address(is_shared)?;
    socket.set_nonblocking(true)?;
    let _ = socket.set_recv_buffer_size(QUEUE);
    socket.bind(&address.into())?;
    UdpSocket::from_std(socket.into())
}

/// A group is joined on the interface that faces the server, since a laptop often has two. On Linux only a socket
/// that is bound to the wildcard address gets multicast.
fn open_data_port(data: DataPort, group: Option<Ipv4Addr>, interface: IpAddr) -> io::Result<UdpSocket> {
    let (Some(group), IpAddr::V4(interface)) = (group, interface) else {
        return bind((interface, data.port).into(), true);
    };
    let socket = bind((Ipv4Addr::UNSPECIFIED, data.port).into(), true)?;
    socket.join_multicast_v4(group, interface).map(|()| socket)
}
