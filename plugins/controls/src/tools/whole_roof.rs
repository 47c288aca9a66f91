//! A whole roof on a loop of walls, in one press.

use geometry::{Point, Vector, outline::Outline};
use model::{Document, ItemId, Items, Part, Patch};
use scene::{
    Scene,
    enclosure::{self, LoopWall},
    parts::{
        Element, Group, Material, Node, Roof,
        roof::{HIGHEST, PITCHES, SHAPES, Shape},
    },
};

use super::{About, Family, Stroke, Tool, stroke::CHEST_HEIGHT};
use crate::{Addition, Device, Hand, NumberField, Quantity, context::ToolContext, field::bearing_of, roofs};

/// An element is a wall if its normal rises or falls by less than this.
const UPRIGHT: f64 = 0.25;

/// How far away the nearest wall may be, in metres.
const REACH: f64 = 30.0;

/// The lowest walls that a disc gives, in metres.
const LOWEST_EAVES: f64 = 0.5;

/// How far an annex is let into the house that closes it, in metres.
const LET_IN: f64 = 0.2;

#[derive(Default)]
pub(crate) struct WholeRoof {
    /// The place of its shape among [`SHAPES`].
    shape: usize,
    /// The loop of the walls that were last aimed at, and the revision and the model that it is of.
    found: Option<((u64, u64, ItemId), Option<Loop>)>,
    /// The wall that is aimed at, and the roof that it would get.
    aimed: Option<(ItemId, Roof)>,
}

struct Loop {
    rings: Vec<Vec<LoopWall>>,
    /// The items of the walls that were tried. One more, with no item, may close an annex.
    walls: Vec<ItemId>,
    /// The faces that roof it now.
    old_roof: Vec<ItemId>,
}

fn is_wall(element: &Element) -> bool {
    element.unit_normal().z.abs() < UPRIGHT
}

/// The walls that may be taken hold of, in no order.
fn walls<'a>(document: &'a Document) -> impl Iterator<Item = (ItemId, &'a Element)> {
    let elements = document
        .all()
        .filter_map(|(id, item)| if let Part::Element(element) = &item.part { Some((id, element)) } else { None });
    elements.filter(|(id, element)| is_wall(element) && document.is_free(*id))
}

/// The wall of the building that `point` is over, or else the nearest.
fn wall_at(context: &ToolContext, point: Point) -> Option<ItemId> {
    let down = geometry::Ray { origin: point + Vector::z() * HIGHEST, direction: -Vector::z() };
    let roofed = context.face(&down).and_then(|spot| spot.item).filter(|&id| context.document.roof_over(id).is_some());
    let gaps = walls(context.document).map(|(id, wall)| ((wall.position - point).xy().norm().to_bits(), id));
    roofed.or_else(|| gaps.filter(|(gap, _)| f64::from_bits(*gap) <= REACH).min().map(|(_, id)| id))
}

impl Loop {
    fn through(context: &ToolContext, picked: ItemId) -> Option<Self> {
        let document = context.document;
        let all =
            Vec::from_iter(context.built.set_of(picked).into_iter().filter_map(|id| Some((id, document.element(id)?))));
        // The walls of a dormer or a chimney stand well above the rest.
        let level = document.element(picked)?.position.z + CHEST_HEIGHT;
        let (ids, mut given): (Vec<ItemId>, Vec<Element>) = all
            .iter()
            .filter(|(_, wall)| is_wall(wall) && wall.position.z <= level)
            .map(|(id, wall)| (*id, (*wall).clone()))
            .unzip();
        let place = ids.iter().position(|&id| id == picked)?;
        let rings = enclosure::find(&given, place).or_else(|| {
            given.push(back_wall(document, &given)?);
            enclosure::find(&given, place)
        })?;
        let walls = Vec::from_iter(rings[0].iter().map(|wall| wall.element.clone()));
        let outline = Outline(vec![Group::roofed(vec![walls], Roof::default()).corners().into_iter().next()?]);
        let is_in_roof = |id: ItemId| {
            document.subtree(document.root(id)).iter().filter_map(|&id| document.element(id)).all(|face| !is_wall(face))
        };
        let old_roof =
            all.iter().filter(|(id, face)| is_in_roof(*id) && outline.holds(&face.position.xy())).map(|(id, _)| *id);
        Some(Self { old_roof: old_roof.collect(), rings, walls: ids })
    }

