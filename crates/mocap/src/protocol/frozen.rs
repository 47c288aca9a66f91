//! Finds lost bodies in protocols that have no flag for them.

use std::collections::BTreeMap;

use crate::message::Sighting;

/// A real tracker's noise never gives this many identical poses in a row.
const FROZEN: u32 = 30;

/// The most bodies that are remembered.
const MOST_BODIES: usize = 4096;

/// For each body: its last pose, how often that was repeated, and whether it ever had noise.
#[derive(Debug, Default)]
pub(super) struct FrozenPoses(BTreeMap<String, (Sighting, u32, bool)>);

impl FrozenPoses {
    /// None if the body is at zero or frozen. A scripted body, which never had noise, may stand perfectly still.
    pub fn unless_lost(&mut self, body: &str, sighting: Sighting) -> Option<Sighting> {
        if sighting.0 == [0.0; 3] {
            return None;
        } else if self.0.len() >= MOST_BODIES {
            self.0.clear();
        }
        let (last, repeats, is_noisy) = self.0.entry(body.into()).or_insert((sighting, 0, false));
        *is_noisy |= last.0.iter().zip(sighting.0).all(|(old, new)| (1e-9..1e-3).contains(&(old - new).abs()));
        (*repeats, *last) = (if *last == sighting { repeats.saturating_add(1) } else { 0 }, sighting);
        (!*is_noisy || *repeats < FROZEN).then_some(sighting)
    }
}
