//! Checks on values that come from outside, with the place of each fault.

use geometry::{Point, Vector, tolerance::LARGEST_COORDINATE};

/// A value that a scene cannot hold.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{place}{}{cause}", if place.is_empty() { "" } else { ": " })]
pub struct Invalid {
    /// The path to the value in the file, such as `elements[2].normal`.
    pub place: String,
    /// What is wrong with it.
    pub cause: String,
}

pub(crate) type Checked = Result<(), Invalid>;

impl Invalid {
    pub(crate) fn new(place: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { place: place.into(), cause: cause.into() }
    }

    /// The same fault, as seen from the value that holds this one in `field`.
    pub(crate) fn within(self, field: &str) -> Self {
        let joint = if self.place.is_empty() { "" } else { "." };
        Self { place: format!("{field}{joint}{}", self.place), ..self }
    }
}

/// Fails at `field` with `cause` unless `holds`.
pub(crate) fn require(holds: bool, field: &str, cause: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Invalid::new(field, cause())) }
}

/// Checks every item of the list in `field`.
pub(crate) fn each<T>(field: &str, items: &[T], mut check: impl FnMut(&T) -> Checked) -> Checked {
    items
        .iter()
        .enumerate()
        .try_for_each(|(index, item)| check(item).map_err(|fault| fault.within(&format!("{field}[{index}]"))))
}

pub(crate) fn point(field: &str, point: &Point) -> Checked {
    let in_range = point.iter().all(|part| part.abs() <= LARGEST_COORDINATE);
    require(in_range, field, || format!("coordinates must be finite and within {LARGEST_COORDINATE:e} m of the origin"))
}

pub(crate) fn direction(field: &str, vector: &Vector) -> Checked {
    require(geometry::direction(*vector).is_some(), field, || "has no direction; it must be finite and not zero".into())
}

pub(crate) fn length(field: &str, metres: f64) -> Checked {
    let in_range = metres > 0.0 && metres <= LARGEST_COORDINATE;
    require(in_range, field, || format!("must be above 0 and at most {LARGEST_COORDINATE:e} m, not {metres}"))
}

pub(crate) fn length_within(field: &str, metres: f64, [least, most]: [f64; 2]) -> Checked {
    require((least..=most).contains(&metres), field, || format!("must be from {least} to {most} m, not {metres}"))
}

pub(crate) fn index(field: &str, index: usize, count: usize, items: &str) -> Checked {
    require(index < count, field, || {
        format!("index {index} is out of range: there are {count} {items}, counted from 0")
    })
}

pub(crate) fn building(name: Option<&str>) -> Checked {
    require(name.is_none_or(|name| !name.trim().is_empty()), "building", || {
        "is blank; give a name, or leave it out".into()
    })
}
