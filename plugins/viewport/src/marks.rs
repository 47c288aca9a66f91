//! What is drawn anew each frame: elements, vertices, problems, the disc, and the line in hand.

use bevy::{ecs::system::SystemParam, prelude::*};
use controls::{Addition, Device, Hand, Toolbox, Usage, User, Viewpoint, Walk};
use geometry::{Point, Vector};
use model::{Document, Guest, ItemId, Items, Part, Problems};
use scene::parts::{Node, elements::leaves};

use crate::{
    Section, ViewSettings,
    palette::{ACCENT, INK, SNAPPED, WARNING, tint},
    picture::Pictures,
    space::{Space, upright},
};

/// Of more elements, vertices or problem marks than this, only those nearest to the middle of the view are drawn.
const MOST_MARKS: usize = 400;

/// Marks that faces hide.
#[derive(Default, Reflect, GizmoConfigGroup)]
#[reflect(no_auto_register)]
pub(crate) struct Seen;

/// Marks that show through faces.
#[derive(Default, Reflect, GizmoConfigGroup)]
#[reflect(no_auto_register)]
pub(crate) struct Through;

pub(crate) fn configure(mut store: ResMut<GizmoConfigStore>) {
    store.config_mut::<Seen>().0.depth_bias = -0.003;
    store.config_mut::<Through>().0.depth_bias = -1.0;
}

#[derive(SystemParam)]
pub(crate) struct Pen<'w, 's> {
    seen: Gizmos<'w, 's, Seen>,
    through: Gizmos<'w, 's, Through>,
    space: Res<'w, Space>,
    viewpoint: Res<'w, Viewpoint>,
}

impl Pen<'_, '_> {
    /// A line, or for equal ends a ring, that shows through faces.
    fn line(&mut self, [from, to]: [Point; 2], colour: Color) {
        if from == to {
            return self.ring(&from, &self.viewpoint.forward(), 7.0, colour);
        }
        self.through.line(self.space.to_bevy(&from), self.space.to_bevy(&to), colour);
    }

    fn path(&mut self, points: impl IntoIterator<Item = Point>, colour: Color) {
        self.through.linestrip(points.into_iter().map(|point| self.space.to_bevy(&point)), colour);
    }

    fn lying(&self, center: &Point, normal: &Vector) -> (Isometry3d, f32) {
        let pose = Isometry3d::new(self.space.to_bevy(center), Quat::from_rotation_arc(Vec3::Z, upright(normal)));
        (pose, self.viewpoint.pixel_size(center).max(0.0) as f32)
    }

    fn ring(&mut self, center: &Point, normal: &Vector, pixels: f32, colour: Color) {
        let (pose, pixel) = self.lying(center, normal);
        self.through.circle(pose, pixels * pixel, colour);
    }

    /// A small disc with its normal.
    fn element(&mut self, center: &Point, normal: &Vector, colour: Color) {
        let (pose, pixel) = self.lying(center, normal);
        for radius in [1.0, 3.0, 5.0, 7.0] {
            self.seen.circle(pose, radius * pixel, colour).resolution(16);
        }
        self.seen.line(pose.translation.into(), pose * (Vec3::Z * 22.0 * pixel), colour);
    }

    fn dot(&mut self, center: &Point, colour: Color) {
        let (pose, pixel) = self.lying(center, &self.viewpoint.forward());
        self.seen.circle(pose, 2.2 * pixel, colour).resolution(8);
    }

    fn nearest<T>(&self, things: impl Iterator<Item = T>, position: impl Fn(&T) -> Point) -> Vec<T> {
        let mut things: Vec<T> = things.collect();
        if things.len() > MOST_MARKS {
            let gap = |thing: &T| (position(thing) - self.viewpoint.focus).norm_squared();
            things.select_nth_unstable_by(MOST_MARKS, |a, b| gap(a).total_cmp(&gap(b)));
            things.truncate(MOST_MARKS);
        }
        things
    }
}

/// The elements and vertices that get marks. Finding them in a town takes too long for every frame.
#[derive(Default)]
pub(crate) struct Marked {
    elements: Vec<ItemId>,
    vertices: Vec<ItemId>,
    /// The document's arrangement, and the middle of the view, when they were found.
    found_for: Option<(u64, Point)>,
}

impl Marked {
    fn update(&mut self, document: &Document, pen: &Pen) {
        let focus = pen.viewpoint.focus;
        let is_all = self.elements.len().max(self.vertices.len()) < MOST_MARKS;
        let holds = |(arrangement, middle): (u64, Point)| {
            arrangement == document.arrangement()
                && (is_all || (middle - focus).norm() < 50.0 * pen.viewpoint.pixel_size(&focus))
        };
        if !self.found_for.is_some_and(holds) {
            let nearest = |all: &mut dyn Iterator<Item = (ItemId, Point)>| {
                pen.nearest(all, |(_, point)| *point).into_iter().map(|(id, _)| id).collect()
            };
            let mut elements = document.all().filter_map(|(id, _)| Some((id, document.element(id)?.position)));
            (self.elements, self.vertices) = (nearest(&mut elements), nearest(&mut document.wire_vertices()));
            self.found_for = Some((document.arrangement(), focus));
        }
    }
}

