//! The files of the page, which are part of the program.

use http_body_util::Full;
use hyper::{Response, StatusCode, body::Bytes, header};

pub(super) type Answer = Response<Full<Bytes>>;

macro_rules! files {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../../assets/phone/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = files![
    "index.html",
    "style.css",
    "main.js",
    "controller.js",
    "hand.js",
    "link.js",
    "math.js",
    "orbit.js",
    "panel.js",
    "renderer.js",
    "steadiness.js",
    "tilt.js",
    "world.js",
    "xr.js"
];

/// The page runs only its own scripts, and talks only to its own host. Older Safari needs the socket's scheme named.
const POLICY: &str = "default-src 'self'; connect-src 'self' wss:; img-src data:; frame-ancestors 'none'";

pub(super) fn file(path: &str) -> Answer {
    let name = path.strip_prefix('/').filter(|name| !name.is_empty()).unwrap_or("index.html");
    let Some((_, text)) = FILES.iter().find(|(own, _)| *own == name) else {
        return plain(StatusCode::NOT_FOUND, "there is no such file");
    };
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        _ => "text/javascript; charset=utf-8",
    };
    answer(StatusCode::OK, kind, text)
}

pub(super) fn plain(status: StatusCode, text: &'static str) -> Answer {
    answer(status, "text/plain; charset=utf-8", text)
}

fn answer(status: StatusCode, kind: &'static str, text: &'static str) -> Answer {
    let mut answer = Response::new(Full::from(text));
    *answer.status_mut() = status;
    for (name, value) in [
        (header::CONTENT_TYPE, kind),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-cache"),
        (header::CONNECTION, "close"),
    ] {
        answer.headers_mut().insert(name, header::HeaderValue::from_static(value));
    }
    answer
}
