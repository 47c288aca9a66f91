//! Turns a file's bytes into text, however it was saved.

use std::borrow::Cow;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Anything else is read as Windows-1252,
/// unless it is plainly Shift JIS.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| {
        // Our formats start with an ASCII character, so a zero beside it gives UTF-16 away.
        let encoding = match bytes {
            [1..=127, 0, ..] => UTF_16LE,
            [0, 1..=127, ..] => UTF_16BE,
            _ if str::from_utf8(bytes).is_ok() => UTF_8,
            _ if is_shift_jis(bytes) => SHIFT_JIS,
            _ => WINDOWS_1252,
        };
        (encoding, 0)
    });
    encoding.decode_without_bom_handling(&bytes[mark..]).0
}

/// Shift JIS has to be told apart, as half of one of its letters may be a backslash, which breaks JSON.
fn is_shift_jis(bytes: &[u8]) -> bool {
    // Its common letters start with bytes that are rare punctuation in the West, and come in runs.
    let is_run = |four: &[u8]| (0x81..=0x9f).contains(&four[0]) && (0x81..=0x9f).contains(&four[2]);
    !bytes.contains(&0)
        && bytes.windows(4).any(is_run)
        && SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).is_some()
}

/// Each line with its number from 1, trimmed. Lines end in LF, CRLF or CR.
pub(crate) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = text.split_terminator('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    // Joined files have byte-order marks within, and DOS ended a file with Ctrl-Z.
    let is_padding = |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{1a}');
    (1..).zip(lines.map(move |line| line.trim_matches(is_padding)))
}

/// `text` as it must stand in an XML attribute or element. Control characters become spaces.
pub(crate) fn xml_escaped(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        // XML forbids most of these, and lib3mf refuses a line break even as `&#10;`.
        ..' ' | '\u{FFFE}' | '\u{FFFF}' => " ".into(),
        _ => String::from(letter),
    };
    text.chars().map(escaped).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_reads_the_same() {
        let saved: [&[u8]; 6] =
            [b"a\xc3\xa9", b"\xef\xbb\xbfa\xc3\xa9", b"\xff\xfea\0\xe9\0", b"a\0\xe9\0", b"\0a\0\xe9", b"a\xe9"];
        assert_eq!(saved.map(decode_text), ["aé"; 6]);
    }
}
