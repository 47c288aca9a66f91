//! The messages in an OSC datagram.

use rosc::{OscMessage, OscPacket};

use crate::{
    Malformed,
    bytes::{Read, Reader},
};

const BUNDLE: &[u8] = b"#bundle\0";
const DEEPEST_BUNDLE: usize = 8;

/// No button or pose needs a longer message, and arrays nested through a longer one would be dropped recursively.
const LONGEST_MESSAGE: usize = 1024;

pub(crate) const NOT_OSC: Malformed = Malformed("it is not an OSC message");

/// The bytes of each message. Bundles are opened here, because the library sets no limit on their nesting.
pub(crate) fn split(datagram: &[u8]) -> Read<Vec<&[u8]>> {
    let mut messages = Vec::new();
    gather(datagram, 0, &mut messages).map(|()| messages)
}

fn gather<'a>(bytes: &'a [u8], depth: usize, messages: &mut Vec<&'a [u8]>) -> Read<()> {
    if !bytes.starts_with(BUNDLE) {
        messages.push(bytes);
        return Ok(());
    }
    let mut reader = Reader::big(bytes).at(BUNDLE.len() + 8)?;
    while !reader.rest.is_empty() {
        if depth >= DEEPEST_BUNDLE {
            return Err(Malformed("its bundles nest too deeply"));
        }
        let size = reader.count()?;
        gather(reader.take(size)?, depth + 1, messages)?;
    }
    Ok(())
}

pub(crate) fn decode(message: &[u8]) -> Read<OscMessage> {
    match (message.len() <= LONGEST_MESSAGE).then(|| rosc::decoder::decode_udp(message)) {
        Some(Ok((_, OscPacket::Message(message)))) => Ok(message),
        _ => Err(NOT_OSC),
    }
}
