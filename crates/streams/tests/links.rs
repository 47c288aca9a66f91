//! Live sources against mock servers. All traffic stays on loopback.

use std::{
    collections::BTreeMap,
    io::Write,
    net::{SocketAddr, TcpListener, UdpSocket},
    time::{Duration, Instant},
};

use mocap::{
    Message, Pose,
    protocol::{Protocol, Rehearsal, Server},
};
use planewright_streams::{Hub, Source};

const PATIENCE: Duration = Duration::from_secs(60);
const STEP: Duration = Duration::from_millis(10);

fn bind(address: &str, port: u16) -> UdpSocket {
    let socket = UdpSocket::bind((address, port)).unwrap();
    socket.set_read_timeout(Some(STEP)).unwrap();
    socket
}

fn port(socket: &UdpSocket) -> u16 {
    socket.local_addr().unwrap().port()
}

fn open(url: &str) -> Hub {
    let mut hub = Hub::start().unwrap();
    hub.open(Source::parse(url).unwrap()).unwrap();
    hub
}

#[track_caller]
fn wait_for<T>(mut step: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    std::iter::repeat_with(&mut step)
        .take_while(|_| start.elapsed() < PATIENCE)
        .flatten()
        .next()
        .expect("it never came")
}

fn receive(socket: &UdpSocket) -> Option<(Vec<u8>, SocketAddr)> {
    let mut buffer = [0; 1024];
    socket.recv_from(&mut buffer).ok().map(|(length, from)| (buffer[..length].to_vec(), from))
}

fn next_pose(hub: &Hub) -> Option<Pose> {
    if let Message::Pose(pose) = hub.wait_for_event(STEP)?.message { Some(pose) } else { None }
}

/// A NatNet server in unicast, whose every step the test takes.
struct Motive {
    socket: UdpSocket,
    server: Box<dyn Server>,
    data_port: u16,
    client: Option<SocketAddr>,
    keep_alives: usize,
}

/// A disc that stands at `x`.
fn take(x: f64) -> Rehearsal {
    let pose = format!(r#"{{"type": "pose", "device": "disc", "position": [{x}, 2, 3], "rotation": [0, 0, 0, 1]}}"#);
    Rehearsal::new(vec![Message::parse(&pose).unwrap()])
}

fn natnet_frame(x: f64) -> Vec<u8> {
    let take = take(x);
    take.server(Protocol::NatNet).tell(&take.moments(1).next().unwrap()).remove(0)
}

impl Motive {
    fn start() -> (Self, Hub) {
        let (socket, data_port) = (bind("127.0.0.1", 0), port(&bind("127.0.0.1", 0)));
        let hub = open(&format!("natnet://127.0.0.1:{}?unicast", port(&socket)));
        (Self { socket, server: take(0.0).server(Protocol::NatNet), data_port, client: None, keep_alives: 0 }, hub)
    }

    /// Answers one request, from its own socket or from `other`.
    fn answer(&mut self, other: Option<&UdpSocket>) {
        let Some((request, client)) = receive(&self.socket) else { return };
        (self.client, self.keep_alives) = (Some(client), self.keep_alives + usize::from(request[0] == 10));
        for mut reply in self.server.receive(&request).unwrap() {
            // Server info states the data port at offset 272 of its payload.
            if reply[0] == 1 {
                reply[276..278].copy_from_slice(&self.data_port.to_le_bytes());
            }
            other.unwrap_or(&self.socket).send_to(&reply, client).unwrap();
        }
    }

    fn send_frame(&self, x: f64, from: &UdpSocket) {
        self.client.iter().for_each(|client| _ = from.send_to(&natnet_frame(x), client).unwrap());
    }

    fn send_frame_to_data_port(&self, x: f64, from: &UdpSocket) {
        from.send_to(&natnet_frame(x), ("127.0.0.1", self.data_port)).unwrap();
    }
}

#[test]
fn unicast_natnet_leaves_the_data_port_free_while_frames_come_without_it() {
    let (mut motive, hub) = Motive::start();
    wait_for(|| {
        motive.answer(None);
        motive.send_frame(1.0, &motive.socket);
        let is_flowing = next_pose(&hub).is_some() && motive.keep_alives >= 2;
        is_flowing.then(|| UdpSocket::bind(("127.0.0.1", motive.data_port)).ok()).flatten()
    });
}

#[test]
fn unicast_natnet_still_hears_a_server_that_sends_to_the_data_port() {
    let (mut motive, hub) = Motive::start();
    let pose = wait_for(|| {
        motive.answer(None);
        motive.send_frame_to_data_port(1.0, &motive.socket);
        next_pose(&hub)
    });
    assert_eq!((&*pose.device, pose.position), ("disc", [1.0, 2.0, 3.0]));
}

/// Other systems have only one address on loopback.
#[cfg(target_os = "linux")]
#[test]
fn a_server_may_answer_from_another_address_but_a_stranger_is_not_heard() {
    for uses_data_port in [false, true] {
        let (mut motive, hub) = Motive::start();
        let (other, stranger) = (bind("127.0.0.2", port(&motive.socket)), bind("127.0.0.3", 0));
        let (other_data, mut poses) = (bind("127.0.0.2", 0), Vec::new());
        wait_for(|| {
            motive.answer(Some(&other));
            let send = if uses_data_port { Motive::send_frame_to_data_port } else { Motive::send_frame };
            send(&motive, 9.0, &stranger);
            send(&motive, 1.0, &other_data);
            poses.extend(next_pose(&hub));
            (poses.len() >= 10).then_some(())
        });
        assert!(poses.iter().all(|pose| pose.device == "disc" && pose.position == [1.0, 2.0, 3.0]), "{poses:?}");
    }
}

#[test]
fn two_dsu_clients_have_different_ids_and_keep_them() {
    let server = bind("127.0.0.1", 0);
    let _hubs = [(); 2].map(|()| open(&format!("dsu://127.0.0.1:{}", port(&server))));
    let mut requests = BTreeMap::<SocketAddr, Vec<Vec<u8>>>::new();
    wait_for(|| {
        let (request, from) = receive(&server)?;
        requests.entry(from).or_default().push(request[12..16].to_vec());
        (requests.len() == 2 && requests.values().all(|ids| ids.len() >= 3)).then_some(())
    });
    let ids: Vec<_> = requests.values().collect();
    assert!(ids.iter().all(|ids| ids.iter().all(|id| *id == ids[0])) && ids[0][0] != ids[1][0], "{ids:?}");
}

/// VRPN does not say which axis is up: Motive has Y, and Vicon has Z.
#[test]
fn vrpn_is_y_up_unless_the_url_says_z() {
    for (option, position) in [("", [1.0, 2.0, 3.0]), ("?up=z", [1.0, 3.0, -2.0])] {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let hub = open(&format!("vrpn://{}{option}", listener.local_addr().unwrap()));
        let (take, (mut stream, _)) = (take(1.0), listener.accept().unwrap());
        // On the wire the disc is at (1, 3, -2).
        let mut server = take.server(Protocol::Vrpn);
        stream.write_all(&[server.greet(), server.tell(&take.moments(1).next().unwrap())].concat().concat()).unwrap();
        assert_eq!(wait_for(|| next_pose(&hub)).position, position);
    }
}
