//! Counts the parts of a long scene file without keeping them, so that too many are refused before they fill the memory.

use std::{fmt, marker::PhantomData};

use serde::{
    Deserialize, Deserializer,
    de::{IgnoredAny, SeqAccess, Visitor},
};

use crate::{
    check::Checked,
    parts::{elements, neighbour, segment},
};

/// A file that is shorter than this many bytes fits in memory whatever it holds.
const SHORT: usize = 4 << 20;

#[derive(Deserialize, Default)]
#[serde(default)]
struct Counts {
    elements: Tally<Node>,
    segments: Tally<Segment>,
    neighbours: Tally<IgnoredAny>,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Node {
    roof: Option<IgnoredAny>,
    group: Tally<Node>,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Segment {
    elements: Tally<IgnoredAny>,
}

/// Something in a list, which counts for some number.
trait Counted {
    fn count(&self) -> usize;

    fn is_roofed(&self) -> bool {
        false
    }
}

impl Counted for Node {
    fn count(&self) -> usize {
        self.group.sum.max(1)
    }

    fn is_roofed(&self) -> bool {
        self.roof.is_some()
    }
}

impl Counted for Segment {
    fn count(&self) -> usize {
        self.elements.sum
    }
}

impl Counted for IgnoredAny {
    fn count(&self) -> usize {
        1
    }
}

/// What the items of a list count for.
#[derive(Default)]
struct Tally<T> {
    sum: usize,
    /// How much of that is under roofs.
    roofed: usize,
    /// The most that one counts for, and its index.
    largest: (usize, usize),
    item: PhantomData<T>,
}

impl<'a, T: Deserialize<'a> + Counted + Default> Deserialize<'a> for Tally<T> {
    fn deserialize<D: Deserializer<'a>>(text: D) -> Result<Self, D::Error> {
        text.deserialize_seq(Self::default())
    }
}

impl<'a, T: Deserialize<'a> + Counted> Visitor<'a> for Tally<T> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a list")
    }

    fn visit_seq<List: SeqAccess<'a>>(mut self, mut list: List) -> Result<Self, List::Error> {
        for index in 0.. {
            let Some(item) = list.next_element::<T>()? else { break };
            self.roofed += if item.is_roofed() { item.count() } else { 0 };
            (self.sum, self.largest) = (self.sum + item.count(), self.largest.max((item.count(), index)));
        }
        Ok(self)
    }
}

/// Refuses a scene with too many elements. Every other fault is left for the reading proper to name.
pub(crate) fn check(text: &str) -> Checked {
    let Some(counts) = (text.len() > SHORT).then(|| serde_json::from_str::<Counts>(text).ok()).flatten() else {
        return Ok(());
    };
    elements::check_counts(counts.elements.sum - counts.elements.roofed, counts.elements.roofed)?;
    neighbour::check_count(counts.neighbours.sum)?;
    let (shapes, index) = counts.segments.largest;
    segment::check_count(shapes.max(1)).map_err(|fault| fault.within(&format!("segments[{index}]")))
}
