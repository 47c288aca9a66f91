//! The hands that messages name, each with a studio of its own.

use std::collections::{BTreeMap, BTreeSet};

use mocap::{HandMessage, Message, Profile, Studio};
use streams::{Event, Replier};

/// The most named hands at once.
const MOST_GUESTS: usize = 32;

/// When all places are taken, a hand that has been silent for this many seconds gives up its own.
const ABSENCE: f64 = 60.0;

/// A script's pose holds until its next, but a named hand's is shown for only this many seconds.
const LONGEST_POSE: f64 = 10.0;

pub(crate) struct Remote {
    pub studio: Studio,
    pub sees_disc: bool,
    /// The highest `seq` that was taken.
    pub seq: u64,
    /// The client that shows this hand's state, and how many times one has asked to.
    pub screen: Option<Replier>,
    pub greetings: u64,
    last_heard: f64,
}

#[derive(Default)]
pub(crate) struct Guests {
    pub all: BTreeMap<String, Remote>,
    /// Those that the host has sent away. A phone would otherwise come straight back.
    pub dropped: BTreeSet<String>,
}

pub(crate) const DROPPED: &str = "The host has dropped this hand.";

impl Guests {
    /// Removes the hand that has been silent longest, if `id` needs its place, and gives its id.
    pub fn make_room(&mut self, id: &str, time: f64) -> Option<String> {
        if self.all.len() < MOST_GUESTS || self.all.contains_key(id) || self.dropped.contains(id) {
            return None;
        }
        let (absent, remote) = self.all.iter().min_by(|a, b| a.1.last_heard.total_cmp(&b.1.last_heard))?;
        let absent = (time - remote.last_heard > ABSENCE).then(|| absent.clone())?;
        self.all.remove(&absent).map(|_| absent)
    }

    /// The hand of a message, unless that is a repeat or is refused. A new one starts in the host's `room`.
    pub fn admit(&mut self, own: &HandMessage, event: &Event, room: &Profile) -> Option<&mut Remote> {
        let replier = || event.replier.clone().into_iter();
        if self.dropped.contains(&own.hand) && !event.is_replayed {
            replier().for_each(|replier| replier.dismiss(DROPPED));
            return None;
        } else if self.all.len() >= MOST_GUESTS && !self.all.contains_key(&own.hand) {
            replier().for_each(|replier| replier.refuse(&format!("hand: there are {MOST_GUESTS} already")));
            return None;
        }
        let remote = self.all.entry(own.hand.clone()).or_insert_with(|| {
            let mut profile = room.clone();
            profile.disc = None;
            Remote {
                studio: Studio::new(profile),
                sees_disc: false,
                seq: 0,
                screen: None,
                greetings: 0,
                last_heard: 0.0,
            }
        });
        remote.last_heard = event.time;
        if matches!(own.message, Message::Choice(_)) && event.replier.is_some() {
            (remote.screen, remote.greetings) = (event.replier.clone(), remote.greetings + 1);
        }
        match own.seq.filter(|_| !event.is_replayed) {
            Some(seq) if seq <= remote.seq => return None,
            Some(seq) => remote.seq = seq,
            None => {}
        }
        Some(remote)
    }

    /// The id of a hand whose disc has just gone out of sight by `time`.
    pub fn next_lost(&mut self, time: f64) -> Option<String> {
        let is_lost =
            |remote: &Remote| remote.studio.disc_at(time).is_none() || time - remote.last_heard > LONGEST_POSE;
        let (id, remote) = self.all.iter_mut().find(|(_, remote)| remote.sees_disc && is_lost(remote))?;
        remote.sees_disc = false;
        Some(id.clone())
    }
}