    fn group(&self, roof: Roof) -> Group {
        let unnamed = |wall: &LoopWall| {
            let mut element = wall.element.clone();
            element.building = None;
            element
        };
        Group::roofed(self.rings.iter().map(|ring| ring.iter().map(unnamed).collect()).collect(), roof)
    }

    /// The patch that puts `group` in the place of the walls and their old roof, and the group's id.
    ///
    /// Items are listed by their ids, so the walls must get new ones to be in order.
    fn replaced_by(&self, document: &Document, group: Group) -> (Patch, Vec<ItemId>) {
        let (mut patch, mut scene) = (Patch::default(), Scene::default());
        scene.elements.push(Node::Group(group));
        let roots = patch.add_parts(document, &mut scene);
        let is_element =
            |item: &Option<model::Item>| matches!(item.as_ref().map(|item| &item.part), Some(Part::Element(_)));
        let new = Vec::from_iter(patch.items.iter().filter(|(_, item)| is_element(item)).map(|(&id, _)| id));
        let mut pairs = Vec::from_iter(self.rings.iter().flatten().zip(new));
        pairs.sort_by_key(|(wall, _)| wall.is_own);
        for (wall, new) in pairs {
            let Some((&old, before)) = self.walls.get(wall.origin).and_then(|id| Some((id, document.element(*id)?)))
            else {
                continue;
            };
            patch.remove(old).items.get_mut(&new).into_iter().flatten().for_each(|item| item.look = document.look(old));
            for id in document.openings_in(old) {
                let Some(Part::Opening { opening, .. }) = document.part(id) else { continue };
                let mut opening = opening.clone();
                if wall.is_own {
                    opening.offset[0] *= before.normal.dot(&wall.element.normal).signum();
                } else {
                    opening =
                        opening.moved_to(opening.place(Some(before)).0, wall.element.normal, Some((0, &wall.element)));
                }
                patch.set_part(document, id, Part::Opening { opening, wall: Some(new) });
            }
        }
        self.old_roof.iter().for_each(|&id| _ = patch.remove(id));
        (patch, roots)
    }
}

/// The wall that closes an annex: the nearest one under a roof that all of `annex` stands before, seen from inside.
fn back_wall(document: &Document, annex: &[Element]) -> Option<Element> {
    let middle = Point::from(annex.iter().map(|wall| wall.position.coords).sum::<Vector>() / annex.len() as f64);
    let is_behind = |wall: &Element| annex.iter().all(|own| (own.position - wall.position).dot(&wall.normal) > 0.0);
    let hosts = walls(document)
        .filter(|(id, wall)| wall.curve.is_none() && is_behind(wall) && document.roof_over(*id).is_some());
    let gaps = hosts.map(|(id, wall)| ((wall.position - middle).norm().to_bits(), id, wall));
    let (_, _, host) = gaps.filter(|(gap, ..)| f64::from_bits(*gap) <= REACH).min_by_key(|(gap, id, _)| (*gap, *id))?;
    let normal = host.unit_normal();
    Some(Element::flat(middle - normal * (normal.dot(&(middle - host.position)) + LET_IN), -normal))
}

impl WholeRoof {
    /// Shows the roof over the building of `wall`, as `adjust` changes it.
    fn aim(&mut self, context: &mut ToolContext, wall: Option<ItemId>, adjust: impl FnOnce(&mut Roof)) {
        self.aimed = None;
        let (Some(wall), document) = (wall, context.document) else { return };
        let before = document.roof_over(wall);
        let mut roof = before.map_or_else(Roof::default, |(_, roof)| roof);
        if before.is_none() {
            let key = (
                document.revision(),
                context.built.generation(),
                context.built.set_of(wall).first().copied().unwrap_or(wall),
            );
            let has_wall =
                |found: &Loop| found.rings.iter().flatten().any(|own| found.walls.get(own.origin) == Some(&wall));
            self.found.take_if(|(known, found)| *known != key || found.as_ref().is_some_and(|found| !has_wall(found)));
            self.found.get_or_insert_with(|| (key, Loop::through(context, wall)));
            roof.height = usual_eaves(context, wall);
        }
        let was_flat = !roof.slopes();
        (roof.shape, roof.rise) = (SHAPES[self.shape].0, roof.rise.filter(|_| roof.shape == SHAPES[self.shape].0));
        if was_flat {
            // One slope over the whole depth would tower at the usual pitch, and a mansard would lose its knee.
            roof.pitch = if matches!(roof.shape, Shape::Shed | Shape::Mansard) { 15.0 } else { Roof::default().pitch };
        }
        adjust(&mut roof);
        if was_flat && roof.slopes() && roof.material == Material::default() {
            roof.material = Material::Tile;
        }
        let group = match (before, &self.found) {
            (Some((root, _)), _) => document.node(root, &mut Vec::new()),
            (None, Some((_, Some(found)))) => Some(Node::Group(found.group(roof))),
            (None, _) => None,
        };
        let Some(Node::Group(mut group)) = group else {
            return context.hand.preview.readout = Some("No closed loop of walls".into());
        };
        group.roof = Some(roof);
        let pitch = if roof.slopes() { format!(", {}°", (roof.pitch * 10.0).round() / 10.0) } else { String::new() };
        context.hand.preview.readout = Some(format!("eaves {}{pitch}", context.hand.units.length(roof.height)));
        context.hand.preview.addition = Some(Addition::Node(Node::Group(group)));
        self.aimed = Some((wall, roof));
    }
}

