//! The page for phones over HTTPS, and the WebSocket on the same port. `docs/phones.md` says who gets in.

mod certificate;
mod codes;
mod page;
mod server;

use std::{
    net::{IpAddr, Ipv4Addr, SocketAddr},
    path::Path,
};

pub use codes::QrCode;
use codes::Tokens;
use formats::FileError;
pub(crate) use server::Server;
use tokio::sync::watch;

use crate::ListenError;

/// Why phones cannot be served.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PhoneError {
    /// The port cannot be had.
    #[error("port {} is in use; close the other program, or pick another with --phone", .0.port())]
    InUse(SocketAddr),
    /// The system refused for another reason.
    #[error(transparent)]
    Listen(ListenError),
    /// The key cannot be kept.
    #[error(transparent)]
    File(#[from] FileError),
    /// No certificate or token can be made.
    #[error("phones cannot be served: {0}")]
    Cryptography(String),
}

impl From<ListenError> for PhoneError {
    fn from(error: ListenError) -> Self {
        if let ListenError::InUse(address) = error { Self::InUse(address) } else { Self::Listen(error) }
    }
}

/// What the host has of a running server.
#[derive(Debug)]
pub struct Phones {
    address: SocketAddr,
    tokens: watch::Sender<Tokens>,
}

impl Phones {
    /// Every address of this computer, on the usual port.
    pub const USUAL_ADDRESS: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::UNSPECIFIED), 7421);

    /// Opens the port. Call it inside the runtime.
    pub(crate) fn bind(address: SocketAddr, key_file: Option<&Path>) -> Result<(Self, Server), PhoneError> {
        let (listener, address) = crate::websocket::open_port(address)?;
        let phones = Self { address, tokens: watch::Sender::new(Tokens::random()?) };
        let server = Server::new(listener, certificate::configure(key_file, &phones.hosts())?, phones.tokens.clone());
        Ok((phones, server))
    }

    /// The addresses at which a phone may reach it, the likeliest first. There is always one.
    pub fn hosts(&self) -> Vec<SocketAddr> {
        if !self.address.ip().is_unspecified() {
            return vec![self.address];
        }
        let interfaces = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
        let interfaces = interfaces.filter(if_addrs::Interface::is_oper_up).map(|each| (each.ip(), each.name));
        likeliest_first(interfaces).into_iter().map(|ip| SocketAddr::new(ip, self.address.port())).collect()
    }

    /// The page's URL for those who build.
    pub fn hand_url(&self, host: SocketAddr) -> String {
        format!("https://{host}/#token={}", self.tokens.borrow().hand)
    }

    /// The page's URL for those who only watch.
    pub fn view_url(&self, host: SocketAddr) -> String {
        format!("https://{host}/#view={}", self.tokens.borrow().view)
    }

    /// Makes new tokens, and ends every connection.
    pub fn change_codes(&self) -> Result<(), PhoneError> {
        self.tokens.send_replace(Tokens::random()?);
        Ok(())
    }
}

/// A phone is on the Wi-Fi, which is seldom a virtual network, and most often in 192.168.
fn likeliest_first(interfaces: impl Iterator<Item = (IpAddr, String)>) -> Vec<IpAddr> {
    let is_virtual = |name: &str| {
        ["docker", "br-", "virbr", "veth", "vEthernet", "vmnet", "tun", "utun", "wg"]
            .iter()
            .any(|start| name.starts_with(start))
    };
    let ranked = interfaces.filter_map(|(ip, name)| match ip {
        IpAddr::V4(own) if !own.is_loopback() => {
            Some((is_virtual(&name), !own.is_private(), !own.octets().starts_with(&[192, 168]), ip))
        }
        _ => None,
    });
    let mut ranked = Vec::from_iter(ranked);
    ranked.sort_unstable();
    ranked.into_iter().map(|(.., ip)| ip).chain([Ipv4Addr::LOCALHOST.into()]).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_home_network_comes_before_virtual_ones() {
        let given = [
            ("127.0.0.1", "lo"),
            ("192.168.122.1", "virbr0"),
            ("10.0.0.5", "eth0"),
            ("192.168.1.7", "wlan0"),
            ("fe80::1", "wlan0"),
        ];
        let found = super::likeliest_first(given.into_iter().map(|(ip, name)| (ip.parse().unwrap(), name.into())));
        assert!(found.iter().map(ToString::to_string).eq(["192.168.1.7", "10.0.0.5", "192.168.122.1", "127.0.0.1"]));
    }
}