pub(crate) fn draw_document(
    mut pen: Pen,
    document: Document,
    hand: User,
    problems: Res<Problems>,
    (settings, section, walk, pictures): (Res<ViewSettings>, Res<Section>, Res<Walk>, Res<Pictures>),
    mut marked: Local<Marked>,
) {
    if walk.0.is_some() || pictures.is_busy() {
        return;
    }
    marked.update(&document, &pen);
    let is_selected = |id: ItemId| document.ancestry(id).any(|id| hand.selection.contains(&id));
    let is_cue = |id: ItemId| hand.preview.cues.iter().any(|(_, other)| *other == Some(id));
    for (id, element) in marked.elements.iter().filter_map(|&id| Some((id, document.element(id)?))) {
        let (colour, opacity) = match () {
            () if document.look(id).hidden || section.0.is_some_and(|cut| cut.distance(&element.position) > 0.0) => {
                continue;
            }
            () if is_cue(id) => (SNAPPED, 1.0),
            () if is_selected(id) => (ACCENT, 1.0),
            () => (INK, if settings.presenting || !document.is_free(id) { 0.3 } else { 0.75 }),
        };
        let (position, normal) = (element.position, element.unit_normal());
        if problems.turned.contains(&id) {
            // The stem shows the way that it is taken to face, and a faint one the way that it was placed.
            pen.element(&position, &-normal, tint(colour, opacity));
            pen.ring(&position, &normal, 11.0, tint(WARNING, 0.7));
            pen.line([position, position + normal * 22.0 * pen.viewpoint.pixel_size(&position)], tint(WARNING, 0.4));
        } else {
            pen.element(&position, &normal, tint(colour, opacity));
        }
        if colour != INK {
            pen.ring(&position, &normal, 7.0, tint(colour, 0.5));
        }
    }
    let vertices = marked.vertices.iter().filter(|id| document.is_free(**id));
    for (id, point) in vertices.filter_map(|&id| Some((id, document.wire_vertex(id)?))) {
        pen.dot(&point, tint(if hand.selection.contains(&id) { ACCENT } else { INK }, 1.0));
    }
    for part in hand.selection.iter().take(MOST_MARKS).filter_map(|&id| document.part(id)) {
        if let Part::Sweep(sweep) = part {
            sweep
                .rails
                .iter()
                .chain(&sweep.sections)
                .for_each(|polygon| pen.path(polygon.iter().copied(), tint(ACCENT, 0.35)));
        }
    }
    let marks = problems.all.iter().flat_map(|problem| &problem.marks);
    for &ends in pen.nearest(marks.chain(&problems.limited), |ends| ends[0]) {
        pen.line(ends, tint(WARNING, 1.0));
    }
}

pub(crate) fn draw_work_in_hand(mut pen: Pen, user: User, walk: Res<Walk>) {
    if walk.0.is_none() {
        draw_hand(&mut pen, &user, user.toolbox(), [ACCENT, SNAPPED]);
    }
}

/// A guest's disc keeps its colour when it snaps, since that tells whose it is.
pub(crate) fn draw_guests(mut pen: Pen, guests: Query<(&Guest, &Hand, &Toolbox)>) {
    guests.iter().for_each(|(guest, hand, toolbox)| draw_hand(&mut pen, hand, toolbox, [guest.colour; 2]));
}

fn draw_hand(pen: &mut Pen, hand: &Hand, toolbox: &Toolbox, [own, snapped]: [[u8; 3]; 2]) {
    let (accent, preview) = (tint(own, 1.0), &hand.preview);
    let is_isometric = toolbox.current().about(hand.device).usage == Usage::Grid;
    if let Some(disc) = hand.disc.filter(|_| hand.device != Device::Mouse && !is_isometric) {
        let (center, normal) = (Point::from(disc.translation.vector), disc * Vector::z());
        let colour = if preview.cues.is_empty() { accent } else { tint(snapped, 1.0) };
        [20.0, 21.5, 23.0].into_iter().for_each(|pixels| pen.ring(&center, &normal, pixels, colour));
        pen.line([center, center + normal * 46.0 * pen.viewpoint.pixel_size(&center)], colour);
        // A plumb line tells how far away the disc is, which perspective alone does not.
        let foot = Point::new(center.x, center.y, 0.0);
        pen.line([center, foot], colour.with_alpha(0.3));
        pen.ring(&foot, &Vector::z(), 6.0, colour.with_alpha(0.5));
    }
    if let Some(Addition::Node(node)) = &preview.addition
        && !matches!(node, Node::Group(group) if group.roof.is_some())
    {
        leaves(std::slice::from_ref(node))
            .into_iter()
            .for_each(|element| pen.element(&element.position, &element.unit_normal(), accent));
    }
    preview.line.into_iter().chain(preview.point.map(|point| [point; 2])).for_each(|ends| pen.line(ends, accent));
    if is_isometric && !hand.sketcher.path().is_empty() {
        pen.path(hand.sketcher.path().iter().copied().chain([hand.sketcher.cursor()]), tint(SNAPPED, 0.8));
    }
    for polygon in toolbox.current().lines() {
        polygon.iter().for_each(|point| pen.dot(point, accent));
        pen.path(polygon, accent);
    }
}

/// The tracked room, so that one sees what is within reach.
pub(crate) fn draw_room(mut pen: Pen, tracking: Res<tracking::Tracking>, settings: Res<ViewSettings>, user: User) {
    let studio = tracking.studio();
    let is_on_stage = settings.presenting && user.device == Device::Disc;
    if !studio.is_clutched() && !is_on_stage {
        return;
    }
    let [width, depth, height] = studio.profile().room;
    let corner = |bits: usize| {
        let side = |bit: usize| f64::from(u8::from(bits & bit != 0));
        studio.to_model(Point::new((side(1) - 0.5) * width, (side(2) - 0.5) * depth, side(4) * height))
    };
    for (from, bit) in (0..8).flat_map(|from| [1, 2, 4].map(|bit| (from, bit))).filter(|(from, bit)| from & bit == 0) {
        pen.line([corner(from), corner(from | bit)], tint(SNAPPED, 0.3));
    }
}
