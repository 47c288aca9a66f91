//! What an architect adds to the plan of a storey and to a section: doors, stairs, rooms, dimensions and levels.

use geometry::{
    Point2, Vector2,
    brep::ring_sides,
    construct::{Flight, Hole, Layout, OpeningKind, Storey},
    drawing::{LineKind, Trace},
    nalgebra::Rotation2,
};

use super::{
    annotate::{SMALL, at},
    fonts,
    page::{Anchor, Page, Text, one_line},
    style::Pen,
};

/// From the plan to its first chain of dimensions, and from one chain to the next, in millimetres.
const FIRST_CHAIN: f64 = 10.0;
const CHAIN_GAP: f64 = 6.5;
/// The size of the figures on a chain.
const FIGURES: f64 = 2.3;
/// Places on a chain that are closer than this, in metres, are one.
const SAME: f64 = 0.005;

/// A plan's first view, which shows the building turned by `turn`.
struct Plan<'a> {
    page: &'a mut Page,
    turn: Rotation2<f64>,
}

impl Page {
    /// Adds the symbols and dimensions of a storey to its plan, which is cut at the height `cut`.
    #[doc(hidden)]
    pub fn describe_storey(&mut self, layout: &Layout, storey: usize, cut: f64, turn: Rotation2<f64>) {
        let mut plan = Plan { page: self, turn };
        let holes =
            Vec::from_iter(layout.holes.iter().filter(|hole| hole.storey == Some(storey) && hole.normal.z.abs() < 0.5));
        holes.iter().for_each(|hole| plan.opening(hole, cut));
        for flight in layout.flights.iter().filter(|flight| flight.storey == storey || flight.storey + 1 == storey) {
            plan.stair(flight, flight.storey == storey, cut);
        }
        plan.rooms(&layout.storeys[storey]);
        plan.chains(&layout.storeys[storey], &holes);
    }

    /// Marks each level to the right of a section or elevation.
    #[doc(hidden)]
    pub fn mark_levels(&mut self, storeys: &[Storey]) {
        let (left, mut last) = (self.views[0].far_corner().x + 3.0, f64::NEG_INFINITY);
        for storey in storeys {
            let y = self.views[0].place(Point2::new(0.0, storey.level)).y;
            if y < last + 2.5 * SMALL {
                continue;
            }
            last = y;
            self.rule(Pen::Note, at(left, y), at(left + 26.0, y));
            self.blots.push(vec![at(left + 3.0, y), at(left + 4.4, y + 2.2), at(left + 1.6, y + 2.2)]);
            self.write(format!("{:+.2}", storey.level + 0.0), at(left + 6.0, y + 0.9), SMALL, Anchor::Start);
            let name = one_line(&storey.name);
            self.write(
                name.clone(),
                at(left + 6.0, y - SMALL - 0.3),
                SMALL.min(26.0 / fonts::width(&name)),
                Anchor::Start,
            );
        }
    }

    /// Marks on a plan where a section passes through `point`, and that it looks along `look`.
    #[doc(hidden)]
    pub fn mark_section(&mut self, point: Point2, look: Vector2) {
        self.section_marks(0, point, look);
    }
}

