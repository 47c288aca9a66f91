//! The orbit camera.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use bevy::{
    camera::ScalingMode, core_pipeline::tonemapping::Tonemapping, ecs::system::SystemParam,
    light::cluster::ClusterConfig, prelude::*, render::view::NoIndirectDrawing,
};
use bevy_panorbit_camera::PanOrbitCamera;
use controls::{Covered, Device, Lens, Request, User, Viewpoint, Walk};
use geometry::{Bounds, Frame, Point, Point2, Vector};
use model::{Built, Document, OpenFile};
use scene::drawing::View;
use tracking::Tracking;

use crate::{
    Cutaway, ViewSettings,
    space::{Space, upright},
};

/// The vertical field of view, in radians. A long lens suits a model.
const FIELD: f32 = 0.6;

/// The same for someone who walks through, and how far ahead they look, in metres.
const WALKING: (f32, f32) = (1.15, 6.0);
/// The pitch at which all three axes appear equally long.
const ISOMETRIC_PITCH: f32 = 0.615_479_7;

/// In a parallel view the eye is this many orbit radii from the focus, so that nothing is behind it.
pub(crate) const PARALLEL_DISTANCE: f32 = 20.0;

/// When presenting, the view starts to orbit after this many seconds without work, at this many radians a second.
const IDLE_AFTER: f64 = 8.0;
const IDLE_ORBIT: f32 = 0.08;

pub(crate) fn spawn(mut commands: Commands) {
    let (focus, radius, yaw, pitch) = (Vec3::Y * 1.5, 30.0, 0.55, 0.45);
    let orbit = PanOrbitCamera {
        focus,
        target_focus: focus,
        radius: Some(radius),
        yaw: Some(yaw),
        pitch: Some(pitch),
        button_orbit: MouseButton::Right,
        button_pan: MouseButton::Right,
        modifier_pan: Some(KeyCode::ShiftLeft),
        zoom_lower_limit: 0.05,
        zoom_upper_limit: Some(1e6),
        zoom_sensitivity: 0.6,
        ..default()
    };
    commands.spawn((Camera3d::default(), Tonemapping::None, ClusterConfig::Single, NoIndirectDrawing, orbit));
}

/// The camera, and what it takes to aim it.
#[derive(SystemParam)]
pub(crate) struct Rig<'w, 's> {
    orbit: Single<'w, 's, &'static mut PanOrbitCamera>,
    space: ResMut<'w, Space>,
    settings: ResMut<'w, ViewSettings>,
    viewpoint: Res<'w, Viewpoint>,
    walk: Res<'w, Walk>,
}

impl Rig<'_, '_> {
    fn turn_to(&mut self, yaw: f32, pitch: f32) {
        // The shorter way round.
        self.orbit.target_yaw += (yaw - self.orbit.target_yaw + PI).rem_euclid(TAU) - PI;
        self.orbit.target_pitch = pitch;
    }

    fn frame(&mut self, bounds: Bounds) {
        if self.space.set_if_neq(Space::around(&bounds.center())) || !self.orbit.initialized {
            self.orbit.focus = self.space.to_bevy(&bounds.center());
        }
        self.orbit.target_focus = self.space.to_bevy(&bounds.center());
        let reach = bounds.size().norm() as f32 / 2.0;
        self.orbit.target_radius =
            if reach > 1e-6 { reach * 1.15 / (FIELD / 2.0).sin() } else { self.orbit.target_radius.min(15.0) };
        // On its first frame the camera takes its targets from where it is.
        self.orbit.radius = self.orbit.radius.filter(|_| self.orbit.initialized).or(Some(self.orbit.target_radius));
        self.orbit.force_update = true;
    }

    fn look(&mut self, view: View) {
        match view {
            View::Iso => self.turn_to(FRAC_PI_4, ISOMETRIC_PITCH),
            View::Plan => self.turn_to(0.0, FRAC_PI_2),
            View::South => self.turn_to(0.0, 0.0),
            View::East => self.turn_to(FRAC_PI_2, 0.0),
            View::North => self.turn_to(PI, 0.0),
            View::West => self.turn_to(-FRAC_PI_2, 0.0),
            View::Direction(back) => self.look_from(upright(&back)),
            View::Perspective { eye, target, .. } => self.look_from(upright(&(eye - target))),
        }
    }

    fn look_from(&mut self, back: Vec3) {
        self.turn_to(back.x.atan2(back.z), back.y.atan2(back.xz().length()));
    }

