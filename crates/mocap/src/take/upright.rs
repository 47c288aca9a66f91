//! Tells when a take seems to lie on its side, from where its floor would be and how tall its subject is.

use nalgebra::Vector3;

use crate::{Message, Up};

/// How many frames are looked at, spread over the take.
const FRAMES: usize = 100;

/// The heights at which anything is tracked in a room whose floor is at 0, in metres.
const ROOM: std::ops::RangeInclusive<f64> = -0.15..=3.5;

/// How far a person who stands reaches upward: from the markers of the legs alone, to raised arms.
const STANDING: std::ops::RangeInclusive<f64> = 0.6..=2.4;

/// A warning if Y or Z suits `messages` much better than `up` does.
pub(super) fn warning(messages: &[Message], up: Up) -> Option<String> {
    let frames = sample(messages);
    let assumed = Heights::along(up, &frames)?;
    let suits_better = |other: Heights| {
        let stands = STANDING.contains(&other.extent) && other.extent > 1.5 * assumed.extent;
        let is_only_floor = other.is_in_room && !assumed.is_in_room && other.extent >= assumed.extent;
        is_only_floor || (stands && (other.is_in_room || !assumed.is_in_room))
    };
    let others = [(Up::Y, 'y'), (Up::Z, 'z')].into_iter().filter(|&(axis, _)| axis != up);
    let (_, name) = others.into_iter().find(|&(axis, _)| Heights::along(axis, &frames).is_some_and(suits_better))?;
    Some(format!(
        "looks as if it lies on its side; if {} is up in it{}, put ?up={name} after its path",
        name.to_ascii_uppercase(),
        if name == 'y' { ", as in OpenSim's files" } else { "" }
    ))
}

/// The points that are seen in some frames. Markers tell more than poses, which come one at a time.
fn sample(messages: &[Message]) -> Vec<Vec<[f64; 3]>> {
    let has_markers =
        |message: &Message| matches!(message, Message::Markers(set) if set.points.iter().any(Option::is_some));
    let has_pose = |message: &Message| matches!(message, Message::Pose(pose) if pose.tracked);
    let is_wanted: &dyn Fn(&Message) -> bool = if messages.iter().any(has_markers) { &has_markers } else { &has_pose };
    let wanted = messages.iter().filter(|message| is_wanted(message));
    let points = |message: &Message| match message {
        Message::Markers(set) => set.points.iter().flatten().copied().collect(),
        Message::Pose(pose) => vec![pose.position],
        Message::Button(_)
        | Message::Studio(_)
        | Message::Document(_)
        | Message::GetScene
        | Message::Subscribe
        | Message::Choice(_)
        | Message::OfHand(_) => Vec::new(),
    };
    wanted.clone().step_by(1 + wanted.count() / FRAMES).map(points).collect()
}

/// How a take lies along one axis.
struct Heights {
    /// From the lowest to the highest point of a frame, at the median.
    extent: f64,
    /// Whether it keeps within [`ROOM`], and rises clear of the floor.
    is_in_room: bool,
}

impl Heights {
    fn along(up: Up, frames: &[Vec<[f64; 3]>]) -> Option<Self> {
        let axis = up.turn().inverse() * Vector3::z();
        let heights =
            |frame: &Vec<[f64; 3]>| frame.iter().map(|&point| axis.dot(&Vector3::from(point))).collect::<Vec<f64>>();
        let mut extents: Vec<f64> =
            frames.iter().filter_map(|frame| span(heights(frame))).map(|[low, high]| high - low).collect();
        extents.sort_by(f64::total_cmp);
        let [low, high] = span(frames.iter().flat_map(heights).collect())?;
        let is_in_room = ROOM.contains(&low) && ROOM.contains(&high) && high > 2.0 * ROOM.start().abs();
        Some(Self { extent: *extents.get(extents.len() / 2)?, is_in_room })
    }
}

/// The lowest and highest value, without the outer twentieth on each side, which reflections may have made.
fn span(mut values: Vec<f64>) -> Option<[f64; 2]> {
    values.sort_by(f64::total_cmp);
    let outliers = values.len() / 20;
    Some([*values.get(outliers)?, values[values.len() - 1 - outliers]])
}
