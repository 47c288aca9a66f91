//! Scenes and models on disk.

use std::path::Path;

pub use formats::import::{Georeference, ImportOptions, Units, Up};
use formats::{
    FileError, TextDecoder,
    export::{self, Contents, NamedBody, NamedLines},
    import::{Imported, ImportedBody},
};
use geometry::linework::drawing_mask;
use rayon::prelude::*;

use crate::{
    Model, Scene,
    parts::{Material, Mesh, Wireframe, neighbour},
};

/// The extensions of the files that [`open`] reads, in lower case. Scenes are `json`.
pub const READABLE_EXTENSIONS: &[&str] = formats::import::EXTENSIONS;

/// The extension of a schedule of storeys and rooms.
#[doc(hidden)]
pub const SCHEDULE: &str = "csv";

/// How the warning ends that a file holds a 2D drawing.
#[doc(hidden)]
pub const DRAWING_HINT: &str = "which stays lines; build --raise H makes buildings of it";

/// A file as a scene.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Opened {
    /// The scene. A map's buildings are its neighbours. A model's faces are its meshes,
    /// and its lines are wireframes: one frame, and one 2D drawing.
    pub scene: Scene,
    /// What was left out or is in doubt; each names the file.
    pub warnings: Vec<String>,
    /// Whether the file is a model, and so must not be saved over as a scene.
    pub is_model: bool,
    /// The ids of all buildings in a city model, to choose from.
    pub buildings: Vec<String>,
    /// The levels of detail of the chosen buildings, rising.
    pub lods: Vec<String>,
    /// The layers of a DXF, to choose from.
    pub layers: Vec<String>,
}

/// Reads a scene, or any readable model with the default options.
pub fn open(path: &Path) -> Result<Scene, FileError> {
    Ok(open_with(path, &ImportOptions::default())?.scene)
}

/// Reads a scene, or any readable model as `options` say.
pub fn open_with(path: &Path, options: &ImportOptions) -> Result<Opened, FileError> {
    open_watched(path, options, &|_| true)
}

/// The same as [`open_with`], but `progress` is told a share from 0 to 1 now and then, and says whether to go on.
pub fn open_watched(
    path: &Path,
    options: &ImportOptions,
    progress: &(dyn Fn(f32) -> bool + Sync),
) -> Result<Opened, FileError> {
    let cancelled = || FileError::new(path, "reading was cancelled");
    let bytes = formats::read_bytes(path)?;
    progress(0.1).then_some(()).ok_or_else(cancelled)?;
    let mut opened = match formats::import::read_model(path, &bytes, options)? {
        Some(mut model) => {
            let (footprints, credit) = (std::mem::take(&mut model.footprints), model.credit.take());
            let mut opened = from_model(model);
            if !footprints.is_empty() {
                let found = neighbour::all_on_map(&footprints, &|share| progress(0.5 + share / 2.0));
                let (neighbours, warnings) = found.ok_or_else(cancelled)?;
                let site = std::mem::replace(&mut opened.scene, Scene::latest());
                (opened.scene.neighbours, opened.scene.georeference) = (neighbours, site.georeference);
                let reach = opened.scene.neighbours.iter().map(|neighbour| neighbour.reach()).fold(0.0, f64::max);
                opened.scene.extent = ((reach / 100.0).ceil() * 100.0).clamp(100.0, *Scene::EXTENTS.end());
                opened.scene.credits.extend(credit);
                opened.warnings.extend(warnings);
            }
            opened
        }
        None => {
            let decoder = TextDecoder::new(&bytes, options.encoding);
            let text = decoder.decode(&bytes);
            let mut scene = Scene::from_json(&text).map_err(|fault| FileError::new(path, fault))?;
            let mut for_scene = ImportOptions::default();
            for_scene.encoding = options.encoding;
            let unused = "is a scene, always in metres with Z up, so the options for reading models are not used";
            let unused = (*options != for_scene).then(|| unused.into());
            let missing = scene.underlays.iter_mut().filter_map(|underlay| underlay.resolve_from(folder_of(path)));
            let warnings = unused.into_iter().chain(decoder.warning(text.split('"'))).chain(missing).collect();
            Opened { scene, warnings, ..Opened::default() }
        }
    };
    if opened.is_model {
        opened.scene.check().map_err(|fault| FileError::new(path, fault))?;
    }
    opened.warnings.iter_mut().for_each(|warning| *warning = format!("{}: {warning}", path.display()));
    Ok(opened)
}

