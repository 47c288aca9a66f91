//! The tools that take single points: wire, isometric sketch, surface and tape.

use geometry::{
    Point, Vector,
    sketch::{Stage, isometric::Click},
    tolerance::COINCIDENT,
};
use mocap::Action;
use model::{Item, ItemId, Part, Patch};
use scene::parts::{Sweep, Wireframe};

use crate::{Addition, Tool, bench::Bench};

impl Bench<'_, '_> {
    /// The wire vertices in the file's order, and the points of the work in hand.
    pub(super) fn known_points(&self) -> Vec<Point> {
        let mut vertices: Vec<(ItemId, Point)> =
            self.document.wire_vertices().filter(|(id, _)| self.document.is_free(*id)).collect();
        vertices.sort_by_key(|(id, _)| *id);
        let in_hand = self.session.draft.polygons().into_iter().flatten().chain(self.session.sketcher.start());
        vertices.into_iter().map(|(_, point)| point).chain(in_hand).collect()
    }

    /// Shows what taking `point` would do.
    pub(super) fn aim_at_point(&mut self, point: Point) {
        if self.session.tool == Tool::RoundEdge {
            (self.session.prospect.point, self.session.prospect.line) =
                (Some(point), self.edge_near(point).map(|(_, ends)| ends));
            return;
        }
        let session = &mut *self.session;
        let from = match session.tool {
            Tool::Tape => session.tape.first().copied().filter(|_| session.tape.len() == 1),
            Tool::Sweep => session.draft.reference(),
            _ => session.sketcher.start(),
        };

        let length = from
            .filter(|&from| from != point)
            .map(|from| format!("{}\n", session.units.length((point - from).norm())))
            .unwrap_or_default();
        let choices = session.sketcher.choices();
        let choices = if session.is_isometric() && choices > 1 {
            format!("\n{choices} points here: Tab steps through")
        } else {
            String::new()
        };
        session.prospect.readout = Some(format!("{length}{}{choices}", session.place_text(&point)));
        (session.prospect.point, session.prospect.line) = (Some(point), from.map(|from| [from, point]));
        self.show_draft();
    }

    fn show_draft(&mut self) {
        let surface = self.session.draft.surface().filter(|_| self.session.tool == Tool::Sweep);
        self.session.prospect.addition = surface.map(|(rails, sections)| Addition::Sweep(Sweep::new(rails, sections)));
    }

    /// Takes a point from the disc, or from the pointer in perspective. The same point again ends the line.
    pub(crate) fn take_point(&mut self, point: Point) {
        let is_here = |other: Option<Point>| other.is_some_and(|other| (other - point).norm() <= COINCIDENT);
        match self.session.tool {
            Tool::RoundEdge => self.toggle_edge(point),
            Tool::Tape => {
                let kept = self.session.tape.len() % 2;
                self.session.tape.truncate(kept);
                self.session.tape.push(point);
            }
            Tool::Sweep if is_here(self.session.draft.reference()) => self.end_draft_line(),
            Tool::Sweep => self.add_to_draft(point),
            _ if is_here(self.session.sketcher.start()) => self.session.sketcher.finish(),
            _ => {
                if let Some(from) = self.session.sketcher.start() {
                    self.add_edge([from, point]);
                }
                self.session.sketcher.start_at(point);
            }
        }
    }

    /// A click on the isometric grid, at the sketcher's cursor.
    pub(crate) fn click_sketch(&mut self) {
        let is_sweep = self.session.tool == Tool::Sweep;
        if is_sweep && self.session.draft.stage() == Stage::Preview {
            return self.end_draft_line();
        }
        let is_a_vertex = self.vertex_at(self.session.sketcher.cursor()).is_some();
        match self.session.sketcher.click(is_a_vertex && !is_sweep) {
            Click::Vertex { at, .. } if is_sweep => self.add_to_draft(at),
            Click::Finished if is_sweep => self.end_draft_line(),
            Click::Vertex { from: Some(from), at } => self.add_edge([from, at]),
            _ => {}
        }
        self.show_sketch();
    }

    pub(crate) fn show_sketch(&mut self) {
        self.aim_at_point(self.session.sketcher.cursor());
    }

