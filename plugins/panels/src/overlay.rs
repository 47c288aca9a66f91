//! What is painted flat over the model: handles, figures, cues and notices.

use std::{sync::Arc, time::Duration};

use bevy_egui::egui::{
    Align2, Color32, FontId, Galley, LayerId, Order, Painter, Pos2, Rect, Stroke, StrokeKind, Vec2, vec2,
};
use controls::{Device, Handle, HandleKind, Usage};
use geometry::{Point, Point2};
use model::sentence;
use viewport::palette::AXES;

use crate::{
    context::PanelContext,
    theme::{ACCENT, GOOD, INK, PAPER, WARNING, colour},
};

/// How long a notice stays; a warning stays three times as long.
const NOTICE_TIME: Duration = Duration::from_secs(3);

/// From a card's corner to its text.
const PADDING: Vec2 = vec2(6.0, 3.0);

struct Overlay<'a, 'w, 's> {
    painter: &'a Painter,
    app: &'a PanelContext<'w, 's>,
    text_size: f32,
}

pub(crate) fn paint(painter: &Painter, app: &PanelContext) {
    let overlay = Overlay { painter, app, text_size: if app.view.presenting { 24.0 } else { 14.0 } };
    let (hand, usage) = (&app.hand, app.hand.tool().usage);
    if app.walk.0.is_some() {
        return overlay.notices();
    }
    overlay.rooms();
    if hand.device == Device::Mouse && !usage.takes_points() && !hand.is_moving_something() {
        controls::selection_handles(&app.document, &hand.selection, usage == Usage::Selects, &app.viewpoint)
            .iter()
            .for_each(|handle| overlay.handle(handle));
    }
    if let Some(spot) = hand.hovered.and_then(|handle| overlay.spot(&handle.position)) {
        painter.circle_stroke(
            spot,
            12.0,
            Stroke::new(1.5, ACCENT.gamma_multiply(if hand.device == Device::Mouse { 1.0 } else { 0.4 })),
        );
    }
    if let Some([a, b]) = hand.band {
        painter.rect(
            Rect::from_two_pos(overlay.unscaled(a), overlay.unscaled(b)),
            0.0,
            ACCENT.gamma_multiply(0.08),
            Stroke::new(1.0, ACCENT),
            StrokeKind::Middle,
        );
    }
    overlay.guests();
    overlay.figures();
    let over_windows = painter.clone().with_layer_id(LayerId::new(Order::Tooltip, "notices".into()));
    Overlay { painter: &over_windows, ..overlay }.notices();
}

