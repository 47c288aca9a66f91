//! The parameter section of a C3D file: named values in named groups.

use std::collections::BTreeMap;

use super::Processor;
use crate::bytes::{Read, Reader};

/// Each parameter by its full name, such as `POINT:UNITS`.
#[derive(Default)]
pub(super) struct Parameters<'a>(BTreeMap<String, Parameter<'a>>);

struct Parameter<'a> {
    /// -1 for text, and otherwise the bytes in a number.
    kind: i8,
    /// The first dimension, which for text is the length of each string.
    width: usize,
    data: Reader<'a>,
    processor: Processor,
}

impl<'a> Parameters<'a> {
    /// Reads the records at the start of `section`. Real files end them wrongly, so they end where one cannot be read.
    pub fn read(mut section: Reader<'a>, processor: Processor) -> Self {
        let (mut groups, mut found) = (BTreeMap::new(), Vec::new());
        let mut next = || -> Read<bool> {
            let (length, group) = (section.get::<i8>()?.unsigned_abs(), section.get::<i8>()?);
            let name = String::from_utf8_lossy(section.take(length.into())?).trim().to_uppercase();
            let mut record = section;
            let distance = record.get::<u16>()?;
            if group < 0 {
                groups.entry(group.unsigned_abs()).or_insert(name);
            } else if let Ok(parameter) = Parameter::read(record, processor) {
                found.push((group.unsigned_abs(), name, parameter));
            }
            section = section.at(distance.into())?;
            Ok(length > 0 && distance > 0)
        };
        while next() == Ok(true) {}
        let named = |(group, name, parameter)| Some((format!("{}:{name}", groups.get(&group)?), parameter));
        Self(found.into_iter().filter_map(named).collect())
    }

    /// The strings of a text parameter, without their padding.
    pub fn strings(&self, name: &str) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let text = self.0.get(name).filter(|parameter| parameter.kind == -1);
        text.map(|text| text.data.rest.chunks(text.width.max(1))).into_iter().flatten().map(unpadded)
    }

    /// The first string of a text parameter, unless it is blank.
    pub fn word(&self, name: &str) -> Option<String> {
        let text = self.0.get(name).filter(|parameter| parameter.kind == -1)?;
        // Some writers store a word as strings of one letter each.
        let word = if text.width == 1 { unpadded(text.data.rest) } else { self.strings(name).next()? };
        (!word.is_empty()).then(|| String::from_utf8_lossy(word).into_owned())
    }

    /// The number at `index` of a parameter. Integers are read without a sign, as all that are needed are counts.
    pub fn number_at(&self, name: &str, index: usize) -> Option<f64> {
        let Parameter { kind, data, processor, .. } = self.0.get(name)?;
        let mut data = data.at(index * usize::from(kind.unsigned_abs())).ok()?;
        match kind {
            1 => data.get::<u8>().ok().map(f64::from),
            2 => data.get::<u16>().ok().map(f64::from),
            4 => processor.float(&mut data).ok().filter(|number| number.is_finite()),
            _ => None,
        }
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.number_at(name, 0)
    }

    /// A count, which has at most 16 bits.
    pub fn count(&self, name: &str) -> Option<usize> {
        self.number(name).map(|number| usize::from(number as u16))
    }
}

impl<'a> Parameter<'a> {
    fn read(mut record: Reader<'a>, processor: Processor) -> Read<Self> {
        let (kind, rank) = (record.get::<i8>()?, record.get::<u8>()?);
        let dimensions = record.take(rank.into())?.iter().map(|&size| usize::from(size));
        let length = dimensions.clone().fold(usize::from(kind.unsigned_abs()), usize::saturating_mul);
        Ok(Self { kind, width: dimensions.clone().next().unwrap_or(1), data: record.part(length)?, processor })
    }
}

fn unpadded(text: &[u8]) -> &[u8] {
    text.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii()
}
