//! Serves a recording over the studio protocols on loopback, for rehearsal.

use std::{
    collections::BTreeMap,
    io,
    net::{Ipv4Addr, SocketAddr, TcpListener, UdpSocket},
    sync::Arc,
    time::Duration,
};

use mocap::protocol::{Moment, Protocol, Rehearsal, Server};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    sync::{Notify, broadcast},
    time::{Instant, sleep, sleep_until},
};

use crate::link::BUFFER;

/// The play starts this long after the first client asks for frames, so that a second source can join in time.
const OVERTURE: Duration = Duration::from_millis(700);

/// The most clients of one datagram port. The one that was quiet for longest gives way.
const MOST_CLIENTS: usize = 32;

enum Port {
    Stream(TcpListener),
    /// With the one address to send to, for a protocol whose clients say nothing.
    Datagram(UdpSocket, Option<SocketAddr>),
}

/// Servers that all play one recording on one clock.
pub struct Simulator {
    rehearsal: Rehearsal,
    ports: Vec<(Protocol, Port)>,
}

#[derive(Clone)]
struct Stage {
    rehearsal: Rehearsal,
    moments: broadcast::Sender<Arc<Moment>>,
    audience: Arc<Notify>,
}

impl Simulator {
    /// One with no servers yet.
    pub fn new(rehearsal: Rehearsal) -> Self {
        Self { rehearsal, ports: Vec::new() }
    }

    /// Adds a server, on any free port for 0, and returns the URL to read it by. OSC and VMC are sent to the port instead.
    pub fn serve(&mut self, protocol: Protocol, port: u16) -> io::Result<String> {
        let wanted = SocketAddr::from((Ipv4Addr::LOCALHOST, port));
        let (address, port) = if protocol.is_stream() {
            let listener = TcpListener::bind(wanted)?;
            listener.set_nonblocking(true)?;
            (listener.local_addr()?, Port::Stream(listener))
        } else {
            let target = protocol.is_pushed().then_some(wanted);
            let socket = UdpSocket::bind(target.map_or(wanted, |_| (Ipv4Addr::LOCALHOST, 0).into()))?;
            socket.set_nonblocking(true)?;
            (target.unwrap_or(socket.local_addr()?), Port::Datagram(socket, target))
        };
        self.ports.push((protocol, port));
        Ok(format!("{}://{address}{}", protocol.scheme(), if protocol == Protocol::NatNet { "?unicast" } else { "" }))
    }

    /// Waits for a client, plays the recording `rounds` times at `speed`, and returns.
    pub fn run(self, speed: f64, rounds: usize) -> io::Result<()> {
        let stage =
            Stage { rehearsal: self.rehearsal, moments: broadcast::Sender::new(4096), audience: Arc::default() };
        let has_no_clients = self.ports.iter().all(|(protocol, _)| protocol.is_pushed());
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            for (protocol, port) in self.ports {
                match port {
                    Port::Stream(listener) => _ = tokio::spawn(stage.clone().accept(protocol, listener.try_into()?)),
                    Port::Datagram(socket, target) => {
                        _ = tokio::spawn(stage.clone().exchange(protocol, socket.try_into()?, target))
                    }
                }
            }
            if !has_no_clients {
                stage.audience.notified().await;
            }
            let start = Instant::now() + OVERTURE;
            for moment in stage.rehearsal.moments(rounds) {
                let due =
                    Duration::try_from_secs_f64(moment.time / speed).ok().and_then(|wait| start.checked_add(wait));
                sleep_until(due.unwrap_or(start)).await;
                // It fails only while no client listens.
                let _ = stage.moments.send(Arc::new(moment));
            }
            sleep(OVERTURE).await;
            Ok(())
        })
    }
}

impl Stage {
    fn notice(&self, server: &dyn Server) {
        if server.is_streaming() {
            self.audience.notify_one();
        }
    }

    async fn accept(self, protocol: Protocol, listener: tokio::net::TcpListener) {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(self.clone().converse(protocol, stream));
        }
    }

    async fn converse(self, protocol: Protocol, mut stream: tokio::net::TcpStream) -> io::Result<()> {
        let (mut server, mut moments, mut buffer) =
            (self.rehearsal.server(protocol), self.moments.subscribe(), vec![0; BUFFER]);
        stream.set_nodelay(true)?;
        let mut packets = server.greet();
        loop {
            self.notice(&*server);
            stream.write_all(&packets.concat()).await?;
            packets = tokio::select! {
                length = stream.read(&mut buffer) => match length? {
                    0 => return Ok(()),
                    length => server.receive(&buffer[..length]).map_err(io::Error::other)?,
                },
                moment = moments.recv() => moment.ok().filter(|_| server.is_streaming()).map(|moment| server.tell(&moment)).unwrap_or_default(),
            };
        }
    }

    async fn exchange(self, protocol: Protocol, socket: tokio::net::UdpSocket, target: Option<SocketAddr>) {
        let newcomer = || (self.rehearsal.server(protocol), Instant::now());
        let mut clients: BTreeMap<SocketAddr, _> = target.map(|target| (target, newcomer())).into_iter().collect();
        let (mut moments, mut buffer) = (self.moments.subscribe(), vec![0; BUFFER]);
        loop {
            let mut outgoing = Vec::new();
            tokio::select! {
                received = socket.recv_from(&mut buffer) => if let (Ok((length, from)), None) = (received, target) {
                    let (server, heard) = clients.entry(from).or_insert_with(newcomer);
                    *heard = Instant::now();
                    outgoing.push((from, server.receive(&buffer[..length]).unwrap_or_default()));
                    self.notice(&**server);
                },
                moment = moments.recv() => if let Ok(moment) = moment {
                    let streaming = clients.iter_mut().filter(|(_, (server, _))| server.is_streaming());
                    outgoing.extend(streaming.map(|(&to, (server, _))| (to, server.tell(&moment))));
                },
            }
            if clients.len() > MOST_CLIENTS {
                let quietest = clients.iter().min_by_key(|(_, (_, heard))| *heard).map(|(&address, _)| address);
                clients.retain(|&address, _| Some(address) != quietest);
            }
            for (to, packets) in outgoing {
                for packet in packets {
                    // A client that has gone is no reason to stop.
                    let _ = socket.send_to(&packet, to).await;
                }
            }
        }
    }
}