impl Plan<'_> {
    fn place(&self, point: Point2) -> Point2 {
        self.page.views[0].place(self.turn * point)
    }

    fn draw(&mut self, pen: Pen, points: impl IntoIterator<Item = Point2>) {
        let points = points.into_iter().map(|point| self.place(point)).collect();
        self.page.marks.push((pen, Trace::straight(points, false)));
    }

    /// A door stands open, with its swing. What the cut passes under or over is dashed.
    fn opening(&mut self, hole: &Hole, cut: f64) {
        let (half, is_cut) = (hole.size[0] / 2.0, (hole.middle.z - cut).abs() < hole.size[1] / 2.0);
        let spot = |across: f64, depth: f64| hole.place(&Point2::new(across, 0.0), depth).xy();
        if hole.kind == OpeningKind::Arch || !is_cut {
            for depth in [0.0, hole.thickness] {
                self.draw(Pen::Model(LineKind::Hidden), [spot(-half, depth), spot(half, depth)]);
            }
        } else if hole.kind == OpeningKind::Door {
            let (hinge, depth, leaf) = (0.06 - half, hole.frame_depth() + 0.04, 2.0 * (half - 0.06));
            let open = [(0.0, 0.0), (0.0, leaf), (0.04, leaf), (0.04, 0.0)];
            self.draw(Pen::Model(LineKind::Outline), open.map(|(across, inward)| spot(hinge + across, depth + inward)));
            let angles = (0..=18).map(|step| (f64::from(step) * 5.0).to_radians());
            self.draw(Pen::Note, angles.map(|angle| spot(hinge + leaf * angle.cos(), depth + leaf * angle.sin())));
        }
    }

    /// The arrow always points up the flight. On its own storey the steps above the cut are dashed.
    fn stair(&mut self, flight: &Flight, starts_here: bool, cut: f64) {
        let (half, run) = (flight.width / 2.0, flight.run());
        if starts_here {
            let (seen, hidden) = (Pen::Model(LineKind::Outline), Pen::Model(LineKind::Hidden));
            let end = (((cut - flight.foot.z) / flight.riser).floor() + 0.5) * flight.going;
            for along in (0..=flight.risers).map(|step| step as f64 * flight.going) {
                self.draw(
                    if along < end { seen } else { hidden },
                    [flight.place(along, -half), flight.place(along, half)],
                );
            }
            let ends = [(end - 0.3, -half), (end + 0.3, half)];
            for (end, aside) in ends {
                self.draw(seen, [flight.place(0.0, aside), flight.place(end, aside)]);
                self.draw(hidden, [flight.place(end, aside), flight.place(run, aside)]);
            }
            self.draw(Pen::Frame, ends.map(|(along, aside)| flight.place(along, aside)));
        }
        let from = if starts_here { 0.1 } else { run / 2.0 };
        self.draw(Pen::Note, [flight.place(from, 0.0), flight.place(run - 0.1, 0.0)]);
        let head = [(run - 0.1, 0.0), (run - 0.4, 0.08), (run - 0.4, -0.08)]
            .map(|(along, aside)| self.place(flight.place(along, aside)));
        let tail = [(-0.05, 0.0), (0.0, -0.05), (0.05, 0.0), (0.0, 0.05)]
            .map(|(along, aside)| self.place(flight.place(from + along, aside)));
        self.page.blots.extend([head.to_vec(), tail.to_vec()]);
    }

    fn rooms(&mut self, storey: &Storey) {
        for room in &storey.rooms {
            let (middle, name, area) = (self.place(room.label), one_line(&room.name), format!("{:.2} m²", room.area));
            let across = |[a, b]: [Point2; 2]| {
                let [a, b] = [a, b].map(|end| self.place(end) - middle);
                ((a.y > 0.0) != (b.y > 0.0)).then(|| (a.x - a.y * (b.x - a.x) / (b.y - a.y)).abs())
            };
            let free = 1.8
                * room.rings.iter().flat_map(|ring| ring_sides(ring)).filter_map(across).fold(f64::INFINITY, f64::min);
            for (words, rise, size) in [(name, 0.8, 3.2_f64), (area, -3.0, SMALL)] {
                let size = size.min(free / fonts::width(&words)).max(1.2);
                self.page.write(words, middle + Vector2::y() * rise, size, Anchor::Middle);
            }
        }
    }

    /// On each side a chain of its openings; to the south and west also one of the rooms, and the overall size.
    fn chains(&mut self, storey: &Storey, holes: &[&Hole]) {
        let drawing = &self.page.views[0].figure.drawing;
        let cut =
            drawing.regions.iter().filter(|region| region.face.is_none()).flat_map(|region| &region.rings[0].points);
        let Some(walls) =
            cut.map(|&point| [point; 2]).reduce(|[low, high], [point, _]| [low.inf(&point), high.sup(&point)])
        else {
            return;
        };
        for (axis, end) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
            let (out, overall) = (Vector2::ith(1 - axis, [-1.0, 1.0][end]), vec![walls[0][axis], walls[1][axis]]);
            let faces_out = |hole: &&&Hole| hole.is_external && (self.turn * hole.normal.xy()).dot(&out) > 0.999;
            let jambs = holes
                .iter()
                .filter(faces_out)
                .flat_map(|hole| [-0.5, 0.5].map(|share| (self.turn * hole.middle.xy())[axis] + share * hole.size[0]));
            let sides = storey
                .rooms
                .iter()
                .flat_map(|room| &room.rings)
                .flat_map(|ring| ring_sides(ring))
                .map(|side| side.map(|corner| self.turn * corner));
            let faces = sides.filter(|[a, b]| (a - b)[axis].abs() < SAME && (a - b).norm() > 0.5).map(|[a, _]| a[axis]);
            let mut chains = vec![Vec::from_iter(jambs), Vec::from_iter(faces.filter(|_| end == 0))];
            chains.retain(|chain| !chain.is_empty());
            chains.extend((end == 0).then(Vec::new));
            for (number, mut stations) in chains.into_iter().enumerate() {
                stations.extend(&overall);
                stations.sort_by(f64::total_cmp);
                stations.dedup_by(|a, b| *a - *b < SAME);
                self.page.chain(&stations, axis, out, FIRST_CHAIN + CHAIN_GAP * number as f64);
            }
        }
    }
}

impl Page {
    /// A chain through rising `stations` along an axis of the first view, `distance` from its side that looks `out`.
    fn chain(&mut self, stations: &[f64], axis: usize, out: Vector2, distance: f64) {
        let (view, along) = (&self.views[0], Vector2::ith(axis, 1.0));
        let edge = if out.sum() > 0.0 { view.far_corner() } else { view.corner } + out * distance;
        let points = Vec::from_iter(
            stations.iter().map(|&station| edge + along * (view.place((along * station).into()) - edge)[axis]),
        );
        self.rule(Pen::Note, points[0] - along * 1.5, points[points.len() - 1] + along * 1.5);
        for &point in &points {
            self.rule(Pen::Note, point - out * 2.0, point + out * 1.2);
            self.rule(Pen::Frame, point - Vector2::repeat(0.6), point + Vector2::repeat(0.6));
        }
        let (above, mut taken) = (Vector2::new(-along.y, along.x), f64::NEG_INFINITY);
        for (ends, metres) in points.windows(2).zip(stations.windows(2)) {
            let (words, middle) = (format!("{:.2}", metres[1] - metres[0]), ends[0].lerp(&ends[1], 0.5));
            let half = fonts::width(&words) * FIGURES / 2.0 + 0.3;
            // A figure that is too long for its stretch goes below the line, if there is room.
            let fits = (ends[1] - ends[0]).norm() >= 2.0 * half;
            if fits || middle[axis] - half >= taken {
                taken = if fits { taken } else { middle[axis] + half };
                let at = middle + above * if fits { 0.8 } else { -1.4 - FIGURES };
                self.texts.push(Text { words, at, size: FIGURES, anchor: Anchor::Middle, is_upright: axis == 1 });
            }
        }
    }
}