    /// Works the isometric grid from a direction pad, and returns whether `action` had a meaning there.
    pub(super) fn nudge_sketch(&mut self, action: Action) -> bool {
        let direction = match action {
            Action::Right => Vector::x(),
            Action::Left => -Vector::x(),
            Action::Up => Vector::y(),
            Action::Down => -Vector::y(),
            Action::Flip => Vector::z(),
            Action::Delete => -Vector::z(),
            _ => Vector::zeros(),
        };
        match action {
            Action::Place => self.click_sketch(),
            Action::Grab => self.step_back(),
            _ if direction != Vector::zeros() => self.session.sketcher.nudge(direction),
            _ => return false,
        }
        self.show_sketch();
        true
    }

    /// Takes back the last waypoint, edge or control point.
    pub(crate) fn step_back(&mut self) {
        if self.session.tool == Tool::Sweep && self.session.sketcher.path().len() <= 1 {
            self.session.draft.step_back();
            self.follow_draft();
        } else if let Some(ends) = self.session.sketcher.step_back() {
            self.remove_edge(ends);
        }
    }

    fn add_to_draft(&mut self, point: Point) {
        if self.session.draft.stage() == Stage::Preview {
            return self.end_draft_line();
        }
        self.session.draft.add(point);
        self.follow_draft();
    }

    /// Ends a rail or section or, at the preview, adds the surface.
    pub(crate) fn end_draft_line(&mut self) {
        if self.session.draft.stage() == Stage::Preview {
            self.show_draft();
            self.place();
            self.session.draft = Default::default();
        } else {
            self.session.draft.end_line();
        }
        self.follow_draft();
    }

    /// Puts the sketcher where the draft goes on from.
    fn follow_draft(&mut self) {
        match self.session.draft.reference() {
            Some(point) => self.session.sketcher.start_at(point),
            None => self.session.sketcher.finish(),
        }
        self.show_draft();
    }

    fn vertex_at(&self, point: Point) -> Option<ItemId> {
        let here = self
            .document
            .wire_vertices()
            .filter(|(id, vertex)| (vertex - point).norm() <= COINCIDENT && self.document.is_free(*id));
        here.map(|(id, _)| id).min()
    }

    fn edge_between(&self, [from, to]: [Option<ItemId>; 2]) -> Option<ItemId> {
        let (from, to) = from.zip(to)?;
        self.document.wire_edges().find(|(_, ends)| *ends == [from, to] || *ends == [to, from]).map(|(id, _)| id)
    }

    /// Joins two points, in the wireframe of either or else the newest. Two wireframes that it joins become one.
    fn add_edge(&mut self, ends: [Point; 2]) {
        let existing = ends.map(|point| self.vertex_at(point));
        if self.edge_between(existing).is_some() {
            return;
        }
        let (document, mut patch) = (&self.document, Patch::default());
        let frames: Vec<ItemId> = existing.iter().flatten().filter_map(|&vertex| document.parent(vertex)).collect();
        let newest = || {
            document
                .wire_vertices()
                .filter(|(id, _)| document.is_free(*id))
                .filter_map(|(id, _)| document.parent(id))
                .max()
        };
        let frame = frames.first().copied().or_else(newest);
        let frame = frame.unwrap_or_else(|| patch.add(document, Part::Wireframe(Wireframe::default())));
        for child in frames.iter().filter(|&&other| other != frame).flat_map(|&other| document.children(other)) {
            document.item(child).map(|item| patch.put(child, item.under(Some(frame))));
        }
        let mut add = |part| patch.add(document, Item::from(part).under(Some(frame)));
        let vertices = [0, 1].map(|end| existing[end].unwrap_or_else(|| add(Part::WireVertex(ends[end]))));
        add(Part::WireEdge(vertices));
        self.commit("draw edge", patch);
        self.session.selection = vec![frame];
    }

    /// Removes an edge, and those of its ends that have no other.
    fn remove_edge(&mut self, ends: [Point; 2]) {
        let vertices = ends.map(|point| self.vertex_at(point));
        let Some(edge) = self.edge_between(vertices) else { return };
        let is_left_alone =
            |vertex: &ItemId| self.document.wire_edges().all(|(id, ends)| id == edge || !ends.contains(vertex));
        let mut patch = Patch::default();
        for id in vertices.into_iter().flatten().filter(is_left_alone).chain([edge]) {
            patch.remove(id);
        }
        self.commit("remove edge", patch);
    }
}
