//! The sources, the studio and the recorder.

use std::{
    collections::VecDeque,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use bevy::prelude::*;
use formats::FileError;
use mocap::{DocumentLine, Gesture, Message, Profile, Setup, Studio};
use streams::{Event, Hub, Recorder, Replier, SourceStatus, State};

/// The longest that one frame spends on a backlog before it shows what it has.
const BACKLOG_SHARE: Duration = Duration::from_millis(100);

/// Something that the person did.
#[derive(Debug, Clone)]
pub struct Delivery {
    /// What it was.
    pub gesture: Gesture,
    /// The way back to the client that told of it.
    pub replier: Option<Replier>,
    /// Whether it is only to be shown, because it comes from a recording that holds its own edits.
    pub is_only_shown: bool,
}

/// What comes next from the sources.
pub(crate) enum Arrival {
    Gesture(Delivery),
    /// A recording's scene, or an edit.
    Line(DocumentLine),
    /// A recording begins that has neither.
    GesturesOnly,
    /// The last recording has ended.
    ReplayEnded,
}

/// The studio profile in a file; the default one if there is no file yet.
pub fn open_profile(path: &Path) -> Result<Profile, FileError> {
    if !path.exists() {
        return Ok(Profile::default());
    }
    Profile::from_json(&formats::decode_text(&formats::read_bytes(path)?)).map_err(|error| FileError::new(path, error))
}

/// Every source, and what their messages mean.
#[derive(Resource)]
pub struct Tracking {
    /// Where a finished calibration is saved.
    pub profile_file: Option<PathBuf>,
    /// Where every message is written.
    pub recorder: Option<Recorder>,
    hub: Hub,
    studio: Studio,
    /// The user's own profile. A recording brings another, which lasts until it ends and is never saved.
    own_profile: Profile,
    is_borrowed: bool,
    arrivals: VecDeque<Arrival>,
    /// While a recording plays, whether it holds edits.
    replay_has_edits: Option<bool>,
    /// The time of the last line that was recorded.
    pub(crate) recorded_to: f64,
    /// The client that waits for the scene. Later messages wait behind it.
    pub(crate) asking: Option<Replier>,
    sees_disc: bool,
    /// When this frame took its first message.
    pub(crate) busy_since: Option<Instant>,
    last_message: Option<Instant>,
    has_ended: bool,
    pub(crate) news: Vec<Result<String, String>>,
}

impl Tracking {
    /// Takes the messages of `hub`. Open its sources afterwards, so that the profile comes first in a recording.
    pub fn new(hub: Hub, profile: Profile) -> Self {
        let (profile_file, recorder, arrivals, asking, busy_since, last_message, news) = Default::default();
        let (studio, own_profile) = (Studio::new(profile.clone()), profile.clone());
        let tracking = Self {
            profile_file,
            recorder,
            hub,
            studio,
            own_profile,
            is_borrowed: false,
            arrivals,
            replay_has_edits: None,
            recorded_to: 0.0,
            asking,
            sees_disc: false,
            busy_since,
            last_message,
            has_ended: false,
            news,
        };
        tracking.announce(profile, false);
        tracking
    }

    /// The sources.
    pub fn hub(&self) -> &Hub {
        &self.hub
    }

    /// The sources, to open more.
    pub fn hub_mut(&mut self) -> &mut Hub {
        &mut self.hub
    }

    /// The disc and its buttons.
    pub fn studio(&self) -> &Studio {
        &self.studio
    }

    /// The same, for changes that follow from gestures, which a replay will make again.
    pub fn studio_mut(&mut self) -> &mut Studio {
        &mut self.studio
    }

    /// Changes the profile, and starts or cancels a calibration. It goes through the queue, and so into a recording.
    pub fn set_up(&mut self, change: impl FnOnce(&mut Profile), calibrate: bool) {
        let before = self.own_profile.clone();
        change(&mut self.own_profile);
        if before != self.own_profile {
            self.save_profile();
        }
        self.announce(self.own_profile.clone(), calibrate);
    }

    /// Plays the synthetic recording in which a house is built.
    pub fn play_demo(&mut self) {
        self.hub.play("synthetic demo", mocap::synthetic::house());
    }

    /// Whether a message has come within the last second.
    pub fn is_active(&self) -> bool {
        self.asking.is_some() || self.last_message.is_some_and(|last| last.elapsed() < Duration::from_secs(1))
    }

    /// Whether every source is a recording, and all of each has been taken.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub(crate) fn next_arrival(&mut self) -> Option<Arrival> {
        while self.arrivals.is_empty()
            && self.asking.is_none()
            && self.busy_since.get_or_insert_with(Instant::now).elapsed() < BACKLOG_SHARE
        {
            match self.hub.next_event().or_else(|| self.last_event()) {
                Some(event) => self.take(event),
                None => return self.arrivals.pop_front().or_else(|| self.notice_silence()),
            }
        }
        self.arrivals.pop_front()
    }

    fn announce(&self, profile: Profile, calibrate: bool) {
        self.hub.send(Message::Studio(Setup { profile: profile.into(), calibrate, time: None }));
    }

    fn take(&mut self, event: Event) {
        self.last_message = Some(Instant::now());
        self.recorded_to = self.recorded_to.max(event.time);
        if let Message::Document(line) = event.message {
            // It is recorded again if it takes effect.
            self.replay_has_edits = Some(true);
            return self.arrivals.push_back(Arrival::Line(line));
        } else if event.is_replayed && self.replay_has_edits.is_none() {
            self.replay_has_edits = Some(false);
            self.arrivals.push_back(Arrival::GesturesOnly);
        }
        self.record(|recorder| recorder.write(&event));
        match &event.message {
            Message::GetScene => self.asking.clone_from(&event.replier),
            Message::Studio(_) => self.is_borrowed = event.is_replayed,
            _ => {}
        }
        for gesture in self.studio.feed(event.time, &event.message) {
            match gesture {
                Gesture::Moved(pose) => self.sees_disc = pose.is_some(),
                Gesture::Calibrated if !self.is_borrowed => {
                    self.own_profile = self.studio.profile().clone();
                    self.save_profile();
                }
                _ => {}
            }
            let is_only_shown = event.is_replayed && self.replay_has_edits == Some(true);
            self.arrivals.push_back(Arrival::Gesture(Delivery {
                gesture,
                replier: event.replier.clone(),
                is_only_shown,
            }));
        }
    }

    /// Looks at the queue once more after looking at the sources, so that a last message cannot slip between.
    fn last_event(&mut self) -> Option<Event> {
        let statuses = self.hub.statuses();
        let event = self.hub.next_event();
        self.has_ended =
            event.is_none() && !statuses.is_empty() && statuses.iter().all(|status| status.state == State::Ended);
        if event.is_none() && !statuses.iter().any(SourceStatus::is_replaying) {
            self.arrivals.extend(self.replay_has_edits.take().map(|_| Arrival::ReplayEnded));
            if self.is_borrowed {
                self.announce(self.own_profile.clone(), false);
            }
        }
        event
    }

    fn notice_silence(&mut self) -> Option<Arrival> {
        let is_lost = self.sees_disc && self.hub.replay_speed() > 0.0 && self.studio.disc_at(self.hub.time()).is_none();
        self.sees_disc &= !is_lost;
        is_lost.then_some(Arrival::Gesture(Delivery {
            gesture: Gesture::Moved(None),
            replier: None,
            is_only_shown: true,
        }))
    }

    fn save_profile(&mut self) {
        if let Some(path) = &self.profile_file {
            let saved = formats::write_atomically(path, self.own_profile.to_json().as_bytes());
            self.news.push(
                saved
                    .map(|()| format!("The studio profile is saved in {}", path.display()))
                    .map_err(|error| error.to_string()),
            );
        }
    }

    pub(crate) fn record(&mut self, write: impl FnOnce(&mut Recorder) -> Result<(), FileError>) {
        if let Some(Err(error)) = self.recorder.as_mut().map(write) {
            self.recorder = None;
            self.news.push(Err(format!("The recording has stopped: {error}")));
        }
    }
}
