//! The messages that every source is turned into, and their JSON form.

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};

use crate::{Choice, DiscPose, HandMessage, Profile, hand::Sender};

/// The device of markers that belong to no named set.
pub(crate) const LOOSE_MARKERS: &str = "markers";

/// A position and a quaternion, as a source gives them.
pub(crate) type Sighting = ([f64; 3], [f64; 4]);

/// The longest name of a device, button or marker, in bytes.
const LONGEST_NAME: usize = 256;

/// The most markers in one message.
const MOST_MARKERS: usize = 1000;

/// The farthest from the origin that anything is tracked, in metres.
const FARTHEST: f64 = 1e6;

/// One line of a recording, or one frame on the WebSocket.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Message {
    /// Where a rigid body is.
    Pose(Pose),
    /// Where single markers are.
    Markers(Markers),
    /// A button went down or up.
    Button(Button),
    /// How the messages that follow are to be understood. A recording starts with one.
    Studio(Setup),
    /// A request for the scene and its report.
    GetScene,
    /// A request for the model, now and whenever it changes.
    Subscribe,
    /// What a hand chooses. It is only ever part of an [`Self::OfHand`].
    #[serde(rename = "hand")]
    #[doc(hidden)]
    Choice(Choice),
    /// A message that says whose it is.
    #[serde(untagged)]
    #[doc(hidden)]
    OfHand(Box<HandMessage>),
    /// The scene that a recording starts from, or an edit to it. Only recordings hold these.
    #[serde(untagged)]
    Document(DocumentLine),
}

/// A line of a recording whose type is `scene` or `edit`. Only the modeller reads what is in it.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct DocumentLine {
    #[serde(flatten)]
    fields: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<f64>,
}

#[doc(hidden)]
impl DocumentLine {
    /// The line that `value` is, if it is one.
    pub fn new(value: Value) -> Option<Self> {
        let Value::Object(mut fields) = value else { return None };
        let time = fields.remove("time").map_or(Some(None), |time| time.as_f64().map(Some))?;
        matches!(fields.get("type")?.as_str()?, "scene" | "edit").then_some(Self { fields, time })
    }

    /// When it happened, if it says.
    pub fn time(&self) -> Option<f64> {
        self.time
    }

    /// The hand that made the edit, if it says.
    pub fn hand(&self) -> Option<&str> {
        self.fields.get("hand")?.as_str()
    }

    /// All of it but its time.
    pub fn into_fields(self) -> Value {
        Value::Object(self.fields)
    }
}

/// Where a rigid body is.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pose {
    /// The body's name.
    pub device: String,
    /// Its origin.
    pub position: [f64; 3],
    /// A quaternion, x y z w.
    pub rotation: [f64; 4],
    /// When, on the source's clock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// False while the cameras cannot see it; position and rotation then mean nothing.
    #[serde(default = "tracked_by_default")]
    pub tracked: bool,
}

/// Where single markers are.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Markers {
    /// The name of the set.
    pub device: String,
    /// Each marker; none while it is hidden.
    pub points: Vec<Option<[f64; 3]>>,
    /// A name for each marker.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub names: Option<Vec<String>>,
    /// When, on the source's clock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
}

/// A button went down or up.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Button {
    /// The remote's name.
    pub device: String,
    /// The button's name.
    pub button: String,
    /// Whether it went down.
    pub pressed: bool,
    /// When, on the source's clock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
}

/// The studio from now on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Setup {
    /// Its profile.
    pub profile: Box<Profile>,
    /// Whether a calibration starts.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub calibrate: bool,
    /// When, on the source's clock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
}

impl Pose {
    /// A body as a source saw it. Sources mark a lost one with numbers that are no pose, which are not kept.
    pub(crate) fn sighted(device: &str, sighting: Option<Sighting>, time: Option<f64>) -> Self {
        let is_pose = |(position, rotation): &Sighting| {
            position.iter().all(|part| part.is_finite())
                && (nalgebra::Vector4::from(*rotation).norm() - 1.0).abs() < 0.05
        };
        let sighting = sighting.filter(is_pose);
        let (position, rotation) = sighting.unwrap_or(([0.0; 3], [0.0, 0.0, 0.0, 1.0]));
        Self { device: device.into(), position, rotation, time, tracked: sighting.is_some() }
    }

    /// Its position and rotation as one motion.
    pub fn isometry(&self) -> DiscPose {
        DiscPose::from_parts(self.position.into(), nalgebra::UnitQuaternion::from_quaternion(self.rotation.into()))
    }
}

