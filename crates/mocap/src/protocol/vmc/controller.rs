//! Gives a SteamVR controller's buttons the names of a Wii remote's, so that they act without calibration.

/// Virtual Motion Capture's name for each button, and ours.
pub(super) const BUTTONS: [(&str, &str); 6] = [
    ("ClickTrigger", "A"),
    ("ClickGrip", "B"),
    ("ClickAbutton", "Minus"),
    ("ClickXbutton", "Minus"),
    ("ClickBbutton", "Home"),
    ("ClickYbutton", "Home"),
];

/// The button and the axis of each thing that serves as a direction pad.
const PADS: [(&str, &str); 2] = [("ClickTrackpad", "PositionTrackpad"), ("ClickThumbStick", "PositionThumbStick")];

/// A click nearer to the middle than this has no direction. A pad's radius is 1.
const MIDDLE: f64 = 0.5;

#[derive(Debug, Default)]
struct Pad {
    /// Where the thumb last was. A click does not say.
    thumb: [f64; 2],
    /// What the last click counted as, since the thumb may slide before it lets go.
    held: Option<&'static str>,
}

#[derive(Debug, Default)]
pub(super) struct Controller {
    pads: [Pad; PADS.len()],
}

impl Controller {
    pub fn move_axis(&mut self, name: &str, position: [f64; 2]) {
        if let Some(pad) = PADS.iter().position(|&(_, axis)| axis == name) {
            self.pads[pad].thumb = position;
        }
    }

    /// Our name for a button that went down or up. One that is not known keeps its own.
    pub fn button<'a>(&mut self, name: &'a str, is_down: bool) -> &'a str {
        let Some(pad) = PADS.iter().position(|&(button, _)| button == name) else {
            return BUTTONS.iter().find(|&&(theirs, _)| theirs == name).map_or(name, |&(_, ours)| ours);
        };
        let Pad { thumb, held } = &mut self.pads[pad];
        if is_down { held.insert(direction(*thumb)) } else { held.take().unwrap_or(direction(*thumb)) }
    }
}

fn direction([x, y]: [f64; 2]) -> &'static str {
    match (x.abs() > y.abs(), x > 0.0, y > 0.0) {
        _ if x.hypot(y) < MIDDLE => "Plus",
        (true, true, _) => "Right",
        (true, false, _) => "Left",
        (false, _, true) => "Up",
        (false, _, false) => "Down",
    }
}
