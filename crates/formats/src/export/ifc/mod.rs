//! IFC4: a site with each constructed building, and one more in which each solid body is a proxy made of polygons.

mod building;
mod extrusion;
mod step;

use std::hash::{DefaultHasher, Hash};

use geometry::{Vector, tolerance::COINCIDENT};

use self::step::{Step, label, list, real, reals};
use super::{
    Contents, Paint,
    piece::{Piece, Prepared},
    solids::solids,
};

pub(super) fn write(model: &Prepared, contents: &Contents, warnings: &mut Vec<String>) -> String {
    let mut step = Step::new(fingerprint(model));
    let units = ["LENGTHUNIT.,$,.METRE", "AREAUNIT.,$,.SQUARE_METRE", "VOLUMEUNIT.,$,.CUBIC_METRE"]
        .map(|unit| step.add(format!("IFCSIUNIT(*,.{unit}.)")));
    let assignment = step.add(format!("IFCUNITASSIGNMENT({})", list(&units)));
    let world = axes(&mut step, Vector::zeros());
    let context = step.add(format!("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,{},{world},$)", real(COINCIDENT)));
    let body_context =
        step.add(format!("IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{context},$,.MODEL_VIEW.,$)"));
    place_on_map(&mut step, model, &context, &units[0]);

    let is_massing = contents.buildings.is_empty();
    let rooted = |step: &mut Step, kind: &str, key: &str, rest: String| {
        if is_massing { step.add_rooted(kind, rest) } else { step.add_keyed(kind, key, rest) }
    };
    let name = if is_massing { "Massing" } else { "Project" };
    let mut container = rooted(&mut step, "IFCPROJECT", "", format!("'{name}',$,$,$,$,({context}),{assignment}"));
    let (mut placement, mut site) = ("$".to_owned(), None);
    let levels =
        [("IFCSITE", "Site", "$,$,$,$,$"), ("IFCBUILDING", "Building", "$,$,$"), ("IFCBUILDINGSTOREY", "Ground", "0.")];
    for (kind, name, rest) in levels.into_iter().take(if is_massing || !model.pieces.is_empty() { 3 } else { 1 }) {
        placement = step.add(format!("IFCLOCALPLACEMENT({placement},{world})"));
        let inner = rooted(&mut step, kind, "", format!("'{name}',$,$,{placement},$,$,.ELEMENT.,{rest}"));
        rooted(&mut step, "IFCRELAGGREGATES", name, format!("$,$,{container},({inner})"));
        site.get_or_insert((inner.clone(), placement.clone()));
        container = inner;
    }

    let styles = model.paints.iter().map(|paint| style(&mut step, paint)).collect();
    let mut writer = Writer { step, paints: model.paints.clone(), styles, body_context, placement };
    let elements: Vec<String> = model.pieces.iter().map(|piece| writer.element(piece, warnings)).collect();
    if !elements.is_empty() {
        writer.step.add_rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", format!("$,$,{},{container}", list(elements)));
    }
    if let Some(site) = site.filter(|_| !is_massing) {
        building::write_all(&mut writer, contents, &context, site);
    }
    writer.step.finish(if is_massing { "ReferenceView_V1.2" } else { "DesignTransferView_V1.0" })
}

/// Differs from one model to the next, so that their global ids do.
fn fingerprint(model: &Prepared) -> DefaultHasher {
    let mut hasher = DefaultHasher::new();
    model.pieces.iter().for_each(|piece| (piece.name, &piece.paints).hash(&mut hasher));
    let corners = model.pieces.iter().flat_map(|piece| &piece.brep.vertices);
    for point in corners.chain(model.georeference.map(|map| &map.origin)) {
        point.iter().for_each(|part| part.to_bits().hash(&mut hasher));
    }
    hasher
}

fn axes(step: &mut Step, origin: Vector) -> String {
    let origin = step.add(format!("IFCCARTESIANPOINT({})", reals(origin)));
    step.add(format!("IFCAXIS2PLACEMENT3D({origin},$,$)"))
}

fn place_on_map(step: &mut Step, model: &Prepared, context: &str, metre: &str) {
    let Some(map) = model.georeference else { return };
    let code = model.epsg_code().map(|code| format!("EPSG:{code}"));
    let name = label(code.as_deref().or(map.reference_system.as_deref()).unwrap_or("unknown"));
    let mut unit = metre.to_owned();
    if map.unit != 1.0 {
        let dimensions = step.add("IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0)");
        let factor = step.add(format!("IFCMEASUREWITHUNIT(IFCLENGTHMEASURE({}),{metre})", real(map.unit)));
        let name = if map.unit == 0.3048 { "foot" } else { "map unit" };
        unit = step.add(format!("IFCCONVERSIONBASEDUNIT({dimensions},.LENGTHUNIT.,'{name}',{factor})"));
    }
    let system = step.add(format!("IFCPROJECTEDCRS({name},$,$,$,$,$,{unit})"));
    let [east, north, height, scale] = [map.origin.x, map.origin.y, map.origin.z, 1.0 / map.unit].map(real);
    step.add(format!("IFCMAPCONVERSION({context},{system},{east},{north},{height},1.,0.,{scale})"));
}

