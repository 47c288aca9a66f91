//! The building as it would be if the thing in hand were placed now.

use std::{
    collections::BTreeSet,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use geometry::{Point, Source, brep::Shaded};
use model::{Built, Document, Items, Job, Shapes, shown};
use rustc_hash::FxHashSet;
use scene::{Evaluator, items::Listing, parts::Node};

use crate::Addition;

/// Of a document with more items than this, only the buildings near the addition are tried.
const SMALL: usize = 300;

/// How near, in metres.
const REACH: f64 = 12.0;

/// A preview may come a frame late, so a frame waits only for one that took less than this last time.
const QUICK: Duration = Duration::from_millis(1);

/// Works out, off the frame, the faces and lines that an addition would bring.
#[derive(Default)]
pub struct Ghost {
    job: Job<(Vec<Shaded>, Duration)>,
    cost: Duration,
    /// It is kept, so that only the building with the addition is made again.
    evaluator: Arc<Mutex<Evaluator>>,
    asked: Option<(u64, Addition)>,
    has_vanished: bool,
}

impl Ghost {
    /// Whether an answer is still to come.
    pub fn is_busy(&self) -> bool {
        !self.job.is_idle()
    }

    /// How long the last answer took to work out.
    pub(crate) fn cost(&self) -> Duration {
        self.cost
    }

    /// Says what is in hand now.
    pub fn ask(&mut self, addition: Option<&Addition>, document: &Document, built: &Built) {
        let wanted = addition.map(|addition| (built.generation(), addition.clone()));
        if wanted == self.asked {
            return;
        }
        (self.asked, self.has_vanished) = (wanted, addition.is_none());
        let Some(addition) = addition.cloned() else { return };
        let ((listing, present), shared) = (surroundings(document, built, &addition), self.evaluator.clone());
        self.job.start(move || {
            let begun = Instant::now();
            // It is taken out, so that a panic leaves an empty one.
            let mut evaluator = shared.lock().map(|mut kept| std::mem::take(&mut *kept)).unwrap_or_default();
            let bodies = additions(&mut evaluator, Arc::unwrap_or_clone(listing), &present, addition);
            if let Ok(mut kept) = shared.lock() {
                *kept = evaluator;
            }
            (bodies, begun.elapsed())
        });
    }

    /// What to show from now on, if that has changed. With `may_wait`, a quick answer is waited for.
    pub fn news(&mut self, may_wait: bool) -> Option<Vec<Shaded>> {
        let answer = if may_wait && self.cost < QUICK { self.job.poll_within_frame() } else { self.job.poll() };
        let answer = answer.filter(|_| self.asked.is_some()).map(Result::unwrap_or_default);
        self.cost = answer.as_ref().map_or(self.cost, |(_, cost)| *cost);
        answer.map(|(bodies, _)| bodies).or(std::mem::take(&mut self.has_vanished).then(Vec::new))
    }
}

/// The parts that the addition may meet, and their present shapes.
fn surroundings(document: &Document, built: &Built, addition: &Addition) -> (Arc<Listing>, Vec<Arc<Shapes>>) {
    // Nothing trims walls under a roof, and they may stand in for what is there. The name of a room makes no faces.
    let is_roofed = matches!(addition, Addition::Node(Node::Group(group)) if group.roof.is_some());
    if is_roofed || matches!(addition, Addition::Part(model::Part::Room(_))) {
        return Default::default();
    }
    let Some(place) = addition.extent(document).filter(|_| document.ids().len() > SMALL) else {
        return (document.snapshot().clone(), built.buildings().cloned().collect());
    };
    let near = built.near(&place.grown(REACH));
    let present: Vec<Arc<Shapes>> = near.iter().filter_map(|&building| built.shapes_of(building)).cloned().collect();
    let masses = present.iter().flat_map(|shapes| &shapes.0).flat_map(|shape| &shape.solid.masses);
    let parts =
        masses.flat_map(|mass| built.parts_of(mass)).chain(near.iter().flat_map(|&building| built.items_of(building)));
    let roots: BTreeSet<_> = parts.filter(|&id| document.item(id).is_some()).map(|id| document.root(id)).collect();
    (Arc::new(Listing::of(document, roots, document.settings().clone())), present)
}

/// The faces that the addition would bring, and the lines that are not there yet.
fn additions(
    evaluator: &mut Evaluator,
    mut listing: Listing,
    present: &[Arc<Shapes>],
    addition: Addition,
) -> Vec<Shaded> {
    addition.add_to(&mut listing);
    if listing.scene.check().is_err() {
        return Vec::new();
    }
    let name = |ends: &[Point; 2]| {
        let mut ends = ends.map(|end| <[i64; 3]>::from(end.coords.map(|part| (part * 1e3).round() as i64)));
        ends.sort_unstable();
        ends
    };
    let present = present.iter().flat_map(|shapes| &shapes.0);
    let known: FxHashSet<_> =
        present.flat_map(|shape| shape.shaded.creases.iter().chain(&shape.shaded.open_edges)).map(name).collect();
    let is_new = |source: Source| source != Source::Floor && listing.numbering.own(source).is_none();
    let model = evaluator.evaluate(&listing.scene);
    let mut bodies = Vec::new();
    for body in model.bodies.iter().filter(|body| body.brep.faces.iter().any(|face| is_new(face.source))) {
        let mut shaded = shown(body.brep.shade(), body.view_box);
        shaded.creases.retain(|ends| !known.contains(&name(ends)));
        shaded.open_edges.retain(|ends| !known.contains(&name(ends)));
        let triangles = shaded.triangles.iter().zip(&shaded.triangle_faces);
        (shaded.triangles, shaded.triangle_faces) =
            triangles.filter(|(_, face)| is_new(body.brep.faces[**face].source)).unzip();
        bodies.push(shaded);
    }
    bodies
}
