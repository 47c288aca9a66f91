//! The sources, the studio and the recorder.

use std::{
    collections::VecDeque,
    net::SocketAddr,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use bevy::prelude::*;
use formats::FileError;
use mocap::{Choice, DocumentLine, Gesture, HandMessage, Message, Profile, Setup, Studio};
use streams::{Event, Hub, PhoneError, Phones, Recorder, Replier, SourceStatus, State};

use crate::guests::{DROPPED, Guests};

/// The longest that one frame spends on a backlog before it shows what it has.
const BACKLOG_SHARE: Duration = Duration::from_millis(100);

/// What a person did.
#[derive(Debug, Clone)]
pub enum Deed {
    /// With the disc or its buttons.
    Gesture(Gesture),
    /// On their own screen.
    Choice(Choice),
}

/// The way to a guest's own screen.
pub struct ScreenLink<'a> {
    /// Its connection.
    pub replier: &'a Replier,
    /// The highest `seq` that was taken from the hand.
    pub seq: u64,
    /// Rises whenever the screen asks for the hand's whole state.
    pub greetings: u64,
}

/// A deed, and where it comes from.
#[derive(Debug, Clone)]
pub struct Delivery {
    /// What it was.
    pub deed: Deed,
    /// The id of the guest who did it; none for the local hand.
    pub hand: Option<String>,
    /// The way back to the client that told of it.
    pub replier: Option<Replier>,
    /// Whether it is only to be shown, because it comes from a recording that holds its own edits.
    pub is_only_shown: bool,
}

/// What comes next from the sources.
pub(crate) enum Arrival {
    Delivery(Delivery),
    /// The guest with this id has gone for good.
    Departure(String),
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
    /// Where the key of the phones' certificate is kept.
    pub key_file: Option<PathBuf>,
    hub: Hub,
    phones: Option<Phones>,
    guests: Guests,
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
            key_file: None,
            hub,
            phones: None,
            guests: Guests::default(),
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

    /// A guest's disc and buttons. Those with none of their own, such as gamepads, get the local hand's.
    pub fn studio_of(&self, guest: Option<&str>) -> &Studio {
        guest.and_then(|id| self.guests.all.get(id)).map_or(&self.studio, |remote| &remote.studio)
    }

    /// The same, for changes that follow from gestures, which a replay will make again.
    pub fn studio_of_mut(&mut self, guest: Option<&str>) -> &mut Studio {
        guest.and_then(|id| self.guests.all.get_mut(id)).map_or(&mut self.studio, |remote| &mut remote.studio)
    }

    /// The client that shows a guest's state, while it is connected.
    pub fn screen_of(&self, guest: &str) -> Option<ScreenLink<'_>> {
        let remote = self.guests.all.get(guest)?;
        let replier = remote.screen.as_ref().filter(|replier| replier.is_connected())?;
        Some(ScreenLink { replier, seq: remote.seq, greetings: remote.greetings })
    }

    /// Starts to serve phones.
    pub fn serve_phones(&mut self, address: SocketAddr) -> Result<(), PhoneError> {
        self.phones = Some(self.hub.serve_phones(address, self.key_file.as_deref())?);
        Ok(())
    }

    /// The phones' server, if it runs.
    pub fn phones(&self) -> Option<&Phones> {
        self.phones.as_ref()
    }

    /// Sends every phone away. Whoever gets a new code may come back, even if they were dropped.
    pub fn change_codes(&mut self) -> Result<(), PhoneError> {
        self.phones.iter().try_for_each(Phones::change_codes)?;
        self.guests.dropped.clear();
        Ok(())
    }

    /// Sends a guest away until the codes change. What they built stays.
    pub fn drop_hand(&mut self, id: String) {
        self.guests.all.remove(&id).and_then(|remote| remote.screen).into_iter().for_each(|own| own.dismiss(DROPPED));
        self.guests.dropped.insert(id.clone());
        self.arrivals.push_back(Arrival::Departure(id));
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

    /// Plays the synthetic recording in which a house is built. It is made for a new scene, which it leaves as it finds.
    pub fn play_demo(&mut self) {
        self.replay_has_edits = Some(false);
        self.hub.play("synthetic demo", mocap::synthetic::demo());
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
        if let Message::OfHand(own) = &event.message {
            return self.take_from_guest(own, &event);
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
            self.deliver(Deed::Gesture(gesture), None, &event);
        }
    }

    fn take_from_guest(&mut self, own: &HandMessage, event: &Event) {
        self.arrivals.extend(self.guests.make_room(&own.hand, event.time).map(Arrival::Departure));
        let Some(remote) = self.guests.admit(own, event, self.studio.profile()) else { return };
        let mut deeds = Vec::new();
        for gesture in remote.studio.feed(event.time, &own.message) {
            if let Gesture::Moved(pose) = gesture {
                remote.sees_disc = pose.is_some();
            }
            deeds.push(Deed::Gesture(gesture));
        }
        if let Message::Choice(choice) = &own.message {
            deeds.push(Deed::Choice(choice.clone()));
        }
        self.record(|recorder| recorder.write(event));
        deeds.into_iter().for_each(|deed| self.deliver(deed, Some(own.hand.clone()), event));
    }

    fn deliver(&mut self, deed: Deed, hand: Option<String>, event: &Event) {
        let is_only_shown = event.is_replayed && self.replay_has_edits == Some(true);
        self.arrivals.push_back(Arrival::Delivery(Delivery {
            deed,
            hand,
            replier: event.replier.clone(),
            is_only_shown,
        }));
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
        let time = (self.hub.replay_speed() > 0.0).then(|| self.hub.time())?;
        let hand = if self.sees_disc && self.studio.disc_at(time).is_none() {
            self.sees_disc = false;
            None
        } else {
            Some(self.guests.next_lost(time)?)
        };
        let deed = Deed::Gesture(Gesture::Moved(None));
        Some(Arrival::Delivery(Delivery { deed, hand, replier: None, is_only_shown: true }))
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
