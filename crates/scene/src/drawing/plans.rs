//! The plans and sections of constructed buildings, each on a sheet of its own.

use formats::drawing::{Figure, Page};
use geometry::{
    Brep, Motion, Plane, Point, Point2, Vector,
    brep::ring_sides,
    construct::{FittingKind, Layout},
    nalgebra::Rotation2,
};

use super::{Job, Options, Subject, View};
use crate::{Body, Structure};

/// A plan is cut this many metres above its floor: through the windows, and off any round height.
const CUT_HEIGHT: f64 = 1.21;
/// The most pages that follow the first.
const MOST_PAGES: usize = 300;

/// A building, turned so that its walls are square to the page.
struct Squared<'a> {
    name: String,
    structure: &'a Structure,
    /// Counter-clockwise.
    turn: f64,
    bodies: Vec<(Option<FittingKind>, Brep)>,
}

impl<'a> Squared<'a> {
    /// `lumps` are the separate pieces of its `body`.
    fn new(body: &Body, lumps: &[Brep], name: String, structure: &'a Structure) -> Self {
        let sides = structure
            .layout
            .storeys
            .iter()
            .take(1)
            .flat_map(|storey| &storey.rooms)
            .flat_map(|room| ring_sides(&room.rings[0]));
        let longest = sides
            .map(|[from, to]| to - from)
            .max_by(|a, b| a.norm().total_cmp(&b.norm()))
            .filter(|side| side.norm() > 1.0);
        // A quarter turn leaves a wall square, so four times its angle is all that counts.
        let angle = longest.map_or(0.0, |side| 4.0 * side.y.atan2(side.x));
        let turn = Some(-angle.sin().atan2(angle.cos()) / 4.0).filter(|turn| turn.abs() > 1e-6).unwrap_or(0.0);
        let (motion, own) =
            (Motion::rotation(Vector::z() * turn), structure.mass.bounds().map(|bounds| bounds.grown(0.01)));
        let mut material = Brep::default();
        let is_own = |lump: &&Brep| {
            body.structures.len() == 1
                || lump
                    .bounds()
                    .zip(own)
                    .is_some_and(|(lump, own)| own.min <= lump.center() && lump.center() <= own.max)
        };
        lumps.iter().filter(is_own).for_each(|lump| material.append(lump));
        let fittings = structure.fittings.iter().map(|(&kind, brep)| (Some(kind), brep.clone()));
        let bodies =
            std::iter::once((None, material)).chain(fittings).map(|(kind, brep)| (kind, brep.moved(&motion))).collect();
        Self { name, structure, turn, bodies }
    }

    fn layout(&self) -> &Layout {
        &self.structure.layout
    }

    /// A section up the first stair, or else across the middle, as a point of it and the side that is taken away.
    fn section(&self) -> (Point2, Vector) {
        let (turn, bounds) = (Rotation2::new(self.turn), self.bodies[0].1.bounds());
        let (middle, size) = bounds.map_or((Point::origin(), Vector::x()), |bounds| (bounds.center(), bounds.size()));
        let Some(flight) = self.layout().flights.first() else {
            // The very middle is where a partition often is.
            return (middle.xy() + size.xy() * 0.043, if size.x >= size.y { Vector::x() } else { -Vector::y() });
        };
        let (foot, aside) = (
            turn * flight.place(0.0, flight.width / 4.0),
            (turn * flight.direction.xy()).push(0.0).cross(&Vector::z()),
        );
        (foot, if aside.xy().dot(&(foot - middle.xy())) >= 0.0 { aside } else { -aside })
    }
}

