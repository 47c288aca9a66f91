//! Turns a file's bytes into text, however it was saved, and says when a name may have been misread.

use std::{borrow::Cow, collections::HashSet, str::FromStr};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The most bytes from which a code page is guessed.
const LONGEST_SAMPLE: usize = 16 << 10;

/// Letters and signs that have the same byte in the Western, Central European and Turkish code pages.
const COMMON_LATIN: &str = "áâäçéíîóôöúüßÁÂÄÇÉÍÎÓÔÖÚÜ°©®§±×µ–—‘’“”…€\u{a0}";

/// Letters that are frequent in Western languages, and whose bytes are other letters elsewhere.
const WESTERN: &str = "àãåæèêëñõøÀÃÅÆÈÊËÑÕØ";

/// A text encoding that the user names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    pub(crate) fn is_single_byte(self) -> bool {
        self.0.is_single_byte()
    }
}

impl FromStr for Encoding {
    type Err = String;

    /// Reads a label of the WHATWG Encoding Standard, or a Windows code page as `1251`, `cp1251` or `ANSI_1251`.
    fn from_str(name: &str) -> Result<Self, String> {
        let name = name.trim().to_lowercase();
        let number = ["cp", "ansi", "dos", "windows"].iter().find_map(|prefix| name.strip_prefix(prefix));
        let label = match number.unwrap_or(&name).trim_start_matches(['-', '_']) {
            "866" => "ibm866".into(),
            "932" => "shift_jis".into(),
            "936" => "gbk".into(),
            "949" => "euc-kr".into(),
            "950" => "big5".into(),
            "65001" => "utf-8".into(),
            "latin-1" => "latin1".into(),
            number => format!("windows-{number}"),
        };
        let known = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let found = known(&name).or_else(|| known(&name.replace('_', "-"))).or_else(|| known(&label));
        found.map(Self).ok_or_else(|| "use a name such as utf-8, windows-1251, cp1250, gbk or shift_jis".into())
    }
}

/// The encoding of one file, and how sure that is.
#[derive(Debug, Clone, Copy)]
pub struct TextDecoder {
    encoding: &'static encoding_rs::Encoding,
    certainty: Certainty,
}

#[derive(Debug, Clone, Copy)]
enum Certainty {
    /// The file or the user says so, or the bytes leave no doubt.
    Known,
    /// It looks Western, which settles the letters that other Latin code pages share.
    Western,
    Guessed,
}

impl TextDecoder {
    /// The decoder for `bytes`. Only a byte-order mark, or the zeros of UTF-16, outrank what was `asked` for.
    pub fn new(bytes: &[u8], asked: Option<Encoding>) -> Self {
        Self::with_declared(bytes, asked, None)
    }

    /// The same for a file that names the code page that it has if it is not Unicode.
    pub(crate) fn with_declared(bytes: &[u8], asked: Option<Encoding>, declared: Option<Encoding>) -> Self {
        let marked = encoding_rs::Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(match bytes {
            // Our formats start with an ASCII character, so a zero beside it gives UTF-16 away.
            [1..=127, 0, ..] => Some(UTF_16LE),
            [0, 1..=127, ..] => Some(UTF_16BE),
            _ => None,
        });
        let known = marked.or(asked.map(|asked| asked.0)).or_else(|| is_mostly_utf8(bytes).then_some(UTF_8));
        // Many programs declare Windows-1252 whatever they write. Western words seldom have three accents in a row.
        let is_credible = |declared: &Encoding| {
            declared.0 != WINDOWS_1252 || !bytes.windows(3).any(|run| run.iter().all(|&byte| byte > 0xa0))
        };
        match known.or_else(|| declared.filter(is_credible).map(|declared| declared.0)) {
            Some(encoding) => Self { encoding, certainty: Certainty::Known },
            None => Self::guess(&sample(bytes)),
        }
    }

    /// A few names are little for the detector to go by, so two patterns that are common and distinctive outrank it.
    fn guess(sample: &[u8]) -> Self {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(sample, true);
        let detected = detector.guess(None, Utf8Detection::Deny);
        let western = WINDOWS_1252.decode_without_bom_handling(sample).0;
        let (encoding, certainty) = if detected.decode_without_bom_handling(sample).0 == western {
            (WINDOWS_1252, Certainty::Western)
        } else if is_latin(&western, &[COMMON_LATIN, WESTERN]) {
            (WINDOWS_1252, Certainty::Guessed)
        } else if is_shift_jis(sample) {
            (SHIFT_JIS, if detected == SHIFT_JIS { Certainty::Known } else { Certainty::Guessed })
        } else {
            (detected, Certainty::Guessed)
        };
        Self { encoding, certainty }
    }

    /// The text of the file, or of one string in it.
    pub fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        let mut text = self.encoding.decode_with_bom_removal(bytes).0;
        // The library reserves for the worst case, which is three times the file.
        if let Cow::Owned(own) = &mut text {
            own.shrink_to_fit();
        }
        text
    }

    /// A warning about the first of these decoded `names` that may have been misread.
    pub fn warning<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Option<String> {
        let is_doubtful = |name: &&str| match self.certainty {
            Certainty::Known => name.contains(char::REPLACEMENT_CHARACTER),
            Certainty::Western => !is_latin(name, &[COMMON_LATIN]),
            Certainty::Guessed => !name.is_ascii(),
        };
        let name: String = names.into_iter().find(is_doubtful)?.chars().take(40).collect();
        Some(format!(
            "was read as {} (--encoding names another code page), so names such as {name:?} may be garbled; \
             save it as UTF-8",
            self.encoding.name()
        ))
    }
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and anything else in its likeliest code page.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    TextDecoder::new(bytes, None).decode(bytes)
}

/// A name that was cut within a letter, or one pasted comment, does not make the rest another code page.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_ok() || {
        let (mut letters, mut faults) = (0, 0);
        for chunk in bytes.utf8_chunks() {
            letters += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
            faults += usize::from(!chunk.invalid().is_empty());
        }
        letters > 3 * faults
    }
}

/// The distinct fields of a file that are not ASCII, a line each.
fn sample(bytes: &[u8]) -> Vec<u8> {
    let (mut seen, mut sample) = (HashSet::new(), Vec::new());
    // No code page has one of these bytes within a letter.
    for field in bytes.split(|byte| b"\0\t\n\r\",".contains(byte)).filter(|field| !field.is_ascii()) {
        if sample.len() + field.len() < LONGEST_SAMPLE && seen.insert(field) {
            sample.extend(field.iter().chain(b"\n"));
        }
    }
    sample
}

/// Whether all that is not ASCII is in `alphabets`, and no word but "à" is made of accented letters alone.
fn is_latin(text: &str, alphabets: &[&str]) -> bool {
    let is_plausible = |word: &str| matches!(word, "" | "à") || word.bytes().any(|byte| byte.is_ascii());
    text.chars().all(|letter| letter.is_ascii() || alphabets.iter().any(|alphabet| alphabet.contains(letter)))
        && text.split(|letter: char| !letter.is_alphabetic()).all(is_plausible)
}

/// Shift JIS has to be told apart, as half of one of its letters may be a backslash, which breaks JSON.
fn is_shift_jis(bytes: &[u8]) -> bool {
    // Its common letters start with bytes that are rare punctuation in the West, and come in runs.
    let is_run = |four: &[u8]| (0x81..=0x9f).contains(&four[0]) && (0x81..=0x9f).contains(&four[2]);
    bytes.windows(4).any(is_run) && SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).is_some()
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
