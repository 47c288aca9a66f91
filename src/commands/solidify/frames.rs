//! Sorts the edges of an input into frames, so that buildings which touch are solidified apart.

use geometry::{Brep, linework::separate_frames};
use scene::{Evaluator, Model, Scene, parts::Wireframe};

/// A tetrahedron has this many edges, and no solid has fewer.
const FEWEST_EDGES: usize = 6;

/// The frames of some `wireframes` and of the bodies in `model`.
///
/// A drawing, a named building and each of several solids are frames of their own. All else is one frame, the first.
pub fn of(wireframes: Vec<Wireframe>, model: &Model) -> Vec<Wireframe> {
    let (mut apart, loose): (Vec<_>, Vec<_>) =
        wireframes.into_iter().partition(|frame| frame.drawing || frame.building.is_some());
    let mut loose = loose.into_iter();
    let mut common = loose.next().unwrap_or_default();
    loose.for_each(|other| common.add_edges(&other.vertices, &other.edges));

    let separated: Vec<_> = model.bodies.iter().map(|body| body.sharp.separate_solids()).collect();
    let has_several = separated.iter().map(|(solids, _)| solids.len()).sum::<usize>() > 1;
    for (body, (solids, rest)) in model.bodies.iter().zip(&separated) {
        let frame_of = |brep: &Brep| {
            let mut frame = Wireframe::default();
            (frame.name, frame.building) = (Some(body.name.clone()), body.building.clone());
            frame.add_edges_of(brep);
            frame
        };
        match (has_several && rest.faces.is_empty(), &body.building) {
            (true, _) => apart.extend(solids.iter().map(frame_of)),
            (false, Some(_)) => apart.push(frame_of(&body.sharp)),
            (false, None) if has_several => {
                apart.extend(solids.iter().map(frame_of));
                common.add_edges_of(rest);
            }
            (false, None) => common.add_edges_of(&body.sharp),
        }
    }
    (!common.edges.is_empty() || apart.is_empty()).then_some(common).into_iter().chain(apart).collect()
}

/// The objects of `frame` that are solids by themselves, and then the rest of it; none unless there are several.
pub fn solid_objects(frame: &Wireframe) -> Option<Vec<Wireframe>> {
    let (objects, scraps): (Vec<_>, Vec<_>) =
        separate_frames(&frame.vertices, &frame.edges).into_iter().partition(|edges| edges.len() >= FEWEST_EDGES);
    if objects.len() < 2 {
        return None;
    }
    let mut scene = Scene::default();
    scene.wireframes = objects.iter().map(|edges| frame.excerpt(edges)).collect();
    let model = Evaluator::default().evaluate(&scene);
    let (mut solids, mut rest) = (Vec::new(), scraps.concat());
    for ((object, edges), body) in scene.wireframes.into_iter().zip(objects).zip(&model.bodies) {
        if body.search.as_ref().is_some_and(|search| search.solutions > 0) {
            solids.push(object)
        } else {
            rest.extend(edges)
        }
    }
    let rest = (!rest.is_empty()).then(|| frame.excerpt(&rest));
    (solids.len() > 1).then(|| solids.into_iter().chain(rest).collect())
}