/// The eaves that a closed building has, or else those of one storey on what the wall stands on.
fn usual_eaves(context: &ToolContext, wall: ItemId) -> f64 {
    let closed = context.built.mass_of(wall).map(|mass| &mass.brep).filter(|brep| brep.is_closed());
    let tops = closed.into_iter().flat_map(|brep| {
        let roofs = brep.faces.iter().filter(|face| brep.normal(face).is_some_and(|normal| normal.z > UPRIGHT));
        roofs.flat_map(|face| &face.outer).map(|&corner| brep.vertices[corner].z)
    });
    let storey =
        context.document.element(wall).map_or(0.0, |wall| context.hand.rounded(wall.position.z) + CHEST_HEIGHT);
    tops.reduce(f64::min).filter(|&top| top >= LOWEST_EAVES).unwrap_or(storey.max(Roof::default().height)).min(HIGHEST)
}

impl Tool for WholeRoof {
    fn about(&self, _: Device) -> About {
        let hint = "Click a loop of walls. Afterwards drag a wall or a slope, and flip a wall for a gable.";
        About {
            button_hint: "roofs at the disc's height and tilt",
            ..About::new("whole-roof", "roof it", "Shift+R", Family::Plans, hint)
        }
    }

    /// A level disc asks for a flat roof. One that is held upright, as for a wall, leaves the pitch alone.
    fn aim_disc(&mut self, context: &mut ToolContext, position: Point, normal: Vector) {
        let tilt = bearing_of(&normal)[1];
        let (eaves, pitch) = (context.hand.rounded(position.z), context.hand.in_steps(tilt.min(180.0 - tilt), 5.0));
        let wall = wall_at(context, position);
        self.aim(context, wall, |roof| {
            roof.height = (eaves - roof.base).clamp(LOWEST_EAVES, HIGHEST);
            if pitch < *PITCHES.start() && roof.slopes() {
                roof.shape = Shape::Flat;
            } else if (*PITCHES.start()..=75.0).contains(&pitch) {
                roof.pitch = pitch;
            }
        });
    }

    fn aim_stroke(&mut self, context: &mut ToolContext, stroke: &Stroke) {
        let document = context.document;
        let is_picked = |&id: &ItemId| document.is_free(id) && document.element(id).is_some_and(is_wall);
        let wall = stroke.start.item.filter(is_picked).or_else(|| wall_at(context, stroke.start.point));
        self.aim(context, wall, |_| {});
    }

    fn may_grab(&self, _: &Part) -> bool {
        false
    }

    fn place(&mut self, context: &mut ToolContext) {
        let (document, Some((wall, roof))) = (context.document, self.aimed.take()) else {
            return context.notices.warn("These walls make no closed loop yet: add the one that is missing");
        };
        let (patch, selection) = match (document.roof_over(wall), self.found.take()) {
            (Some((root, _)), _) => (roofs::with_roof(document, root, |own| *own = roof), vec![root]),
            (None, Some((_, Some(found)))) => {
                let mut group = found.group(roof);
                group.building = document.building(wall).map(str::to_owned);
                found.replaced_by(document, group)
            }
            (None, _) => return,
        };
        context.commit("roof", patch);
        (context.hand.selection, context.hand.preview) = (selection, Default::default());
    }

    fn reads_model(&self) -> bool {
        true
    }

    fn field(&self, _: &Hand) -> NumberField {
        NumberField::choice(Quantity::OfTool, "Next roof", self.shape, SHAPES.map(|(_, name)| name).to_vec())
    }

    fn set_field(&mut self, value: f64) {
        self.shape = (value as usize).min(SHAPES.len() - 1);
    }
}
