//! Accepts connections, answers one request on each, and admits sockets by their token.

use std::{
    collections::HashMap,
    convert::Infallible,
    net::IpAddr,
    sync::{Arc, Weak},
    time::Duration,
};

use http_body_util::Full;
use hyper::{Method, Request, StatusCode, body::Incoming, header, server::conn::http1, service::service_fn};
use hyper_util::rt::TokioIo;
use rustls::ServerConfig;
use socket2::{SockRef, TcpKeepalive};
use tokio::{
    net::{TcpListener, TcpStream},
    sync::{Semaphore, watch},
    time::timeout,
};
use tokio_rustls::TlsAcceptor;
use tokio_tungstenite::{
    WebSocketStream,
    tungstenite::{
        handshake::server::create_response_with_body,
        protocol::{Role, WebSocketConfig},
    },
};

use super::{
    codes::Tokens,
    page::{self, Answer},
};
use crate::{
    State,
    outbox::{Feed, Outbox},
    publication::Publication,
    status::Meter,
    websocket::{LONGEST_MESSAGE, Rights, converse, presents},
};

/// The most sockets of those who build, and of those who watch.
const MOST_BUILDERS: usize = 32;
const MOST_VIEWERS: usize = 100;

/// The most connections that are not sockets yet: in all, and from one address.
const MOST_GREETINGS: usize = 512;
const MOST_GREETINGS_OF_ONE: usize = 64;

/// How long TLS and the request may take together.
const PATIENCE: Duration = Duration::from_secs(5);

/// What the system may hold for a client, in bytes. With more, a slow one would fall behind instead of skipping.
const SEND_BUFFER: usize = 128 << 10;

const BUILDER: Rights = Rights { may_build: true, most_in_a_tenth: 200 };
const VIEWER: Rights = Rights { may_build: false, most_in_a_tenth: 2 };

pub(crate) struct Server {
    listener: TcpListener,
    tls: TlsAcceptor,
    tokens: watch::Sender<Tokens>,
}

/// What every connection needs.
struct Shared {
    tls: TlsAcceptor,
    tokens: watch::Sender<Tokens>,
    builders: Arc<Semaphore>,
    viewers: Arc<Semaphore>,
    outbox: Outbox,
    publication: Publication,
    meter: Meter,
}

impl Server {
    pub(super) fn new(listener: TcpListener, tls: ServerConfig, tokens: watch::Sender<Tokens>) -> Self {
        Self { listener, tls: Arc::new(tls).into(), tokens }
    }

    pub async fn serve(self, outbox: Outbox, publication: Publication, meter: Meter) {
        let Self { listener, tls, tokens } = self;
        let [builders, viewers, greetings] =
            [MOST_BUILDERS, MOST_VIEWERS, MOST_GREETINGS].map(|most| Arc::new(Semaphore::new(most)));
        meter.keep_state_when_quiet();
        let shared = Arc::new(Shared { tls, tokens, builders, viewers, outbox, publication, meter });
        shared.show_clients();
        // Each greeting holds a count of its address.
        let mut greeters = HashMap::<IpAddr, Weak<()>>::new();
        while let Ok(greeting) = greetings.clone().acquire_owned().await {
            let Ok((stream, peer)) = listener.accept().await else {
                // Out of file handles, most likely; that passes.
                tokio::time::sleep(Duration::from_millis(100)).await;
                continue;
            };
            greeters.retain(|_, count| count.strong_count() > 0);
            let count = greeters.get(&peer.ip()).and_then(Weak::upgrade).unwrap_or_default();
            greeters.insert(peer.ip(), Arc::downgrade(&count));
            if Arc::strong_count(&count) <= MOST_GREETINGS_OF_ONE {
                let shared = shared.clone();
                tokio::spawn(async move {
                    let _ = timeout(PATIENCE, shared.greet(stream)).await;
                    drop((greeting, count));
                });
            }
        }
    }
}

impl Shared {
    async fn greet(self: Arc<Self>, stream: TcpStream) -> Option<()> {
        stream.set_nodelay(true).ok()?;
        // A phone that leaves the Wi-Fi says nothing, and would keep its place.
        let probes = TcpKeepalive::new().with_time(Duration::from_secs(10)).with_interval(Duration::from_secs(2));
        let _ = SockRef::from(&stream).set_tcp_keepalive(&probes);
        let _ = SockRef::from(&stream).set_send_buffer_size(SEND_BUFFER);
        let stream = TokioIo::new(self.tls.accept(stream).await.ok()?);
        let service = service_fn(move |request| std::future::ready(Ok::<_, Infallible>(self.answer(request))));
        http1::Builder::new().max_buf_size(16 << 10).serve_connection(stream, service).with_upgrades().await.ok()
    }

    fn answer(self: &Arc<Self>, request: Request<Incoming>) -> Answer {
        if request.method() != Method::GET {
            return page::plain(StatusCode::METHOD_NOT_ALLOWED, "only GET is served");
        }
        let mut tokens = self.tokens.subscribe();
        let [may_build, may_view] = {
            let tokens = tokens.borrow_and_update();
            [&tokens.hand, &tokens.view].map(|token| presents(&request, token))
        };
        let is_socket = request.headers().contains_key(header::UPGRADE);
        // A browser does not tell a page why its socket was refused, so the page asks here.
        if !is_socket && request.uri().path() != "/admission" {
            return page::file(request.uri().path());
        } else if !may_build && !may_view {
            return page::plain(StatusCode::UNAUTHORIZED, "This code is no longer valid. Scan the one on the screen.");
        }
        let (places, rights) = if may_build { (&self.builders, BUILDER) } else { (&self.viewers, VIEWER) };
        let Ok(place) = places.clone().try_acquire_owned() else {
            return page::plain(StatusCode::SERVICE_UNAVAILABLE, "Too many are connected. Waiting for a place.");
        };
        if !is_socket {
            return page::plain(StatusCode::OK, "");
        }
        let Ok(acceptance) = create_response_with_body(&request, Full::default) else {
            return page::plain(StatusCode::BAD_REQUEST, "that is no WebSocket handshake");
        };
        let shared = self.clone();
        tokio::spawn(async move {
            let Ok(upgraded) = hyper::upgrade::on(request).await else { return };
            let limit = Some(2 * LONGEST_MESSAGE);
            let limits =
                WebSocketConfig::default().read_buffer_size(4096).max_message_size(limit).max_frame_size(limit);
            let socket = WebSocketStream::from_raw_socket(TokioIo::new(upgraded), Role::Server, Some(limits)).await;
            let dismissal = async {
                let _ = tokens.changed().await;
                "The host has changed the code. Scan the new one.".into()
            };
            shared.show_clients();
            let feed = Feed::new(shared.outbox.clone(), shared.meter.clone());
            converse(socket, feed, shared.publication.subscribe(), rights, dismissal).await;
            drop(place);
            shared.show_clients();
        });
        acceptance
    }

    fn show_clients(&self) {
        match (MOST_BUILDERS - self.builders.available_permits(), MOST_VIEWERS - self.viewers.available_permits()) {
            (0, 0) => self.meter.set(State::Connecting, "waiting for a phone"),
            (builders, viewers) => self.meter.set(State::Live, format!("{builders} building, {viewers} watching")),
        }
    }
}
