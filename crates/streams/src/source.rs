//! What a source's URL or path names.

use std::{
    net::IpAddr,
    path::{Path, PathBuf},
};

use formats::FileError;
use mocap::{Message, Up, protocol::Protocol, take};
use url::Url;

/// A source that cannot be opened at all.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SourceError {
    /// A recording or take that cannot be read.
    #[error(transparent)]
    File(#[from] FileError),
    /// A URL, and what is wrong with it.
    #[error("{0}: {1}")]
    Url(String, String),
}

/// Where messages come from.
#[derive(Debug, Clone)]
pub struct Source {
    pub(crate) name: String,
    pub(crate) place: Place,
    /// The axis that the user says is up.
    pub(crate) up: Option<Up>,
}

#[derive(Debug, Clone)]
pub(crate) enum Place {
    File(PathBuf),
    Network(Address),
}

#[derive(Debug, Clone)]
pub(crate) struct Address {
    pub protocol: Protocol,
    pub host: String,
    pub port: u16,
    pub is_unicast: bool,
    /// The one sender whose messages are wanted.
    pub device: Option<String>,
}

impl Source {
    /// Reads a URL, or a path. Either may end in `?up=AXIS`.
    pub fn parse(text: &str) -> Result<Self, SourceError> {
        let refuse = |cause: String| SourceError::Url(text.into(), cause);
        let (body, query) = text.rsplit_once('?').filter(|_| !Path::new(text).exists()).unwrap_or((text, ""));
        let (mut up, mut is_unicast) = (None, false);
        for option in query.split('&').filter(|option| !option.is_empty()) {
            match option.strip_prefix("up=") {
                Some(axis) => up = Some(axis.parse().map_err(|cause: &str| refuse(cause.into()))?),
                None if option == "unicast" => is_unicast = true,
                None => return Err(refuse(format!("\"{option}\" is not an option; there are unicast and up=AXIS"))),
            }
        }
        let place = match body.split_once("://") {
            Some((scheme, rest)) => Place::Network(address(scheme, rest, is_unicast).map_err(refuse)?),
            None => Place::File(body.into()),
        };
        Ok(Self { name: text.into(), place, up })
    }

    /// The same source on its own axes, whichever is up.
    pub fn raw(self) -> Self {
        Self { up: Some(Up::Z), ..self }
    }

    /// All messages of a recording or take, with Z up; none for a live source.
    pub fn read_file(&self) -> Result<Option<Vec<Message>>, FileError> {
        let Place::File(path) = &self.place else { return Ok(None) };
        let bytes = formats::read_bytes(path)?;
        let text = || formats::decode_text(&bytes);
        let (messages, usual_up) = match formats::extension(path).as_str() {
            "csv" => (take::read_motive_csv(&text()).map_err(|error| error.to_string()), Up::Y),
            "trc" => (take::read_trc(&text()).map_err(|error| error.to_string()), Up::Z),
            "c3d" => (take::read_c3d(&bytes).map_err(|error| error.to_string()), Up::Z),
            _ => (mocap::recording::parse(&text()).map_err(|error| error.to_string()), Up::Z),
        };
        let mut messages = messages.map_err(|cause| FileError::new(path, cause))?;
        messages.iter_mut().for_each(|message| self.up.unwrap_or(usual_up).stand(message));
        Ok(Some(messages))
    }
}

fn address(scheme: &str, rest: &str, is_unicast: bool) -> Result<Address, String> {
    let known = || Protocol::ALL.iter().map(|protocol| protocol.scheme()).collect::<Vec<_>>().join(", ");
    let protocol = Protocol::ALL.iter().copied().find(|protocol| protocol.scheme().eq_ignore_ascii_case(scheme));
    let protocol = protocol.ok_or_else(|| format!("\"{scheme}\" is not a protocol; there are {}", known()))?;
    // Body names hold spaces, which a URL's own syntax would not allow.
    let (device, rest) =
        rest.rsplit_once('@').map_or((None, rest), |(name, rest)| (Some(name.replace("%20", " ")), rest));
    let url = Url::parse(&format!("source://{rest}")).map_err(|error| error.to_string())?;
    let host =
        url.host_str().filter(|_| url.path().len() <= 1).ok_or("it must be SCHEME://HOST or SCHEME://HOST:PORT")?;
    let host = host.trim_matches(['[', ']']).to_owned();
    if host.parse::<IpAddr>().is_ok_and(|address| address.is_multicast()) {
        return Err(
            "that is a multicast group; give the address of the computer that runs the tracking software".into()
        );
    }
    Ok(Address { protocol, host, port: url.port().unwrap_or(protocol.usual_port()), is_unicast, device })
}