fn style(step: &mut Step, paint: &Paint) -> String {
    let [red, green, blue, opacity] = paint.shares();
    let colour = step.add(format!("IFCCOLOURRGB($,{},{},{})", real(red), real(green), real(blue)));
    let shading = step.add(format!("IFCSURFACESTYLESHADING({colour},{})", real(1.0 - opacity)));
    step.add(format!("IFCSURFACESTYLE({},.BOTH.,({shading}))", label(&paint.name)))
}

struct Writer<'a> {
    step: Step,
    paints: Vec<&'a Paint>,
    /// One for each paint.
    styles: Vec<String>,
    body_context: String,
    /// The storey's.
    placement: String,
}

impl<'a> Writer<'a> {
    /// The place of `paint` among the paints and styles.
    fn number(&mut self, paint: &'a Paint) -> usize {
        self.paints.iter().position(|&known| known == paint).unwrap_or_else(|| {
            self.styles.push(style(&mut self.step, paint));
            self.paints.push(paint);
            self.paints.len() - 1
        })
    }

    fn element(&mut self, piece: &Piece, warnings: &mut Vec<String>) -> String {
        let is_solid = piece.is_solid("it is written as a surface, with no volume", warnings);
        let sets: Vec<Vec<usize>> = match is_solid {
            true => solids(&piece.brep).iter().map(|shells| shells.concat()).collect(),
            false => vec![(0..piece.brep.faces.len()).collect()],
        };
        let anchor = piece.anchor();
        let items: Vec<String> =
            sets.iter().filter_map(|faces| self.face_set(piece, anchor, faces, is_solid)).collect();
        let Self { step, body_context, placement, .. } = self;
        let mut shape = "$".to_owned();
        if !items.is_empty() {
            let body =
                step.add(format!("IFCSHAPEREPRESENTATION({body_context},'Body','Tessellation',{})", list(items)));
            shape = step.add(format!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"));
        }
        let axes = axes(step, anchor);
        let placement = step.add(format!("IFCLOCALPLACEMENT({placement},{axes})"));
        let fields = format!("{},$,'Mass',{placement},{shape},$,.USERDEFINED.", label(piece.name));
        let element = step.add_rooted("IFCBUILDINGELEMENTPROXY", fields);

        let mut figures =
            vec![step.add(format!("IFCQUANTITYAREA('NetSurfaceArea',$,$,{},$)", real(piece.brep.area())))];
        if is_solid {
            figures.push(step.add(format!("IFCQUANTITYVOLUME('NetVolume',$,$,{},$)", real(piece.brep.volume().abs()))));
        }
        let figures = format!("'Qto_BuildingElementProxyQuantities',$,$,{}", list(figures));
        let figures = step.add_rooted("IFCELEMENTQUANTITY", figures);
        step.add_rooted("IFCRELDEFINESBYPROPERTIES", format!("$,$,({element}),{figures}"));
        element
    }

    /// Some faces of `piece`, measured from `anchor`; none if they have no area.
    fn face_set(&mut self, piece: &Piece, anchor: Vector, faces: &[usize], is_closed: bool) -> Option<String> {
        let brep = &piece.brep;
        let mut vertices: Vec<usize> =
            faces.iter().flat_map(|&face| brep.faces[face].rings()).flatten().copied().collect();
        vertices.sort_unstable();
        vertices.dedup();
        let ring =
            |ring: &Vec<usize>| list(ring.iter().map(|vertex| vertices.partition_point(|other| other <= vertex)));

        let (mut polygons, mut paints) = (Vec::new(), Vec::new());
        let mut areas = vec![0.0; self.styles.len()];
        for &face in faces {
            areas[piece.paints[face]] += brep.area_vector(&brep.faces[face]).norm();
            for rings in piece.flat_polygons(face, COINCIDENT) {
                let (outer, holes) = (ring(&rings[0]), &rings[1..]);
                polygons.push(self.step.add(match holes {
                    [] => format!("IFCINDEXEDPOLYGONALFACE({outer})"),
                    _ => format!("IFCINDEXEDPOLYGONALFACEWITHVOIDS({outer},{})", list(holes.iter().map(ring))),
                }));
                paints.push(piece.paints[face]);
            }
        }
        let main = *paints.iter().max_by(|&&a, &&b| areas[a].total_cmp(&areas[b]))?;
        let points = list(vertices.iter().map(|&vertex| reals(brep.vertices[vertex] - anchor)));
        let points = self.step.add(format!("IFCCARTESIANPOINTLIST3D({points})"));
        let closed = if is_closed { ".T." } else { ".F." };
        let set = self.step.add(format!("IFCPOLYGONALFACESET({points},{closed},{},$)", list(polygons)));

        // A solid has one style. Viewers that know colour maps show each face's own colour instead.
        self.step.add(format!("IFCSTYLEDITEM({set},({}),$)", self.styles[main]));
        if paints.iter().any(|&paint| paint != main) {
            let colours = self.paints.iter().map(|paint| list(paint.shares().into_iter().take(3).map(real)));
            let colours = self.step.add(format!("IFCCOLOURRGBLIST({})", list(colours)));
            let numbers = list(paints.iter().map(|paint| paint + 1));
            self.step.add(format!("IFCINDEXEDCOLOURMAP({set},$,{colours},{numbers})"));
        }
        Some(set)
    }
}
