//! Who may connect.

use std::time::Duration;

use subtle::ConstantTimeEq;
use tokio::{
    net::TcpStream,
    sync::{Semaphore, SemaphorePermit},
};
use tokio_tungstenite::{
    WebSocketStream,
    tungstenite::{
        handshake::server::{ErrorResponse, Request},
        http::{self, StatusCode, header},
        protocol::WebSocketConfig,
    },
};
use url::{Host, Url};

/// How long a connection may take to say hello.
const PATIENCE: Duration = Duration::from_secs(5);

/// A larger frame is not even read, and ends the connection.
const LARGEST_FRAME: usize = 4 << 20;

/// Completes the handshake, and takes one of the `places` for the client.
#[allow(clippy::result_large_err, reason = "tungstenite sets the type of the callback's error")]
pub(super) async fn admit<'a>(
    stream: TcpStream,
    token: Option<&str>,
    places: &'a Semaphore,
) -> Option<(WebSocketStream<TcpStream>, SemaphorePermit<'a>)> {
    stream.set_nodelay(true).ok()?;
    let mut place = None;
    let judge = |request: &Request, response| {
        let (status, cause) = if !is_from_this_machine_or_no_page(request) {
            (StatusCode::FORBIDDEN, "web pages from other origins are refused")
        } else if token.is_some_and(|token| !presents(request, token)) {
            (StatusCode::UNAUTHORIZED, "give the token as ?token=… or as Authorization: Bearer …")
        } else if let Ok(free) = places.try_acquire() {
            place = Some(free);
            return Ok(response);
        } else {
            (StatusCode::SERVICE_UNAVAILABLE, "there are too many clients")
        };
        let mut refusal = ErrorResponse::new(Some(cause.into()));
        *refusal.status_mut() = status;
        Err(refusal)
    };
    let limits = WebSocketConfig::default().max_message_size(Some(LARGEST_FRAME)).max_frame_size(Some(LARGEST_FRAME));
    let handshake = tokio_tungstenite::accept_hdr_async_with_config(stream, judge, Some(limits));
    let socket = tokio::time::timeout(PATIENCE, handshake).await.ok()?.ok()?;
    Some((socket, place?))
}

/// Browsers always name the page's origin. Other clients name none, or the server's own address.
fn is_from_this_machine_or_no_page(request: &Request) -> bool {
    let Some(origin) = request.headers().get(header::ORIGIN) else { return true };
    let Some(origin) = origin.to_str().ok().and_then(|origin| Url::parse(origin).ok()) else { return false };
    // A name could be made to point here by whoever owns it; a number cannot.
    let is_own_address = || request.headers().get(header::HOST).is_some_and(|host| host == origin.authority());
    match origin.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback() || is_own_address(),
        Some(Host::Ipv6(address)) => address.is_loopback() || is_own_address(),
        None => false,
    }
}

/// Whether a request gives `token`. The time taken does not tell how much of it was right.
pub(crate) fn presents<T>(request: &http::Request<T>, token: &str) -> bool {
    let matches = |given: &str| bool::from(given.as_bytes().ct_eq(token.as_bytes()));
    let bearer =
        request.headers().get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.strip_prefix("Bearer "));
    let mut query = url::form_urlencoded::parse(request.uri().query().unwrap_or_default().as_bytes());
    bearer.is_some_and(matches) || query.any(|(name, value)| name == "token" && matches(&value))
}