fn from_model(model: Imported) -> Opened {
    let (mut scene, mut warnings) = (Scene::default(), model.warnings);
    let mesh = |ImportedBody { name, building, brep, .. }| Mesh {
        name,
        building: building.filter(|id: &String| !id.trim().is_empty()),
        ..Mesh::from_brep(&brep)
    };
    scene.meshes = model.bodies.into_iter().map(mesh).collect();

    let [frame, drawing] = frame_and_drawing(Wireframe::new(model.line_vertices, model.lines));
    scene.wireframes.extend((!frame.edges.is_empty()).then_some(frame));
    if let lines @ 1.. = drawing.edges.len() {
        scene.wireframes.push(Wireframe { name: Some("drawing".into()), drawing: true, ..drawing });
        let count = if lines == 1 { "one line".into() } else { format!("{lines} lines") };
        warnings.push(format!("has a 2D drawing of {count}, {DRAWING_HINT}"));
    }
    scene.georeference = model.georeference;
    Opened { scene, warnings, is_model: true, buildings: model.buildings, lods: model.lods, layers: model.layers }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The edges of `all` that are a 3D frame, and those that are a 2D drawing.
fn frame_and_drawing(all: Wireframe) -> [Wireframe; 2] {
    let mask = drawing_mask(&Vec::from_iter(all.lines()));
    let only = |wanted: bool| {
        let edges = all.edges.iter().zip(&mask).filter(|&(_, &is_drawing)| is_drawing == wanted);
        all.excerpt(&Vec::from_iter(edges.map(|(&edge, _)| edge)))
    };
    match (mask.contains(&false), mask.contains(&true)) {
        (_, false) => [all, Wireframe::default()],
        (false, true) => [Wireframe::default(), all],
        (true, true) => [false, true].map(only),
    }
}

/// Writes a scene file, all or nothing. A scene that would not open again is refused.
pub fn save(path: &Path, scene: &Scene) -> Result<(), FileError> {
    scene.check().map_err(|fault| FileError::new(path, format!("not saved: {fault}")))?;
    let mut scene = std::borrow::Cow::Borrowed(scene);
    if !scene.underlays.is_empty() {
        scene.to_mut().underlays.iter_mut().for_each(|underlay| underlay.relate_to(folder_of(path)));
    }
    let text = scene.to_json();
    if text.len() as u64 > formats::LARGEST_FILE {
        let limit = formats::LARGEST_FILE >> 20;
        return Err(FileError::new(
            path,
            format!("not saved: it would be over the limit of {limit} MB; remove a mesh"),
        ));
    }
    formats::write_atomically(path, text.as_bytes())
}

/// Writes the model in the format that the extension names, all or nothing. Each warning names its file.
pub fn export(path: &Path, model: &Model) -> Result<Vec<String>, FileError> {
    let extension = export::extension(path);
    if extension == SCHEDULE {
        let csv = crate::schedule::to_csv(model).map_err(|cause| FileError::new(path, cause))?;
        return formats::write_atomically(path, &csv).map(|()| Vec::new());
    }
    let (fittings, outsides): (Vec<_>, Vec<_>);
    let mut contents = Contents::new(Vec::new(), Material::default().paint());
    let named = model.bodies.iter().flat_map(|body| body.named_structures());
    // IFC and CityJSON have their own ways with a constructed body.
    let is_apart = ["ifc", "city.json"].contains(&extension.as_str());
    for body in &model.bodies {
        let brep = if is_apart && !body.structures.is_empty() { &body.unconstructed } else { &body.brep };
        contents.bodies.push(NamedBody { name: &body.name, brep });
    }
    if extension == "ifc" {
        let buildings =
            named.collect::<Vec<_>>().into_par_iter().map(|(name, structure)| structure.building_model(name));
        contents.buildings =
            buildings.collect::<Result<_, _>>().map_err(|problem| FileError::new(path, problem.message))?;
    } else if is_apart {
        outsides = named.collect();
        contents.bodies.extend(outsides.iter().map(|(name, structure)| NamedBody { name, brep: &structure.mass }));
    } else {
        fittings = model.bodies.iter().flat_map(|body| body.fittings()).collect();
        for (name, kind, brep) in &fittings {
            contents.body_paints.insert(contents.bodies.len(), Material::of_fitting(*kind).paint());
            contents.bodies.push(NamedBody { name, brep });
        }
    }
    contents.lines = model.bodies.iter().map(|body| NamedLines { name: &body.name, lines: &body.lines }).collect();
    contents.paints = model.looks.iter().map(|(&source, look)| (source, look.material.paint())).collect();
    contents.georeference = model.georeference.as_ref();
    export::write_model(path, &contents)
}

/// Whether a file of this name is to hold a scene: `.json` is, and `.city.json` is not.
pub fn names_scene(path: &Path) -> bool {
    export::extension(path) == "json"
}

/// Refuses a name that [`save_or_export`] would find no format for.
pub fn check_format(path: &Path) -> Result<(), FileError> {
    if names_scene(path)
        || export::extension(path) == SCHEDULE
        || export::EXTENSIONS.contains(&export::extension(path).as_str())
    {
        return Ok(());
    }
    Err(FileError::new(
        path,
        format!("the extension names no format; use .json, .{}, .{SCHEDULE}", export::EXTENSIONS.join(", .")),
    ))
}

/// Saves the scene if `path` [names one](names_scene), and otherwise exports its model.
pub fn save_or_export(path: &Path, scene: &Scene, model: &Model) -> Result<Vec<String>, FileError> {
    check_format(path)?;
    if names_scene(path) { save(path, scene).map(|()| Vec::new()) } else { export(path, model) }
}
