//! Messages that say whose they are.

use serde::{Deserialize, Serialize, ser::Error};
use serde_json::{Map, Value};

use crate::{Message, MessageError, message::typed};

/// The longest name of a hand, in bytes.
const LONGEST_NAME: usize = 64;

/// A message with a `hand` field.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HandMessage {
    /// Whose it is.
    pub hand: String,
    /// Its sender's count. One that is not above the hand's last is a repeat.
    pub seq: Option<u64>,
    /// A pose, markers, a button, a studio or a choice.
    pub message: Message,
}

/// What a hand chooses on its own screen.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Choice {
    /// What the others see it called.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The tool to take up.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tool: Option<String>,
    /// The number that the tool uses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    /// When, on the source's clock.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
}

/// The fields that a hand adds to a message.
#[derive(Deserialize)]
pub(crate) struct Sender {
    hand: Option<String>,
    seq: Option<u64>,
}

impl Sender {
    pub fn take_from(fields: &mut Map<String, Value>) -> Result<Self, MessageError> {
        typed(["hand", "seq"].into_iter().filter_map(|key| fields.remove_entry(key)).collect())
    }

    /// `message` as this sender's.
    pub fn sign(self, message: Message) -> Result<Message, MessageError> {
        match self.hand {
            Some(hand) => Ok(Message::OfHand(Box::new(HandMessage { hand, seq: self.seq, message }))),
            None if self.seq.is_some() => Err(MessageError("seq: needs a hand".into())),
            None => Ok(message),
        }
    }
}

impl HandMessage {
    pub(crate) fn check(&self) -> Result<(), MessageError> {
        check_name("hand", &self.hand)?;
        match &self.message {
            Message::Choice(choice) => choice.check(),
            Message::Studio(setup) if setup.calibrate => {
                Err(MessageError("calibrate: only the modeller's own hand can be calibrated".into()))
            }
            Message::Pose(_) | Message::Markers(_) | Message::Button(_) | Message::Studio(_) => self.message.check(),
            Message::GetScene | Message::Subscribe | Message::OfHand(_) | Message::Document(_) => {
                Err(MessageError("hand: this type of message is nobody's".into()))
            }
        }
    }
}

impl Choice {
    fn check(&self) -> Result<(), MessageError> {
        self.name.iter().try_for_each(|name| check_name("name", name))?;
        self.tool.iter().try_for_each(|tool| check_name("tool", tool))
    }
}

fn check_name(field: &str, name: &str) -> Result<(), MessageError> {
    // Names are printed in terminals, where control characters would be obeyed.
    if name.trim().is_empty() || name.len() > LONGEST_NAME || name.contains(char::is_control) {
        return Err(MessageError(format!("{field}: must be 1 to {LONGEST_NAME} bytes, with no control characters")));
    }
    Ok(())
}

impl Serialize for HandMessage {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Flattening a type that holds itself would never finish compiling.
        let mut fields = serde_json::to_value(&self.message).map_err(S::Error::custom)?;
        fields["hand"] = self.hand.as_str().into();
        if let Some(seq) = self.seq {
            fields["seq"] = seq.into();
        }
        fields.serialize(serializer)
    }
}

#[cfg(test)]
mod tests {
    use crate::Message;

    #[test]
    fn a_hand_survives_writing_and_reading() {
        for text in [
            r#"{"type": "button", "device": "phone", "button": "A", "pressed": true, "hand": "<b>", "seq": 7, "time": 1.5}"#,
            r#"{"type": "hand", "hand": "a", "name": "Диск", "tool": "wall", "value": 2.0}"#,
        ] {
            let written = Message::parse(text).unwrap().to_json();
            let [written, given] =
                [&written, text].map(|text| serde_json::from_str::<serde_json::Value>(text).unwrap());
            assert_eq!(written, given);
        }
    }

    #[test]
    fn a_fault_names_its_field() {
        for (text, field) in [
            (r#"{"type": "hand"}"#, "hand:"),
            (r#"{"type": "hand", "hand": 3}"#, "hand:"),
            (r#"{"type": "hand", "hand": " "}"#, "hand:"),
            (r#"{"type": "hand", "hand": "a", "name": "\u001b[2J"}"#, "name:"),
            (r#"{"type": "hand", "hand": "a", "seq": -1}"#, "seq:"),
            (r#"{"type": "hand", "hand": "a", "time": 1e300}"#, "time:"),
            (r#"{"type": "get_scene", "hand": "a"}"#, "hand:"),
            (r#"{"type": "get_scene", "seq": 1}"#, "seq:"),
            (
                r#"{"type": "pose", "hand": "a", "device": "d", "position": [0, 0, 0], "rotation": [0, 0, 0, 0]}"#,
                "rotation:",
            ),
        ] {
            let fault = Message::parse(text).unwrap_err().to_string();
            assert!(fault.starts_with(field), "{text}: {fault}");
        }
    }
}
