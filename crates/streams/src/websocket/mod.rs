//! The WebSocket server. `docs/socket.md` states its limits.

mod admission;
mod client;

use std::{io, net::SocketAddr, sync::Arc, time::Duration};

pub(crate) use admission::presents;
pub(crate) use client::{LONGEST_MESSAGE, Rights, converse};
use tokio::{net::TcpListener, sync::Semaphore};

use crate::{
    State,
    outbox::{Feed, Outbox},
    publication::Publication,
    status::Meter,
};

/// The most clients at once.
const MOST_CLIENTS: usize = 16;

/// The most connections that may be saying hello at once, so that silent ones cannot use up the clients' places.
const MOST_GREETINGS: usize = 64;

const RIGHTS: Rights = Rights { may_build: true, most_in_a_tenth: 5000 };

/// Why the server did not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ListenError {
    /// The address can be reached from other machines.
    #[error("{0} can be reached from other machines, so it needs --token")]
    NeedsToken(SocketAddr),
    /// Another program has the port.
    #[error("port {} is in use; close the other program, or pick another with --listen", .0.port())]
    InUse(SocketAddr),
    /// The system refused for another reason.
    #[error("cannot listen on {0}: {1}")]
    System(SocketAddr, io::Error),
}

/// Opens the port. Call it inside the runtime.
pub(crate) fn bind(address: SocketAddr, token: Option<&str>) -> Result<(TcpListener, SocketAddr), ListenError> {
    if !address.ip().is_loopback() && token.is_none_or(str::is_empty) {
        return Err(ListenError::NeedsToken(address));
    }
    open_port(address)
}

pub(crate) fn open_port(address: SocketAddr) -> Result<(TcpListener, SocketAddr), ListenError> {
    let open = || {
        let listener = std::net::TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        let bound = listener.local_addr()?;
        Ok((TcpListener::from_std(listener)?, bound))
    };
    open().map_err(|error: io::Error| match error.kind() {
        io::ErrorKind::AddrInUse => ListenError::InUse(address),
        _ => ListenError::System(address, error),
    })
}

pub(crate) async fn serve(
    listener: TcpListener,
    token: Option<String>,
    outbox: Outbox,
    publication: Publication,
    meter: Meter,
) {
    let places = Arc::new(Semaphore::new(MOST_CLIENTS));
    let greetings = Arc::new(Semaphore::new(MOST_GREETINGS));
    show_clients(&meter, &places);
    while let Ok(greeting) = greetings.clone().acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            // Out of file handles, most likely; that passes.
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        let (token, places, meter, outbox) = (token.clone(), places.clone(), meter.clone(), outbox.clone());
        let subscription = publication.subscribe();
        tokio::spawn(async move {
            let admitted = admission::admit(stream, token.as_deref(), &places).await;
            drop(greeting);
            if let Some((socket, place)) = admitted {
                show_clients(&meter, &places);
                converse(socket, Feed::new(outbox, meter.clone()), subscription, RIGHTS, std::future::pending()).await;
                drop(place);
                show_clients(&meter, &places);
            }
        });
    }
}

fn show_clients(meter: &Meter, places: &Semaphore) {
    match MOST_CLIENTS - places.available_permits() {
        0 => meter.set(State::Connecting, "waiting for a client"),
        1 => meter.set(State::Live, "1 client"),
        clients => meter.set(State::Live, format!("{clients} clients")),
    }
}
