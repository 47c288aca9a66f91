//! Eight hands at 90 Hz and fifty viewers, over TLS, with the app at the pace of `--headless`.

use std::{
    net::{SocketAddr, TcpStream},
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use model::Document;
use rustls::{
    ClientConfig, ClientConnection, RootCertStore, StreamOwned,
    pki_types::{CertificateDer, pem::PemObject},
};
use serde_json::{Value, json};
use tracking::Tracking;

use crate::{finished_town, megabytes, start};

const HANDS: u32 = 8;
const VIEWERS: usize = 50;
const RATE: u32 = 90;
const SECONDS: u32 = 60;

/// One hand presses in every this many samples, so each new model belongs to one press.
const SAMPLES_A_PRESS: u32 = 18;

type Socket = tungstenite::WebSocket<StreamOwned<ClientConnection, TcpStream>>;

fn connect(host: SocketAddr, tls: &Arc<ClientConfig>, page: &str) -> Socket {
    let stream = TcpStream::connect(host).unwrap();
    stream.set_nodelay(true).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(3))).unwrap();
    let stream = StreamOwned::new(ClientConnection::new(tls.clone(), host.ip().into()).unwrap(), stream);
    let url = format!("wss://{host}/?token={}", page.rsplit('=').next().unwrap());
    let mut socket = tungstenite::client(url, stream).unwrap().0;
    socket.send(json!({"type": "subscribe"}).to_string().into()).unwrap();
    socket
}

/// When each message came, until there is a pause.
fn watch(mut socket: Socket) -> Vec<Instant> {
    std::iter::from_fn(|| socket.read().ok().map(|_| Instant::now())).collect()
}

/// Each hand sways level in the roof of its own house, with a preview, and in turn cuts off the ridge or undoes that.
fn build(mut sockets: Vec<Socket>, ridges: Vec<[f64; 2]>) -> Vec<Instant> {
    sockets.iter().for_each(|socket| socket.get_ref().sock.set_nonblocking(true).unwrap());
    let (begun, mut presses) = (Instant::now(), Vec::new());
    for sample in 0..RATE * SECONDS {
        thread::sleep((Duration::from_secs(1) * sample / RATE).saturating_sub(begun.elapsed()));
        for ((hand, socket), [x, y]) in (0..).zip(&mut sockets).zip(&ridges) {
            while socket.read().is_ok() {}
            let mut send = |mut message: Value| {
                message["hand"] = format!("phone {hand}").into();
                socket.send(message.to_string().into()).unwrap();
            };
            let position = [*x, *y, 5.3 + (f64::from(sample + 7 * hand) / 40.0).sin() / 4.0];
            (sample == 0).then(|| send(json!({"type": "hand"})));
            send(json!({"type": "pose", "device": "phone", "position": position, "rotation": [0, 0, 0, 1]}));
            let turn = sample / SAMPLES_A_PRESS;
            if sample % SAMPLES_A_PRESS == SAMPLES_A_PRESS - 1 && turn % HANDS == hand {
                presses.push(Instant::now());
                let button = ["A", "Minus"][(turn / HANDS % 2) as usize];
                send(json!({"type": "button", "device": "phone", "button": button, "pressed": true, "seq": turn + 1}));
            }
        }
    }
    thread::sleep(Duration::from_millis(500));
    presses
}

pub fn hands_and_viewers() {
    let (scene, folder) = (finished_town(HANDS as usize), tempfile::tempdir().unwrap());
    let elements = scene::parts::elements::leaves(&scene.elements);
    let middle = |house: &[&scene::parts::Element]| house[0].position.lerp(&house[1].position, 0.5).xy().into();
    let ridges = Vec::from_iter(elements.chunks(elements.len() / HANDS as usize).map(middle));
    let ((mut app, _client), key_file) = (start(scene), folder.path().join("phone.pem"));
    app.add_systems(bevy::app::Last, tracking::keep_pace);
    let mut tracking = app.world_mut().resource_mut::<Tracking>();
    tracking.key_file = Some(key_file.clone());
    tracking.serve_phones(([127, 0, 0, 1], 0).into()).unwrap();
    let mut roots = RootCertStore::empty();
    roots.add(CertificateDer::from_pem_file(key_file).unwrap()).unwrap();
    #[allow(deprecated, reason = "it takes the only provider that is built in")]
    let tls = Arc::new(ClientConfig::builder().with_root_certificates(roots).with_no_client_auth());
    let phones = tracking.phones().unwrap();
    let host = phones.hosts()[0];
    let viewers = Vec::from_iter((0..VIEWERS).map(|_| connect(host, &tls, &phones.view_url(host))));
    let hands = (0..HANDS).map(|_| connect(host, &tls, &phones.hand_url(host))).collect();

    let revision =
        |app: &mut bevy::app::App| app.world_mut().run_system_cached(|own: Document| own.revision()).unwrap();
    let viewers = Vec::from_iter(viewers.into_iter().map(|socket| thread::spawn(move || watch(socket))));
    let (before, builder) = (revision(&mut app), thread::spawn(move || build(hands, ridges)));
    let (mut memory, mut noted) = (Vec::new(), Instant::now());
    while !builder.is_finished() {
        app.update();
        if noted.elapsed() > Duration::from_secs(10) {
            noted = Instant::now();
            memory.push(megabytes());
        }
    }

    let (presses, edits) = (builder.join().unwrap(), revision(&mut app) - before);
    let mut delays = Vec::new();
    for arrivals in viewers.into_iter().map(|viewer| viewer.join().unwrap()) {
        let delay = |press: &Instant| {
            arrivals.iter().find(|at| *at > press).map_or(f64::INFINITY, |at| (*at - *press).as_secs_f64())
        };
        delays.extend(presses.iter().map(delay));
    }
    delays.sort_by(f64::total_cmp);
    let [middle, slow] = [50, 95].map(|percent| delays[delays.len() * percent / 100] * 60.0);
    println!("{HANDS} hands at {RATE} Hz and {VIEWERS} viewers: {edits} of {} presses took effect", presses.len());
    println!(
        "  from a press to the model at a viewer: {middle:.2} of a 60 Hz frame, and {slow:.2} at the 95th percentile"
    );
    println!("  MB every ten seconds: {}", memory.join(", "));
}
