//! The text form of IFC (ISO 10303-21): numbered entities, and how values are spelled.

use std::{
    collections::HashMap,
    fmt::{Display, Write},
    hash::{DefaultHasher, Hash, Hasher},
};

use sha1::{Digest, Sha1};

/// The entities so far.
pub(super) struct Step {
    lines: String,
    count: usize,
    seed: DefaultHasher,
    keys: HashMap<String, usize>,
}

impl Step {
    /// Global ids are drawn from `seed`, so the same model always gets the same ones.
    pub fn new(seed: DefaultHasher) -> Self {
        Self { lines: String::new(), count: 0, seed, keys: HashMap::new() }
    }

    /// Adds an entity, and gives the reference to it.
    pub fn add(&mut self, entity: impl Display) -> String {
        self.count += 1;
        let _ = writeln!(self.lines, "#{}={entity};", self.count);
        format!("#{}", self.count)
    }

    /// Adds an entity that starts with a global id and an owner's history, of which there is none.
    pub fn add_rooted(&mut self, kind: &str, rest: impl Display) -> String {
        let [high, low] = [0, 1].map(|half| {
            (self.count, half).hash(&mut self.seed);
            u128::from(self.seed.finish())
        });
        self.add(format!("{kind}('{}',$,{rest})", global_id(high << 64 | low)))
    }

    /// The same, with a global id that depends only on `key`, and on how often that has come before.
    pub fn add_keyed(&mut self, kind: &str, key: &str, rest: impl Display) -> String {
        let key = format!("{kind} {key}");
        let count = *self.keys.entry(key.clone()).and_modify(|count| *count += 1).or_default();
        let digest = Sha1::digest(format!("Planewright {count} {key}"));
        let bits = digest.iter().take(16).fold(0, |bits, &byte| bits << 8 | u128::from(byte));
        // These bits mark a UUID that is made from a name.
        let bits = bits & !(0xF << 76 | 0x3 << 62) | 0x5 << 76 | 0x2 << 62;
        self.add(format!("{kind}('{}',$,{rest})", global_id(bits)))
    }

    /// `view` is the model view definition that the file keeps to.
    pub fn finish(self, view: &str) -> String {
        let now = chrono::Utc::now().format("%Y-%m-%dT%H:%M:%SZ");
        let program = concat!("'Planewright ", env!("CARGO_PKG_VERSION"), "'");
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [{view}]'),'2;1');\n\
             FILE_NAME('','{now}',(''),(''),{program},{program},'');\nFILE_SCHEMA(('IFC4'));\nENDSEC;\n\
             DATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            self.lines
        )
    }
}

fn global_id(bits: u128) -> String {
    const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
    (0..22).rev().map(|place| char::from(DIGITS[(bits >> (6 * place)) as usize % 64])).collect()
}

pub(super) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("({})", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

/// A real number always has a point.
pub(super) fn real(number: f64) -> String {
    let text = format!("{number:?}").to_uppercase();
    if text.contains('.') { text } else { text.replace('E', ".E") }
}

pub(super) fn reals(numbers: impl Into<[f64; 3]>) -> String {
    list(numbers.into().map(real))
}

/// Any text, in quotes, cut to the 255 letters that a label may have.
pub(super) fn label(text: &str) -> String {
    let spelled = |letter: char| match letter {
        '\'' | '\\' => format!("{letter}{letter}"),
        ' '..='~' => letter.into(),
        '\0' => "\\X2\\FFFD\\X0\\".into(),
        ..='\u{FFFF}' => format!("\\X2\\{:04X}\\X0\\", u32::from(letter)),
        _ => format!("\\X4\\{:08X}\\X0\\", u32::from(letter)),
    };
    format!("'{}'", text.chars().take(255).map(spelled).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_spelled_as_the_standard_asks() {
        assert_eq!(reals([3.0, -1e-7, 2.5e20]), "(3.0,-1.E-7,2.5E20)");
        assert_eq!(label("it's\\\n家🏠"), r"'it''s\\\X2\000A\X0\\X2\5BB6\X0\\X4\0001F3E0\X0\'");
    }
}
