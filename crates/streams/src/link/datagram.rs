//! A source over UDP, with NatNet's second socket for frames.

use std::{
    convert::Infallible,
    io,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    time::Instant,
};

use mocap::protocol::{Client, DataPort};
use socket2::{Domain, Socket, Type};
use tokio::net::UdpSocket;

use super::{BUFFER, Link, TICK, ticks};

/// Room for a burst of frames while the thread is busy, in bytes. The system may grant less.
const QUEUE: usize = 4 << 20;

/// The server, which may have several addresses and answer from another than the one that was asked.
struct Peer {
    server: SocketAddr,
    other_address: Option<IpAddr>,
}

impl Peer {
    /// Only the server was told the first socket's port, so what comes there from the server's port is its reply.
    /// The data port is shared with every other server on the subnet, so there the address must be known.
    fn has_sent(&self, from: SocketAddr, is_data: bool) -> bool {
        from.ip() == self.server.ip()
            || Some(from.ip()) == self.other_address
            || (!is_data && from.port() == self.server.port())
    }
}

pub(super) async fn follow(link: &mut Link, server: SocketAddr, mut client: Box<dyn Client>) -> io::Result<Infallible> {
    let is_listening = link.address.protocol.is_pushed();
    let interface = if is_listening { server.ip() } else { interface_facing(server)? };
    let socket = bind(if is_listening { server } else { SocketAddr::new(interface, 0) }, false)?;
    let (mut data, mut data_port) = (None::<UdpSocket>, None);
    let mut peer = Peer { server, other_address: None };
    let (started, mut has_direct_frames) = (Instant::now(), false);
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
            None => {
                has_direct_frames &= link.is_flowing();
                link.tick(&mut *client).await
            }
            Some((Ok((length, from)), is_data)) if is_listening || peer.has_sent(from, is_data) => {
                let (bytes, last_frame) = (&(if is_data { &data_buffer } else { &buffer })[..length], link.last_frame);
                let (replies, outcome) = link.receive(&mut *client, bytes).await;
                if outcome.is_ok() && from.ip() != server.ip() {
                    peer.other_address = Some(from.ip());
                }
                has_direct_frames |= !is_data && link.last_frame != last_frame;
                replies
            }
            // Windows reports here that an earlier datagram found no server.
            Some(_) => continue,
        };
        for reply in replies {
            socket.send_to(&reply, server).await?;
        }
        let wanted = client.data_port().map(|port| (port, port.group.filter(|_| !link.address.is_unicast)));
        // In unicast Motive sends frames to the socket that greeted it, and holding the data port would take frames
        // from other programs. Only some other servers use that port, so it is tried when no frames come.
        let wanted = wanted.filter(|(_, group)| group.is_some() || (!has_direct_frames && started.elapsed() >= TICK));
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
