//! The pipeline: make each body, cut it, round it.

use std::{borrow::Cow, collections::BTreeMap, sync::Arc};

use geometry::csg;

use crate::{
    Body, Model, Origin, Rule, Scene,
    memo::Memo,
    parts::{
        Built, Finish, Mesh, Node, Segment, Sweep, Wireframe,
        cuts::{self, Cuts},
        elements, finish, segment,
    },
};

/// Evaluates scenes, redoing only the stages whose input changed since the last one.
#[derive(Debug, Default)]
pub struct Evaluator {
    element_cache: elements::Cache,
    elements: Memo<(Vec<Node>, Rule, f64), Shared>,
    wireframes: Vec<Memo<Wireframe, Shared>>,
    meshes: Vec<Memo<Mesh, Shared>>,
    segments: Memo<Vec<Segment>, Shared>,
    sweeps: Vec<Memo<Sweep, Shared>>,
    later: BTreeMap<Origin, LaterStages>,
}

#[derive(Debug, Default)]
struct LaterStages {
    cut_cache: csg::Cache,
    cut: Memo<(Shared, Cuts), Shared>,
    finish: Memo<(Shared, Vec<Finish>), Shared>,
}

/// A stage's result, equal to another only if it is the very same.
#[derive(Debug, Clone)]
struct Shared(Arc<Built>);

impl PartialEq for Shared {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl From<Built> for Shared {
    fn from(built: Built) -> Self {
        Self(Arc::new(built))
    }
}

/// A body as its part makes it, with the part's own name and rounding.
struct Made<'a> {
    origin: Origin,
    name: Option<&'a str>,
    finish: &'a [Finish],
    built: Shared,
}

impl Evaluator {
    /// The model of a scene that passes [`Scene::check`].
    pub fn evaluate(&mut self, scene: &Scene) -> Model {
        let made = self.make_bodies(scene);
        self.later.retain(|origin, _| made.binary_search_by_key(origin, |body| body.origin).is_ok());
        let mut model =
            Model { looks: scene.looks_by_source(), georeference: scene.georeference.clone(), ..Model::default() };
        for body in made {
            self.finish_body(scene, body, &mut model);
        }
        model.warnings.extend(cuts::idle_openings(scene, &model.bodies));
        model
    }

    fn make_bodies<'a>(&mut self, scene: &'a Scene) -> Vec<Made<'a>> {
        let mut made = Vec::new();
        let mut add = |origin, name: &'a Option<String>, finish: &'a [Finish], built| {
            made.push(Made { origin, name: name.as_deref(), finish, built });
        };
        if !scene.elements.is_empty() {
            let input = Cow::Owned((scene.elements.clone(), scene.rule, scene.extent));
            let built = self.elements.get(input, |_| elements::build(scene, &mut self.element_cache).into());
            add(Origin::Elements, &None, &scene.elements_finish, built);
        }
        for (index, part, built) in build_each(&mut self.wireframes, &scene.wireframes, Wireframe::build) {
            add(Origin::Wireframe(index), &part.name, &part.finish, built);
        }
        for (index, part, built) in build_each(&mut self.meshes, &scene.meshes, Mesh::build) {
            add(Origin::Mesh(index), &part.name, &part.finish, built);
        }
        if !scene.segments.is_empty() {
            let built = self.segments.get(Cow::Borrowed(&scene.segments), |segments| segment::build(segments).into());
            add(Origin::Segments, &None, &scene.segments_finish, built);
        }
        for (index, part, built) in build_each(&mut self.sweeps, &scene.sweeps, Sweep::build) {
            add(Origin::Sweep(index), &part.name, &part.finish, built);
        }
        made
    }

    fn finish_body(&mut self, scene: &Scene, made: Made, model: &mut Model) {
        let later = self.later.entry(made.origin).or_default();
        let mut stages = vec![made.built.clone()];
        let mut shape = made.built.clone();

        if let Some(cuts) = Cuts::of(scene, made.origin) {
            let apply = |(Shared(built), cuts): &(Shared, Cuts)| cuts.apply(&built.brep, &mut later.cut_cache).into();
            shape = later.cut.get(Cow::Owned((shape, cuts)), apply);
            stages.push(shape.clone());
        }
        let sharp = shape.0.brep.clone();
        let mut steps = made.finish.to_vec();
        if !scene.finish.is_empty() && sharp.is_closed() {
            steps.extend_from_slice(&scene.finish);
        }
        if !steps.is_empty() {
            shape = later.finish.get(Cow::Owned((shape, steps)), |(_, steps)| finish::apply(&sharp, steps).into());
            stages.push(shape.clone());
        }

        for Shared(stage) in &stages {
            model.element_areas.extend(&stage.element_areas);
            model.warnings.extend_from_slice(&stage.warnings);
            model.errors.extend_from_slice(&stage.errors);
        }
        model.bodies.push(Body {
            origin: made.origin,
            name: made.name.map_or_else(|| default_name(made.origin), str::to_owned),
            sharp,
            brep: shape.0.brep.clone(),
            search: made.built.0.search.clone(),
            rounding: shape.0.rounding.clone(),
        });
    }
}

fn build_each<'a, Part: PartialEq + Clone>(
    memos: &mut Vec<Memo<Part, Shared>>,
    parts: &'a [Part],
    build: fn(&Part, usize) -> Built,
) -> Vec<(usize, &'a Part, Shared)> {
    memos.resize_with(parts.len(), Memo::default);
    let pairs = memos.iter_mut().zip(parts).enumerate();
    pairs
        .map(|(index, (memo, part))| (index, part, memo.get(Cow::Borrowed(part), |part| build(part, index).into())))
        .collect()
}

fn default_name(origin: Origin) -> String {
    match origin {
        Origin::Elements => "building".into(),
        Origin::Segments => "segments".into(),
        Origin::Wireframe(index) => geometry::Source::Wireframe(index).to_string(),
        Origin::Mesh(index) => geometry::Source::Mesh(index).to_string(),
        Origin::Sweep(index) => geometry::Source::Sweep(index).to_string(),
    }
}