    fn toggle_cutaway(&mut self) {
        let back = -self.viewpoint.forward();
        let normal = Vector::ith(back.iamax(), back[back.iamax()].signum());
        self.settings.cutaway = self.settings.cutaway.is_none().then_some(Cutaway { normal, share: 0.5 });
    }
}

pub(crate) fn obey(mut requests: MessageReader<Request>, mut rig: Rig, document: Document, hand: User, built: Built) {
    for request in requests.read() {
        match *request {
            Request::Look(view) => rig.look(view),
            Request::Show(bounds) => rig.frame(bounds.grown(1.0)),
            Request::Frame => {
                let selected = around_selection(&document, &built, &hand);
                selected.or_else(|| everything(&document, &built)).into_iter().for_each(|bounds| rig.frame(bounds));
            }
            Request::Orbit(by) => {
                rig.orbit.target_yaw += by.x as f32;
                rig.orbit.target_pitch += by.y as f32;
                rig.orbit.target_radius *= by.z.exp() as f32;
            }
            Request::ToggleParallel => rig.settings.parallel ^= true,
            Request::TogglePresenting => rig.settings.presenting ^= true,
            Request::ToggleCutaway => rig.toggle_cutaway(),
            _ => {}
        }
    }
}

/// The box around the selection's handles, with room to work, and around the faces that it makes.
fn around_selection(document: &Document, built: &Built, hand: &User) -> Option<Bounds> {
    let handles = controls::extent(document, &hand.selection)?.grown(2.0);
    let corners = built.faces_under(&hand.selection).into_iter().flat_map(|faces| faces.corners);
    Bounds::around(corners.map(|(point, _)| point).chain([handles.min, handles.max]))
}

fn everything(document: &Document, built: &Built) -> Option<Bounds> {
    Bounds::around_all(built.bounds().into_iter().chain(crate::underlays::bounds(document)))
        .or_else(|| controls::extent(document, &document.ids().collect::<Vec<_>>()))
}

/// What the camera has already answered.
#[derive(Default)]
pub(crate) struct Attention {
    arrival: u64,
    revision: u64,
    disc: Vector,
    last_work: f64,
}

/// Frames a file when it arrives, follows the gamepad's disc, and orbits an idle presentation.
pub(crate) fn keep_in_view(
    mut rig: Rig,
    mut seen: Local<Attention>,
    (document, built, file): (Document, Built, Res<OpenFile>),
    hand: User,
    time: Res<Time>,
) {
    if seen.arrival != file.arrival() && built.has_reached(file.arrival()) {
        seen.arrival = file.arrival();
        everything(&document, &built).into_iter().for_each(|bounds| rig.frame(bounds));
    }
    let disc = hand.disc.map_or(seen.disc, |disc| disc.translation.vector);
    let has_walked = (disc - seen.disc).norm() > 20.0 * rig.viewpoint.pixel_size(&rig.viewpoint.focus);
    if has_walked || seen.revision != document.revision() {
        (seen.disc, seen.revision, seen.last_work) = (disc, document.revision(), time.elapsed_secs_f64());
        if hand.device == Device::Gamepad {
            let away = rig.space.to_bevy(&disc.into()) - rig.orbit.target_focus;
            let slack = away.clamp_length_max(rig.orbit.target_radius * FIELD * 0.4);
            rig.orbit.target_focus += away - slack;
        }
    }
    if rig.settings.presenting && hand.storey.is_none() && time.elapsed_secs_f64() - seen.last_work > IDLE_AFTER {
        rig.orbit.target_yaw += IDLE_ORBIT * time.delta_secs();
    }
}

/// While presenting, the eye is where a second tracked body is, and looks at the focus.
pub(crate) fn follow_viewer(mut rig: Rig, tracking: Res<Tracking>) {
    let Some(eye) = tracking.studio().viewer_at(tracking.hub().time()).filter(|_| rig.settings.presenting) else {
        return;
    };
    let back = rig.space.to_bevy(&eye) - rig.orbit.target_focus;
    rig.look_from(back);
    rig.orbit.target_radius = back.length();
}

