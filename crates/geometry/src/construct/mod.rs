//! Makes a building of a closed body: walls, roof, slabs, partitions, rooms, stairs and openings.
//!
//! The body stays the outside. Its inside is divided into convex cells by planes with whole coefficients, on which
//! every decision is exact, and each cell is air or belongs to one part. The faces of the air then line the body.

mod boundary;
mod cell;
mod elements;
mod exact;
mod fittings;
mod material;
mod opening;
mod outside;
mod partition;
mod site;
mod skin;
mod stair;
mod storeys;
mod tree;

use self::site::{Site, problem_of, shifted};
pub use self::{skin::is_roof, storeys::storey_at};
use crate::{Brep, Plane, Point, Point2, Problem, Source, Vector};

/// Floor under a lower ceiling than this is not counted, in metres.
pub const HEADROOM: f64 = 1.5;
/// The most that one building has of each.
pub const MOST_STOREYS: usize = 500;
const MOST_OPENINGS: usize = 10_000;
const MOST_FACES: usize = 100_000;
/// The largest building, in metres along any axis.
const LARGEST: f64 = 10_000.0;
/// Where air would touch itself along an edge, the thicknesses are changed by these many metres in turn.
const NUDGES: [f64; 3] = [0.0, 3e-5, 1.1e-4];

/// In metres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Thicknesses {
    /// Of faces within 10° of upright, and of those that look down.
    pub wall: f64,
    /// Of the other faces.
    pub roof: f64,
    /// Of slabs.
    pub floor: f64,
    /// How far sloping roofs carry on past their walls, measured level.
    pub eaves: f64,
}

/// All that is asked of a building.
#[derive(Debug, Clone, PartialEq)]
pub struct Brief {
    /// How thick its parts are.
    pub sizes: Thicknesses,
    /// From each level to the next, from the ground up.
    pub heights: Vec<f64>,
    /// The same for the levels above those. Each height leaves headroom under the next slab.
    pub storey: f64,
    /// Each stops at the earlier ones.
    pub partitions: Vec<Partition>,
    /// Points that name the rooms which they are in.
    pub rooms: Vec<(Source, Point)>,
    /// The stairs.
    pub stairs: Vec<Stair>,
    /// The doors, windows and arches.
    pub openings: Vec<Opening>,
}

/// An inner wall, as it is asked for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Partition {
    /// The part of the scene that it stands for.
    pub source: Source,
    /// A point of its middle plane.
    pub position: Point,
    /// Level, and of length 1.
    pub normal: Vector,
    /// In metres.
    pub thickness: f64,
}

/// A stair, as it is asked for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stair {
    /// The part of the scene that it stands for.
    pub source: Source,
    /// The middle of its foot, or a point over that.
    pub position: Point,
    /// The way up in plan: level, and of length 1.
    pub direction: Vector,
    /// In metres.
    pub width: f64,
}

/// What an opening is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum OpeningKind {
    Door,
    Window,
    Arch,
}

/// An opening or a row of them, as it is asked for.
#[derive(Debug, Clone, PartialEq)]
pub struct Opening {
    /// The part of the scene that it stands for.
    pub source: Source,
    /// What it is.
    pub kind: OpeningKind,
    /// The middle and unit normal of each in the row. There is at least one.
    pub places: Vec<(Point, Vector)>,
    /// Whether the row comes again on each storey above its own.
    pub on_each_storey: bool,
    /// Width and height.
    pub size: [f64; 2],
    /// Whether it stands on the floor, as a door always does.
    pub stands: bool,
}

impl Opening {
    fn is_repeated(&self) -> bool {
        self.places.len() > 1 || self.on_each_storey
    }
}

/// A constructed building, but for its material.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Layout {
    /// The volume of the body that it was made of.
    pub gross_volume: f64,
    /// From the lowest up.
    pub storeys: Vec<Storey>,
    /// The stairs that fit.
    pub flights: Vec<Flight>,
    /// Every opening that is cut, with each copy in a row.
    pub holes: Vec<Hole>,
}

/// A level that has headroom.
#[derive(Debug, Clone, PartialEq)]
pub struct Storey {
    /// How many levels there are below it, with headroom or not.
    pub number: usize,
    /// Empty, for the caller to give.
    pub name: String,
    /// The height of its floor.
    pub level: f64,
    /// From there to the next level.
    pub height: f64,
    /// Within the outer faces of the walls, at [`HEADROOM`].
    pub gross_area: f64,
    /// Within their inner faces.
    pub net_area: f64,
    /// From west to east, and then from south to north.
    pub rooms: Vec<Room>,
}

/// A space that walls and partitions enclose.
#[derive(Debug, Clone, PartialEq)]
pub struct Room {
    /// The point of the brief that names it.
    pub source: Option<Source>,
    /// Empty, for the caller to give.
    pub name: String,
    /// In square metres.
    pub area: f64,
    /// Where it has headroom: the outline, counter-clockwise, and then the holes.
    pub rings: Vec<Vec<Point2>>,
    /// Where there is room to write its name.
    pub label: Point2,
}

/// A straight flight of equal steps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Flight {
    /// The stair that it is.
    pub source: Source,
    /// The place among the storeys of the one that it starts on.
    pub storey: usize,
    /// The middle of its foot.
    pub foot: Point,
    /// The way up in plan.
    pub direction: Vector,
    /// In metres.
    pub width: f64,
    /// How many steps it has.
    pub risers: usize,
    /// The height of each.
    pub riser: f64,
    /// The depth of each.
    pub going: f64,
}

