//! Says in the terminal where phones find the modeller.

use std::io::{IsTerminal, stderr};

use streams::{Phones, QrCode};

/// Black on bright white, since most terminals are dark and not every scanner reads a negative.
const PAPER: [&str; 2] = ["\x1b[30;107m", "\x1b[0m"];

pub fn announce(phones: &Phones) {
    let Some(&host) = phones.hosts().first() else { return };
    let (url, [begin, end]) = (phones.hand_url(host), if stderr().is_terminal() { PAPER } else { [""; 2] });
    eprintln!("phone: {url}");
    QrCode::of(&url).iter().flat_map(QrCode::lines).for_each(|line| eprintln!("{begin}{line}{end}"));
    eprintln!("to watch only: {}", phones.view_url(host));
    eprintln!("The browser will warn of the certificate, which this computer made itself. Accept it to go on.");
}