/// Puts the eye where a walker's is, and back where it was when the walk ends.
pub(crate) fn follow_walker(mut rig: Rig, mut before: Local<Option<(Vec3, f32, f32, f32)>>) {
    let pose = match rig.walk.0 {
        Some(walker) => {
            before.get_or_insert((
                rig.orbit.target_focus,
                rig.orbit.target_radius,
                rig.orbit.target_yaw,
                rig.orbit.target_pitch,
            ));
            let focus = rig.space.to_bevy(&(walker.eye + walker.forward() * f64::from(WALKING.1)));
            Some((focus, WALKING.1, walker.look.x as f32, -walker.look.y as f32))
        }
        None => before.take(),
    };
    if let Some((focus, radius, yaw, pitch)) = pose {
        let orbit = &mut *rig.orbit;
        (orbit.target_focus, orbit.target_radius, orbit.target_yaw, orbit.target_pitch) = (focus, radius, yaw, pitch);
        (orbit.focus, orbit.radius, orbit.yaw, orbit.pitch, orbit.force_update) =
            (focus, Some(radius), Some(yaw), Some(pitch), true);
    }
}

/// Sets the projection, and which mouse gestures reach the camera. The isometric grid fixes the direction of view.
pub(crate) fn set_lens(
    mut rig: Rig,
    mut projection: Single<&mut Projection, With<PanOrbitCamera>>,
    hand: User,
    covered: Res<Covered>,
    window: Single<&Window>,
    buttons: Res<ButtonInput<MouseButton>>,
) {
    let is_walking = rig.walk.0.is_some();
    let is_isometric = hand.is_isometric() && !is_walking;
    if is_isometric {
        rig.look(View::Iso);
        (rig.orbit.yaw, rig.orbit.pitch) = (Some(rig.orbit.target_yaw), Some(rig.orbit.target_pitch));
    }
    let pans_alone = is_isometric || buttons.pressed(MouseButton::Middle);
    rig.orbit.button_pan = if buttons.pressed(MouseButton::Middle) { MouseButton::Middle } else { MouseButton::Right };
    rig.orbit.button_orbit = if is_isometric { MouseButton::Forward } else { MouseButton::Right };
    rig.orbit.modifier_pan = (!pans_alone).then_some(KeyCode::ShiftLeft);
    if !buttons.any_pressed([MouseButton::Right, MouseButton::Middle]) {
        rig.orbit.enabled = !is_walking && window.cursor_position().is_some_and(|pixel| !covered.covers(pixel));
    }

    let radius = rig.orbit.radius.unwrap_or(rig.orbit.target_radius);
    let wanted = if is_isometric || (rig.settings.parallel && !is_walking) {
        let scaling_mode = ScalingMode::FixedVertical { viewport_height: 2.0 * (FIELD / 2.0).tan() };
        let far = 2.0 * PARALLEL_DISTANCE * radius;
        Projection::Orthographic(OrthographicProjection {
            scaling_mode,
            far,
            scale: radius,
            ..OrthographicProjection::default_3d()
        })
    } else {
        Projection::Perspective(PerspectiveProjection {
            fov: if is_walking { WALKING.0 } else { FIELD },
            near: radius / 500.0,
            far: radius * 1000.0,
            ..default()
        })
    };
    if std::mem::discriminant(&wanted) != std::mem::discriminant(&**projection) || wanted.far() != projection.far() {
        **projection = wanted;
        rig.orbit.force_update = true;
    }
}

/// Tells the tools where the camera is.
pub(crate) fn publish(
    camera: Single<(&PanOrbitCamera, &Projection)>,
    window: Single<&Window>,
    space: Res<Space>,
    mut viewpoint: ResMut<Viewpoint>,
) {
    let (orbit, projection) = *camera;
    let [yaw, pitch, radius] = [orbit.yaw, orbit.pitch, orbit.radius].map(|value| f64::from(value.unwrap_or(1.0)));
    let (right, back) = (
        Vector::new(yaw.cos(), yaw.sin(), 0.0),
        Vector::new(yaw.sin() * pitch.cos(), -yaw.cos() * pitch.cos(), pitch.sin()),
    );
    let center = Point2::new(window.width().into(), window.height().max(1.0).into()) / 2.0;
    let field = if let Projection::Perspective(lens) = projection { lens.fov } else { FIELD };
    let focal = center.y / f64::from(field / 2.0).tan();
    let (lens, distance) = match projection {
        Projection::Orthographic(_) => (Lens::Parallel(focal / radius), radius * f64::from(PARALLEL_DISTANCE)),
        _ => (Lens::Perspective(focal), radius),
    };
    let focus: Point = space.to_scene(orbit.focus);
    viewpoint.set_if_neq(Viewpoint {
        eye: focus + back * distance,
        focus,
        frame: Frame { right, up: back.cross(&right) },
        center,
        lens,
    });
}