/// An opening in its place.
#[derive(Debug, Clone, PartialEq)]
pub struct Hole {
    /// The opening that it is, or is a copy of.
    pub source: Source,
    /// How many storeys up it is from that, and its place in the row.
    pub copy: [usize; 2],
    /// What it is.
    pub kind: OpeningKind,
    /// Its place among the storeys, if there are any.
    pub storey: Option<usize>,
    /// Its middle, on the outer face.
    pub middle: Point,
    /// Out of that face.
    pub normal: Vector,
    /// Width and height.
    pub size: [f64; 2],
    /// How far behind its middle the cut starts and ends.
    pub depths: [f64; 2],
    /// That of its wall.
    pub thickness: f64,
    /// Whether it is in an outer wall or a roof.
    pub is_external: bool,
    /// Whether its sill is the floor.
    pub stands: bool,
}

/// What a fitting is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the names say it")]
pub enum FittingKind {
    Frame,
    Glass,
    Leaf,
}

/// A closed body that stands in an opening.
#[derive(Debug, Clone, PartialEq)]
pub struct Fitting {
    /// What it is.
    pub kind: FittingKind,
    /// Its shape.
    pub brep: Brep,
}

/// What a building element is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Role {
    GroundSlab,
    Slab,
    Wall,
    Roof,
    Partition,
    Stair,
    /// A body with no room in it.
    Solid,
    /// The air in the room that has this place on its storey.
    Space(usize),
}

/// One wall, slab, slope, stair or room.
#[derive(Debug, Clone, PartialEq)]
pub struct Element {
    /// What it is.
    pub role: Role,
    /// The part of the scene that made it.
    pub source: Source,
    /// Its place among the storeys; 0 if there are none.
    pub storey: usize,
    /// In metres; 0 for a stair or a room.
    pub thickness: f64,
    /// The outer face of a flat wall or roof, or the middle of a partition.
    pub plane: Option<Plane>,
    /// Its shape before the openings are cut.
    pub brep: Brep,
    /// The places among the layout's holes of those that cut it, each with the volume that it takes.
    pub holes: Vec<(usize, f64)>,
}

/// What construction gives.
#[derive(Debug, Clone, Default)]
pub struct Constructed {
    /// The material, as one closed body.
    pub brep: Brep,
    /// Its storeys, rooms, stairs and openings.
    pub layout: Layout,
    /// The parts of the brief that are in this building, whether or not they could be built.
    pub used: Vec<Source>,
    /// What was built other than asked.
    pub warnings: Vec<Problem>,
}

/// Constructs the closed body `mass`, or says why it must stay solid.
pub fn construct(mass: &Brep, brief: &Brief) -> Result<Constructed, Problem> {
    for nudge in NUDGES {
        let Thicknesses { wall, roof, floor, eaves } = brief.sizes;
        let sizes = Thicknesses { wall: wall + nudge, roof: roof + 1.7 * nudge, floor: floor + 0.6 * nudge, eaves };
        let mut brief = std::borrow::Cow::Borrowed(brief);
        if nudge > 0.0 {
            brief.to_mut().partitions.iter_mut().for_each(|partition| partition.thickness += nudge);
            brief.to_mut().stairs.iter_mut().for_each(|stair| stair.width += 1.3 * nudge);
            brief
                .to_mut()
                .openings
                .iter_mut()
                .for_each(|opening| opening.size = opening.size.map(|size| size + 0.9 * nudge));
        }
        let mut site = Site::new(mass, &brief, sizes, false)?;
        let Some((material, is_hollow)) = site.material(&brief) else { continue };
        if !is_hollow {
            let (wall, roof) = (brief.sizes.wall, brief.sizes.roof);
            site.warnings.push(
                site.problem(format!("stays solid, as walls of {wall} m and a roof of {roof} m leave no room in it")),
            );
        }
        let (brep, used, warnings) =
            (shifted(material, site.origin), std::mem::take(&mut site.used), std::mem::take(&mut site.warnings));
        return Ok(Constructed { brep, layout: layout(site, mass), used, warnings });
    }
    Err(problem_of(mass, Vector::zeros(), "could not be made hollow, so it stays solid; change a thickness slightly"))
}

/// The same building as elements, whose storeys and holes are those of the layout that comes with them.
pub fn elements(mass: &Brep, brief: &Brief) -> Result<(Vec<Element>, Layout), Problem> {
    let mut site = Site::new(mass, brief, brief.sizes, true)?;
    Ok((site.elements(brief), layout(site, mass)))
}

fn layout(site: Site, mass: &Brep) -> Layout {
    let Site { origin, mut storeys, mut flights, holes, .. } = site;
    for storey in &mut storeys {
        storey.level += origin.z;
        let points = storey.rooms.iter_mut().flat_map(|room| room.rings.iter_mut().flatten().chain([&mut room.label]));
        points.for_each(|point| *point += origin.xy());
    }
    flights.iter_mut().for_each(|flight| flight.foot += origin);
    let holes = holes.into_iter().map(|(hole, _)| Hole { middle: hole.middle + origin, ..hole }).collect();
    Layout { gross_volume: mass.volume(), storeys, flights, holes }
}
