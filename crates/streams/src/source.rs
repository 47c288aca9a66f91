//! What a source's URL or path names.

use std::{
    net::IpAddr,
    path::{Path, PathBuf},
};

use formats::{Encoding, FileError, TextDecoder};
use mocap::{Message, Up, protocol::Protocol, take::Take};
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
    /// The code page that the user says a file's names are in.
    encoding: Option<Encoding>,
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
    /// Reads a URL, or a path. Either may end in `?up=AXIS`, and a path in `?encoding=NAME`.
    pub fn parse(text: &str) -> Result<Self, SourceError> {
        let refuse = |cause: String| SourceError::Url(text.into(), cause);
        let (body, query) = text.rsplit_once('?').filter(|_| !Path::new(text).exists()).unwrap_or((text, ""));
        let (mut up, mut encoding, mut is_unicast) = (None, None, false);
        for option in query.split('&').filter(|option| !option.is_empty()) {
            match option.split_once('=') {
                Some(("up", axis)) => up = Some(axis.parse().map_err(|cause: &str| refuse(cause.into()))?),
                Some(("encoding", name)) => encoding = Some(name.parse().map_err(refuse)?),
                None if option == "unicast" => is_unicast = true,
                _ => {
                    let known = "unicast, up=AXIS and encoding=NAME";
                    return Err(refuse(format!("\"{option}\" is not an option; there are {known}")));
                }
            }
        }
        let place = match body.split_once("://") {
            Some((scheme, rest)) => Place::Network(address(scheme, rest, is_unicast).map_err(refuse)?),
            None => Place::File(body.into()),
        };
        Ok(Self { name: text.into(), place, up, encoding })
    }

    /// The same source on its own axes, whichever is up.
    pub fn raw(self) -> Self {
        Self { up: Some(Up::Z), ..self }
    }

    /// The same source with its file's names in `encoding`, unless its own `?encoding=` says otherwise.
    pub fn with_encoding(self, encoding: Option<Encoding>) -> Self {
        Self { encoding: self.encoding.or(encoding), ..self }
    }

    /// All messages of a recording or take, with Z up; none for a live source.
    pub fn read_file(&self) -> Result<Option<Vec<Message>>, FileError> {
        Ok(self.read_take()?.map(|take| take.messages))
    }

    /// As [`Self::read_file`], with the warnings. Each names the file.
    pub fn read_take(&self) -> Result<Option<Take>, FileError> {
        let Place::File(path) = &self.place else { return Ok(None) };
        let bytes = formats::read_bytes(path)?;
        let mut decoder = None;
        let mut decode = |bytes| decoder.insert(TextDecoder::new(bytes, self.encoding)).decode(bytes);
        let take = match formats::extension(path).as_str() {
            "csv" => Some(Take::from_motive_csv(&decode(&bytes))),
            "trc" => Some(Take::from_trc(&decode(&bytes))),
            "c3d" => Some(Take::from_c3d(&bytes, |labels| {
                decoder.insert(TextDecoder::new(labels, self.encoding)).decode(labels).into_owned()
            })),
            _ => None,
        };
        let mut take = match take.transpose().map_err(|cause| FileError::new(path, cause))? {
            Some(mut take) if self.up.is_none() => {
                take.check_upright();
                take
            }
            Some(take) => take,
            None => {
                let text = decoder.insert(TextDecoder::new(&bytes, self.encoding)).decode(&bytes);
                Take::new(mocap::recording::parse(&text).map_err(|cause| FileError::new(path, cause))?)
            }
        };
        take.up = self.up.unwrap_or(take.up);
        take.stand();
        take.warnings.extend(decoder.and_then(|decoder| decoder.warning(take.messages.iter().flat_map(names))));
        take.warnings.iter_mut().for_each(|warning| *warning = format!("{}: {warning}", path.display()));
        Ok(Some(take))
    }
}

/// The names of the bodies, markers and buttons in a message.
fn names(message: &Message) -> impl Iterator<Item = &str> {
    let names = match message {
        Message::Pose(pose) => std::slice::from_ref(&pose.device),
        Message::Markers(markers) => markers.names.as_deref().unwrap_or_default(),
        Message::Button(button) => std::slice::from_ref(&button.button),
        _ => &[],
    };
    names.iter().map(String::as_str)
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
