//! What the user has set for every scene, and its file.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use bevy::prelude::*;
use formats::FileError;
use model::{LocalHand, Notices, Presets};
use scene::{Units, parts::elements::Preset};
use serde::{Deserialize, Serialize};

use crate::{Hand, Named};

const VERSION: u64 = 1;
const RECENT_FILES: usize = 8;

/// The user's settings. A change is saved at once.
#[derive(Resource, Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Preferences {
    version: u64,
    /// How lengths are shown and typed.
    pub units: Units,
    /// The size of text and panels; 1 is usual.
    pub text_scale: f32,
    /// From floor to floor, in metres.
    pub storey_height: f64,
    /// Whether edges and shadows are smoothed. By default they are, unless there is no GPU.
    pub smoothing: Option<bool>,
    /// Whether the panels are dark.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub dark: bool,
    /// Whether the model is shown all white, with no materials.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub clay: bool,
    /// Scene files, the latest first.
    pub recent: Vec<PathBuf>,
    /// The key of each command that does not have its usual one.
    keys: BTreeMap<String, String>,
    /// The gamepad button of each action that does not have its usual one.
    buttons: BTreeMap<String, String>,
    /// None if nothing is to be saved.
    #[serde(skip)]
    file: Option<PathBuf>,
}

impl Default for Preferences {
    fn default() -> Self {
        let (keys, buttons) = Default::default();
        Self {
            version: VERSION,
            units: Units::Metric,
            text_scale: 1.0,
            storey_height: 3.0,
            smoothing: None,
            dark: false,
            clay: false,
            recent: Vec::new(),
            keys,
            buttons,
            file: None,
        }
    }
}

impl Preferences {
    /// The range of `text_scale`.
    pub const TEXT_SCALES: std::ops::RangeInclusive<f32> = 0.75..=2.5;

    /// The range of `storey_height`.
    pub const STOREY_HEIGHTS: std::ops::RangeInclusive<f64> = 2.0..=20.0;

    /// Reads the file, if there is one, and saves changes to it from now on.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let text =
            if path.exists() { formats::decode_text(&formats::read_bytes(path)?).into() } else { String::from("{}") };
        let read: Self = serde_json::from_str(&text).map_err(|error| FileError::new(path, error))?;
        let fault = match &read {
            read if read.version != VERSION => {
                format!("is of version {}, and this program reads version {VERSION}", read.version)
            }
            read if !Self::TEXT_SCALES.contains(&read.text_scale) => {
                format!("text_scale must be in {:?}", Self::TEXT_SCALES)
            }
            read if !Self::STOREY_HEIGHTS.contains(&read.storey_height) => {
                format!("storey_height must be in {:?}", Self::STOREY_HEIGHTS)
            }
            _ => return Ok(Self { file: Some(path.to_owned()), ..read }),
        };
        Err(FileError::new(path, fault))
    }

    /// The key of a command, such as `Ctrl+Z`; empty if it has none.
    pub fn key(&self, named: &Named) -> &str {
        // A user may have given the key away before there was such a command.
        let usual = if self.keys.values().any(|key| key == named.usual_key) { "" } else { named.usual_key };
        self.keys.get(named.id).map_or(usual, String::as_str)
    }

    /// Gives `key` to a command, and returns any other that thereby lost it.
    pub fn bind_key(&mut self, named: &Named, key: &str) -> Option<&'static Named> {
        // A file that was edited by hand may give one key to several.
        let losers = Vec::from_iter(
            Named::all().iter().filter(|other| !key.is_empty() && other.id != named.id && self.key(other) == key),
        );
        self.keys.extend(losers.iter().map(|loser| (loser.id.into(), String::new())));
        self.keys.insert(named.id.into(), key.into());
        losers.first().copied()
    }

    /// The gamepad button of one of the [`PadAction`](crate::PadAction)s.
    pub fn button(&self, action: &crate::PadAction) -> &str {
        self.buttons.get(action.id).map_or(action.usual_button, String::as_str)
    }

    /// The button of the action `id`, as an Xbox pad labels it.
    pub fn button_label(&self, id: &str) -> &str {
        match crate::PadAction::ALL.iter().find(|action| action.id == id).map_or("", |action| self.button(action)) {
            "South" => "A",
            "East" => "B",
            "West" => "X",
            "North" => "Y",
            "Select" => "Back",
            "LeftTrigger" => "LB",
            "RightTrigger" => "RB",
            "LeftTrigger2" => "LT",
            "RightTrigger2" => "RT",
            "LeftThumb" => "Left stick",
            "RightThumb" => "Right stick",
            other => other.trim_start_matches("DPad"),
        }
    }

    /// Gives `button` to an action. The action that had it gets this one's old button, so none is out of reach.
    pub fn bind_button(&mut self, action: &crate::PadAction, button: &str) {
        if let Some(other) = crate::PadAction::ALL.iter().find(|other| self.button(other) == button) {
            self.buttons.insert(other.id.into(), self.button(action).into());
        }
        self.buttons.insert(action.id.into(), button.into());
    }

    /// Gives every command and action its usual key or button.
    pub fn reset_bindings(&mut self) {
        (self.keys, self.buttons) = Default::default();
    }

    /// Puts a file at the head of the recent ones. JSON cannot hold a path that is not Unicode.
    pub fn remember(&mut self, path: &Path) {
        if let Some(path) = std::path::absolute(path).ok().filter(|path| path.to_str().is_some()) {
            self.recent.retain(|other| *other != path);
            self.recent.insert(0, path);
            self.recent.truncate(RECENT_FILES);
        }
    }
}

/// Reads the preferences and presets in `folder`. A file that cannot be read is reported, and never written over.
pub fn load_from(world: &mut World, folder: &Path) {
    match Preferences::open(&folder.join("preferences.json")) {
        Ok(preferences) => world.insert_resource(preferences),
        Err(error) => world.resource_mut::<Notices>().warn(error),
    }
    let path = folder.join("presets.json");
    match Preset::load_all(&path) {
        Ok(own) => world.insert_resource(Presets { own, file: Some(path), borrowed: None }),
        Err(error) => world.resource_mut::<Notices>().warn(error),
    }
}

pub(crate) fn keep(
    preferences: Res<Preferences>,
    mut saved: Local<Option<Preferences>>,
    mut hand: Single<&mut Hand, With<LocalHand>>,
    mut notices: ResMut<Notices>,
) {
    let usual_step = |units: Units| if units == Units::Imperial { 0.3048 } else { 1.0 };
    if hand.sketcher.step() == usual_step(hand.units) {
        hand.sketcher.set_step(usual_step(preferences.units));
    }
    hand.units = preferences.units;
    let earlier = saved.replace(preferences.clone());
    if let Some(path) = preferences.file.as_deref().filter(|_| earlier.is_some_and(|earlier| earlier != *preferences)) {
        let json = serde_json::to_vec_pretty(&*preferences).map_err(|error| FileError::new(path, error));
        json.and_then(|json| formats::write_atomically(path, &json)).unwrap_or_else(|error| notices.warn(error));
    }
}
