//! What a guest's own screen is told: its state and its preview. `docs/socket.md` describes the messages.

use std::time::{Duration, Instant};

use bevy::prelude::*;
use geometry::{Point, Vector, brep::Shaded};
use model::{Built, Document, Guest, History, sentence};
use scene::parts::Material;
use serde::Serialize;
use serde_json::{Value, json};
use tracking::{Tracking, WeldedMesh};

use crate::{About, Device, Ghost, Hand, Quantity, Scale, ToolId, Toolbox, Usage};

/// A preview costs a rebuild, so each screen gets one at most this often.
const PREVIEW_INTERVAL: Duration = Duration::from_millis(100);

/// Slow previews are spaced out, so that those of all screens together take at most this share of one core.
const PREVIEW_SHARE: f64 = 0.25;

/// What a screen was last sent.
#[derive(Component, Default)]
pub(crate) struct Screen {
    state: Option<State>,
    greetings: u64,
    ghost: Ghost,
    bodies: Vec<Shaded>,
    lines: Vec<[Point; 2]>,
    /// When the last preview was asked for, and how long it took.
    previewed: Option<(Instant, Duration)>,
}

#[derive(Serialize, PartialEq)]
struct State {
    name: String,
    colour: [u8; 3],
    seq: u64,
    tool: String,
    hint: String,
    choice: Option<Value>,
    room: Room,
    cues: Vec<&'static str>,
    carrying: bool,
    menu: Option<Value>,
    undo: Option<String>,
    redo: Option<String>,
    notice: Option<Value>,
}

/// Where the hand's room lies in the model.
#[derive(Serialize, PartialEq)]
struct Room {
    origin: Point,
    /// A metre along the room's X.
    x: Vector,
}

/// A tool's name in messages.
pub(crate) fn tool_key(about: &About) -> String {
    match about.id {
        ToolId::Named(name) => name.into(),
        ToolId::Preset(index) => format!("preset {index}"),
    }
}

pub(crate) fn update(
    mut guests: Query<(&Guest, &Hand, &Toolbox, &History, &mut Screen)>,
    tracking: Res<Tracking>,
    document: Document,
    built: Built,
) {
    let count = guests.iter().filter(|(_, hand, ..)| hand.preview.addition.is_some()).count();
    for (guest, hand, toolbox, history, mut screen) in &mut guests {
        let Some(link) = tracking.screen_of(&guest.id) else { continue };
        let (tool, studio) = (toolbox.current(), tracking.studio_of(Some(&guest.id)));
        let (about, field, origin) = (tool.about(Device::Disc), tool.field(hand), studio.to_model(Point::origin()));
        let state = State {
            name: guest.name.clone(),
            colour: guest.colour,
            seq: link.seq,
            tool: tool_key(&about),
            hint: format!("{}{}", tool.stage(), about.button_hint),
            choice: match (field.quantity, field.scale) {
                (Quantity::OfTool, Scale::Choice(names)) => Some(json!({"value": field.value, "names": Vec::from_iter(names.into_iter().map(sentence))})),
                _ => None,
            },
            room: Room { origin, x: studio.to_model(Vector::x().into()) - origin },
            cues: hand.preview.cues.iter().map(|(cue, _)| *cue).collect(),
            carrying: hand.is_moving_something(),
            menu: hand.menu.map(|menu| {
                let entries = menu.entries(&document, &built, hand, toolbox);
                json!({"at": menu.at, "entries": Vec::from_iter(entries.iter().map(|entry| entry.text(hand.units)))})
            }),
            undo: history.undo_label().map(Into::into),
            redo: history.redo_label().map(Into::into),
            notice: guest.notices.iter().next_back().map(|notice| {
                json!({"text": sentence(&notice.text), "warning": notice.is_warning, "count": guest.notices.count()})
            }),
        };
        let is_greeted = std::mem::replace(&mut screen.greetings, link.greetings) != link.greetings;
        if is_greeted || screen.state.as_ref() != Some(&state) {
            // The isometric grid needs the computer's own view.
            let tools = toolbox.offered(Device::Disc).filter(|about| about.usage != Usage::Grid);
            let tools =
                tools.map(|about| json!({"id": tool_key(&about), "label": about.label, "family": about.family}));
            let mut message = json!(&state);
            (message["type"], message["hand"], message["tools"]) =
                ("hand".into(), guest.id.as_str().into(), tools.collect());
            link.replier.display("hand", message.to_string());
            screen.state = Some(state);
        }
        if screen.update_preview((hand, toolbox), &document, &built, count) || is_greeted {
            let mut mesh = WeldedMesh::default();
            screen.bodies.iter().for_each(|body| mesh.add(body, |_| Some(Material::White)));
            screen.lines.iter().for_each(|&ends| mesh.add_line(ends));
            link.replier.display("preview", json!({"type": "preview", "mesh": mesh}).to_string());
        }
    }
}

impl Screen {
    /// Returns whether the preview has changed. `count` is how many screens have one.
    fn update_preview(
        &mut self,
        (hand, toolbox): (&Hand, &Toolbox),
        document: &Document,
        built: &Built,
        count: usize,
    ) -> bool {
        let mut has_changed = false;
        let is_due = |(asked, took): (Instant, Duration)| {
            asked.elapsed() >= took.mul_f64(count as f64 / PREVIEW_SHARE).max(PREVIEW_INTERVAL)
        };
        if !self.ghost.is_busy() && self.previewed.is_none_or(is_due) {
            self.previewed = Some((Instant::now(), Duration::ZERO));
            self.ghost.ask(hand.preview.addition.as_ref(), document, built);
            let paths = toolbox.current().lines();
            let sides = paths.iter().flat_map(|path| path.windows(2)).map(|ends| [ends[0], ends[1]]);
            let lines = Vec::from_iter(sides.chain(hand.preview.line));
            has_changed = std::mem::replace(&mut self.lines, lines) != self.lines;
        }
        let Some(bodies) = self.ghost.news(false) else { return has_changed };
        self.bodies = bodies;
        self.previewed.iter_mut().for_each(|(_, took)| *took = self.ghost.cost());
        true
    }
}