impl Overlay<'_, '_, '_> {
    fn unscaled(&self, pixel: Point2) -> Pos2 {
        Pos2::new(pixel.x as f32, pixel.y as f32) / self.painter.ctx().zoom_factor()
    }

    fn spot(&self, point: &Point) -> Option<Pos2> {
        self.app.viewpoint.pixel(point).map(|pixel| self.unscaled(pixel))
    }

    /// Text set for a card, and the card's place.
    fn set(&self, anchor: Align2, at: Pos2, text: String, ink: Color32) -> (Arc<Galley>, Rect) {
        let margins = if self.app.view.presenting { 2.0 * crate::remote::room(self.painter) } else { 60.0 };
        let width = self.painter.clip_rect().width() - margins;
        let galley = self.painter.layout(text, FontId::proportional(self.text_size), ink, width);
        let card = anchor.anchor_size(at, galley.size() + 2.0 * PADDING);
        (galley, card)
    }

    fn card(&self, (galley, card): (Arc<Galley>, Rect)) -> Rect {
        self.painter.rect_filled(card, 4.0, PAPER.gamma_multiply(0.92));
        self.painter.galley(card.min + PADDING, galley, INK);
        card
    }

    /// Text on a card, which returns the card's place.
    fn tag(&self, anchor: Align2, at: Pos2, text: String, ink: Color32) -> Rect {
        self.card(self.set(anchor, at, text, ink))
    }

    fn handle(&self, handle: &Handle) {
        let Some((base, tip)) = self.spot(&handle.base).zip(self.spot(&handle.position)) else { return };
        let ink = if let HandleKind::Slide(axis) | HandleKind::Size(axis) = handle.kind {
            colour(AXES[axis])
        } else {
            ACCENT
        };
        let stroke = Stroke::new(2.0, ink);
        match handle.kind {
            HandleKind::Slide(_) => {
                let way = (tip - base).normalized();
                self.painter.line_segment([base + way * 14.0, tip], stroke);
                let head =
                    vec![tip + way * 9.0, tip - way * 6.0 + way.rot90() * 6.0, tip - way * 6.0 - way.rot90() * 6.0];
                self.painter.add(bevy_egui::egui::Shape::convex_polygon(head, ink, Stroke::NONE));
            }
            HandleKind::Size(_) => {
                _ = self.painter.rect(
                    Rect::from_center_size(tip, vec2(10.0, 10.0)),
                    1.0,
                    PAPER,
                    stroke,
                    StrokeKind::Middle,
                )
            }
            HandleKind::Spin => {
                self.painter.circle_filled(tip, 10.0, PAPER);
                self.painter.text(tip, Align2::CENTER_CENTER, "⟲", FontId::proportional(17.0), ink);
            }
            _ => {
                self.painter.line_segment([base, tip], Stroke::new(1.0, ink));
                self.painter.circle(tip, 5.5, PAPER, stroke);
            }
        }
    }

    /// The name and area of each room on the storey that is shown. Where cards would overlap, the smaller room's gives way.
    fn rooms(&self) {
        let Some(storey) = self.app.hand.shown_storey(&self.app.built, &self.app.viewpoint) else { return };
        let (mut rooms, mut taken) = (Vec::from_iter(&storey.rooms), Vec::<Rect>::new());
        rooms.sort_by(|a, b| b.area.total_cmp(&a.area));
        let overlay = Overlay { text_size: self.text_size.min(18.0), ..*self };
        for room in rooms {
            let middle = Point::new(room.label.x, room.label.y, storey.level + 0.8);
            let is_large =
                room.area.sqrt() > 3.0 * f64::from(overlay.text_size) * self.app.viewpoint.pixel_size(&middle);
            let Some(spot) = self.spot(&middle).filter(|_| is_large) else { continue };
            let name = String::from_iter(crate::construction::first_line(&room.name).chars().take(30));
            let texts = [format!("{name}\n{}", self.app.hand.units.area(room.area)), name];
            let mut cards = texts.into_iter().map(|text| overlay.set(Align2::CENTER_CENTER, spot, text, INK));
            let free = cards.find(|(_, card)| !taken.iter().any(|other| other.intersects(*card)));
            taken.extend(free.map(|card| self.card(card)));
        }
    }

    /// Each guest's name beside their disc. One with a gamepad has no screen, and reads their tool, ring and notice here.
    fn guests(&self) {
        for (guest, hand, toolbox) in &self.app.guests {
            let Some(spot) = hand.disc.and_then(|disc| self.spot(&disc.translation.vector.into())) else { continue };
            let mut lines = vec![guest.name.clone()];
            if hand.device == Device::Gamepad {
                let entry = hand.menu.and_then(|menu| {
                    menu.entries(&self.app.document, &self.app.built, hand, toolbox).into_iter().nth(menu.at)
                });
                let tool = || toolbox.current().about(hand.device).label;
                lines.push(entry.map_or_else(tool, |entry| format!("Menu: {}", entry.text(hand.units))));
                lines.extend(hand.preview.readout.clone());
                let notice = guest.notices.iter().next_back().filter(|notice| notice.at.elapsed() < NOTICE_TIME);
                lines.extend(notice.map(|notice| sentence(&notice.text)));
            }
            self.tag(Align2::LEFT_BOTTOM, spot + vec2(22.0, -16.0), lines.join("\n"), colour(guest.colour));
        }
    }

    fn figures(&self) {
        let hand = &self.app.hand;
        let preview = &hand.preview;
        if let Some(spot) = self.spot(&preview.cues_at).filter(|_| !preview.cues.is_empty()) {
            let cues: Vec<&str> = preview.cues.iter().map(|(cue, _)| *cue).collect();
            self.tag(Align2::LEFT_BOTTOM, spot + vec2(26.0, -18.0), cues.join(", "), GOOD);
        }
        let pointer = self.painter.ctx().pointer_latest_pos().filter(|_| hand.device == Device::Mouse);
        let in_hand = preview.point.or(hand.disc.map(|disc| disc.translation.vector.into()));
        let beside =
            pointer.or_else(|| self.spot(&in_hand?)).unwrap_or(self.painter.clip_rect().center()) + vec2(18.0, 18.0);
        if !hand.typed.is_empty() {
            self.tag(Align2::LEFT_TOP, beside, format!("{}|   Enter takes it", hand.typed), ACCENT);
        } else if let Some(readout) = &preview.readout {
            self.tag(Align2::LEFT_TOP, beside, readout.clone(), INK);
        }
        if let Some([from, to]) = preview.line.filter(|_| !hand.tool().usage.takes_points())
            && let Some(spot) = self.spot(&from.lerp(&to, 0.5))
            // Nearer than this, it would cover the tool's own figure.
            && (preview.readout.is_none() || spot.distance(beside) > 110.0)
        {
            let along = to - from;
            let degrees =
                if along.z.abs() > 1e-6 { along.z.abs().atan2(along.xy().norm()) } else { along.y.atan2(along.x) }
                    .to_degrees();
            let text = format!("{}, {}°", hand.units.length(along.norm()), degrees.round().rem_euclid(180.0));
            self.tag(Align2::CENTER_BOTTOM, spot - vec2(0.0, 8.0), text, ACCENT);
        }
        let studio = self.app.tracking.studio();
        if studio.is_clutched() {
            let text =
                format!("Carrying the model at {} m to a metre; Plus and Minus change that", studio.profile().scale);
            self.tag(Align2::CENTER_TOP, self.painter.clip_rect().center_top() + vec2(0.0, 12.0), text, ACCENT);
        }
        if let Some((point, text)) = hand.toolbox().current().caption(hand)
            && let Some(spot) = self.spot(&point)
        {
            self.tag(Align2::CENTER_CENTER, spot, text, ACCENT);
        }
    }

    fn notices(&self) {
        let mut at = self.painter.clip_rect().center_bottom() - vec2(0.0, 10.0);
        let is_fresh =
            |notice: &&model::Notice| notice.at.elapsed() < NOTICE_TIME * if notice.is_warning { 3 } else { 1 };
        for notice in self.app.notices.iter().rev().filter(is_fresh).take(4) {
            at.y = self
                .tag(Align2::CENTER_BOTTOM, at, sentence(&notice.text), if notice.is_warning { WARNING } else { INK })
                .min
                .y
                - 4.0;
        }
    }
}