impl Job<'_> {
    fn buildings(&self) -> impl Iterator<Item = Squared<'_>> {
        self.model.bodies.iter().filter(|body| !body.structures.is_empty()).flat_map(|body| {
            let lumps = body.brep.split();
            body.named_structures().map(move |(name, structure)| Squared::new(body, &lumps, name, structure))
        })
    }

    /// The same job for some bodies of one building.
    fn of_building<'b>(&'b self, building: &'b Squared, options: &'b Options, with_leaves: bool) -> Job<'b> {
        let drawn = building.bodies.iter().filter(|(kind, _)| with_leaves || *kind != Some(FittingKind::Leaf));
        let bodies =
            drawn.map(|(fitting, brep)| Subject { name: building.name.clone(), brep, fitting: *fitting }).collect();
        Job { bodies, lines: Vec::new(), options, progress: &|_| {}, ..*self }
    }

    /// The plan of a storey, of the first building that has one so high, or the nearest to the point in the options.
    pub(super) fn storey_plan(&self, storey: usize) -> Result<Page, String> {
        let structures = self.model.bodies.iter().flat_map(|body| &body.structures);
        let distance = |structure: &Structure| {
            let places = self.options.near.zip(structure.mass.bounds());
            places.map_or(0.0, |(point, bounds)| (bounds.center() - point).norm())
        };
        let all = self.model.bodies.iter().flat_map(|body| body.named_structures().map(move |named| (body, named)));
        let building = all
            .filter(|(_, (_, structure))| storey < structure.layout.storeys.len())
            .min_by_key(|(_, (_, structure))| distance(structure).to_bits())
            .map(|(body, (name, structure))| Squared::new(body, &body.brep.split(), name, structure));
        match (building, structures.map(|structure| structure.layout.storeys.len()).max()) {
            (Some(building), _) => self.plan(&building, storey),
            (None, Some(count @ 1..)) => {
                Err(format!("there is no storey {storey}; they are counted from 0 to {}", count - 1))
            }
            (None, _) => Err("there are no storeys, as no building is constructed".into()),
        }
    }

    fn plan(&self, building: &Squared, storey: usize) -> Result<Page, String> {
        let options = Options { shadows: false, hidden_lines: false, colours: false, ..self.options.clone() };
        let (mut job, own) = (self.of_building(building, &options, false), &building.layout().storeys[storey]);
        // The cut through a stair would read as a wall, so a stair that starts here is only a symbol.
        let bare = building
            .structure
            .without_stairs_from(storey)
            .map(|brep| brep.moved(&Motion::rotation(Vector::z() * building.turn)));
        job.bodies[0].brep = bare.as_ref().unwrap_or(job.bodies[0].brep);
        let cut = own.level + CUT_HEIGHT;
        let mut figure = job.figure(View::Plan, Some(Plane { normal: Vector::z(), offset: cut }), [0, 1])?;
        figure.caption = format!("{}{} at {:+.2}", self.prefix(building), own.name, own.level + 0.0);
        // Floors are left white.
        for region in &mut figure.drawing.regions {
            region.tone = if region.normal.z > 0.999 { 1.0 } else { region.tone };
        }
        let mut page = Page::sheet_of_one(figure, &options.title, &job.names(), options.scale, building.turn)?;
        page.describe_storey(building.layout(), storey, cut, Rotation2::new(building.turn));
        Ok(job.finished(page, true))
    }

    /// A building's name before a caption, if there are several.
    fn prefix(&self, building: &Squared) -> String {
        let has_others = self.model.bodies.iter().flat_map(|body| &body.structures).nth(1).is_some();
        if has_others { format!("{}: ", building.name) } else { String::new() }
    }

    /// For each building, the plan of each storey and then a section.
    pub(super) fn plans_and_sections(&self) -> Result<Vec<Page>, String> {
        let count: usize =
            self.model.bodies.iter().flat_map(|body| &body.structures).map(|own| own.layout.storeys.len() + 1).sum();
        if count > MOST_PAGES {
            return Err(format!(
                "the plans would take {count} pages, and the most is {MOST_PAGES}; draw fewer buildings at once"
            ));
        }
        let mut pages = Vec::new();
        for building in self.buildings().filter(|building| !building.layout().storeys.is_empty()) {
            let (point, normal) = building.section();
            for storey in 0..building.layout().storeys.len() {
                let mut page = self.plan(&building, storey)?;
                page.mark_section(point, -normal.xy());
                pages.push(page);
            }
            let job = self.of_building(&building, self.options, true);
            let figure = job.figure(
                View::Direction(normal),
                Some(Plane::through(&point.coords.push(0.0).into(), normal)),
                [0, 1],
            )?;
            let figure = Figure { caption: format!("{}Section A–A", self.prefix(&building)), ..figure };
            pages.push(job.with_levels(figure, building.layout(), building.turn)?);
        }
        Ok(pages)
    }

    fn with_levels(&self, figure: Figure, layout: &Layout, turn: f64) -> Result<Page, String> {
        let mut page = Page::sheet_of_one(figure, &self.options.title, &self.names(), self.options.scale, turn)?;
        page.mark_levels(&layout.storeys);
        Ok(self.finished(page, true))
    }

    /// The drawing that is asked for with its levels, if that is an upright section which passes a constructed building.
    pub(super) fn section_with_levels(&self) -> Option<Result<Page, String>> {
        let plane = self.section.filter(|plane| plane.normal.z == 0.0)?;
        let is_cut = |structure: &&std::sync::Arc<Structure>| {
            [-1.0, 1.0]
                .iter()
                .all(|way| structure.mass.vertices.iter().any(|vertex| way * plane.distance(vertex) > 0.0))
        };
        let structure = self.model.bodies.iter().flat_map(|body| &body.structures).find(is_cut)?;
        let is_level = |back: &Vector| back.z == 0.0;
        matches!(super::camera(self.options.view, 1.0), Ok(geometry::drawing::Camera::Parallel(back)) if is_level(&back))
            .then(|| self.with_levels(self.single()?, &structure.layout, 0.0))
    }
}