impl Markers {
    /// Loose markers as a source saw them: those that are not finite are hidden, and those past the limit left out.
    pub(crate) fn unnamed(points: Vec<Option<[f64; 3]>>, time: Option<f64>) -> Self {
        let points = points
            .into_iter()
            .take(MOST_MARKERS)
            .map(|point| point.filter(|point| point.iter().all(|part| part.is_finite())));
        Self { device: LOOSE_MARKERS.into(), points: points.collect(), names: None, time }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    #[serde(default, rename = "time")]
    _time: Option<f64>,
}

fn tracked_by_default() -> bool {
    true
}

/// Why a message cannot be used, starting with the field at fault.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct MessageError(pub(crate) String);

impl Message {
    /// Reads and checks one JSON object.
    pub fn parse(text: &str) -> Result<Self, MessageError> {
        let value: Value = serde_json::from_str(text).map_err(|error| MessageError(format!("broken JSON: {error}")))?;
        let Value::Object(mut fields) = value else { return Err(MessageError("a message is a JSON object".into())) };
        let (kind, sender) = (fields.remove("type"), Sender::take_from(&mut fields)?);
        let rest = Value::Object(fields);
        let message = match kind.as_ref().and_then(Value::as_str) {
            Some("pose") => Self::Pose(typed(rest)?),
            Some("markers") => Self::Markers(typed(rest)?),
            Some("button") => Self::Button(typed(rest)?),
            Some("studio") => Self::Studio(typed(rest)?),
            Some("get_scene") => typed::<Request>(rest).map(|_| Self::GetScene)?,
            Some("subscribe") => typed::<Request>(rest).map(|_| Self::Subscribe)?,
            Some("hand") => Self::Choice(typed(rest)?),
            _ => {
                let known = "pose, markers, button, studio, hand, subscribe or get_scene";
                return Err(MessageError(format!("type: must be {known}")));
            }
        };
        let message = sender.sign(message)?;
        message.check()?;
        Ok(message)
    }

    /// The same for a line of a recording, which may also be about the document.
    pub(crate) fn parse_recorded(text: &str) -> Result<Self, MessageError> {
        Self::parse(text).or_else(|error| {
            let message = Self::Document(serde_json::from_str(text).ok().and_then(DocumentLine::new).ok_or(error)?);
            message.check().map(|()| message)
        })
    }

    /// The message as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_else(|_| unreachable!("a message's keys are all text"))
    }

    /// The device that it is about.
    pub fn device(&self) -> Option<&str> {
        match self {
            Self::Pose(Pose { device, .. })
            | Self::Markers(Markers { device, .. })
            | Self::Button(Button { device, .. }) => Some(device),
            Self::OfHand(own) => own.message.device(),
            Self::Studio(_) | Self::GetScene | Self::Subscribe | Self::Choice(_) | Self::Document(_) => None,
        }
    }

    /// When it happened, if it says.
    pub fn time(&self) -> Option<f64> {
        match self {
            Self::Pose(Pose { time, .. })
            | Self::Markers(Markers { time, .. })
            | Self::Button(Button { time, .. })
            | Self::Document(DocumentLine { time, .. })
            | Self::Choice(Choice { time, .. })
            | Self::Studio(Setup { time, .. }) => *time,
            Self::OfHand(own) => own.message.time(),
            Self::GetScene | Self::Subscribe => None,
        }
    }

    /// Says when it happened.
    pub fn set_time(&mut self, seconds: f64) {
        match self {
            Self::Pose(Pose { time, .. })
            | Self::Markers(Markers { time, .. })
            | Self::Button(Button { time, .. })
            | Self::Document(DocumentLine { time, .. })
            | Self::Choice(Choice { time, .. })
            | Self::Studio(Setup { time, .. }) => *time = Some(seconds),
            Self::OfHand(own) => own.message.set_time(seconds),
            Self::GetScene | Self::Subscribe => {}
        }
    }

    /// Finds the first value that a message may not hold.
    pub fn check(&self) -> Result<(), MessageError> {
        let require = |holds: bool, fault: &str| if holds { Ok(()) } else { Err(MessageError(fault.into())) };
        let is_near = |point: &[f64; 3]| point.iter().all(|part| part.abs() <= FARTHEST);
        let is_short = |name: &str| name.len() <= LONGEST_NAME;
        require(self.device().is_none_or(is_short), "device: is longer than 256 bytes")?;
        require(self.time().is_none_or(|time| time.abs() <= 1e12), "time: must be finite, in seconds")?;
        match self {
            Self::Pose(pose) if pose.tracked => {
                require(is_near(&pose.position), "position: must be finite and within 1,000 km of the origin")?;
                let length = nalgebra::Vector4::from(pose.rotation).norm();
                require((1e-6..1e6).contains(&length), "rotation: is not a quaternion; its length must be about 1")
            }
            Self::Markers(Markers { points, names, .. }) => {
                require(points.len() <= MOST_MARKERS, "points: there are more than 1,000")?;
                require(
                    points.iter().flatten().all(is_near),
                    "points: must be finite and within 1,000 km of the origin",
                )?;
                let fits = |names: &Vec<String>| names.len() == points.len() && names.iter().all(|name| is_short(name));
                require(names.as_ref().is_none_or(fits), "names: must be one for each point, of at most 256 bytes")
            }
            Self::Button(Button { button, .. }) => require(is_short(button), "button: is longer than 256 bytes"),
            Self::Studio(setup) => setup.profile.check().map_err(|fault| MessageError(format!("profile.{fault}"))),
            Self::OfHand(own) => own.check(),
            Self::Choice(_) => require(false, "hand: is missing"),
            Self::Pose(_) | Self::GetScene | Self::Subscribe | Self::Document(_) => Ok(()),
        }
    }
}

pub(crate) fn typed<T: DeserializeOwned>(fields: Value) -> Result<T, MessageError> {
    serde_path_to_error::deserialize(fields).map_err(|error| MessageError(error.to_string()))
}
