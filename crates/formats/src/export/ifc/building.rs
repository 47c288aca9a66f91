//! Constructed buildings: storeys, walls, slabs, roofs, stairs, spaces, and doors and windows in their openings.
//!
//! Each GlobalId is made from the part's own name or place, so no change to another part alters it.

use std::{borrow::Cow, collections::BTreeMap};

use geometry::{
    Brep, Frame, Motion, Point, Point2, Source, Vector,
    construct::{Element, Hole, OpeningKind, Role, is_roof},
};

use super::{
    Writer,
    extrusion::{Extrusion, axes, polyline, swept},
    step::{label, list, real},
};
use crate::export::{BuildingModel, Contents, Paint, piece::Piece, solids::solids};

/// `site` is the site, and its placement.
pub(super) fn write_all<'a>(writer: &mut Writer<'a>, contents: &'a Contents, context: &str, site: (String, String)) {
    let axis_context = writer
        .step
        .add(format!("IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Axis','Model',*,*,*,*,{context},$,.GRAPH_VIEW.,$)"));
    let (mut materials, mut buildings) = (BTreeMap::new(), Vec::new());
    for model in &contents.buildings {
        let mut building = Building {
            writer,
            contents,
            model,
            axis_context: &axis_context,
            materials: &mut materials,
            storeys: Vec::new(),
        };
        buildings.push(building.write(&site.1));
    }
    writer.step.add_keyed("IFCRELAGGREGATES", "buildings", format!("$,$,{},{}", site.0, list(buildings)));
}

struct Building<'a, 'b> {
    writer: &'b mut Writer<'a>,
    contents: &'a Contents<'a>,
    model: &'a BuildingModel,
    axis_context: &'b str,
    /// By name.
    materials: &'b mut BTreeMap<&'a str, String>,
    storeys: Vec<Storey>,
}

/// A storey in the file, and what is on it so far.
struct Storey {
    product: Product,
    placement: String,
    level: f64,
    elements: Vec<String>,
    spaces: Vec<String>,
}

/// An entity, and the key that its GlobalId and those of its relations are made from.
#[derive(Clone)]
struct Product {
    entity: String,
    key: String,
}

/// A base quantity: its kind, its name and its value.
type Quantity = (&'static str, &'static str, f64);

impl<'a> Building<'a, '_> {
    fn write(&mut self, site: &str) -> String {
        let model = self.model;
        let placement = self.place(site, &Motion::identity());
        let building =
            self.product("IFCBUILDING", "", format!("{},$,$,{placement},$,$,.ELEMENT.,$,$,$", label(&model.name)));
        for storey in &model.layout.storeys {
            self.add_storey(&placement, storey.number, &storey.name, storey.level);
            let figures = [
                ("LENGTH", "GrossHeight", storey.height),
                ("AREA", "GrossFloorArea", storey.gross_area),
                ("AREA", "NetFloorArea", storey.net_area),
            ];
            self.quantities(&self.storeys[self.storeys.len() - 1].product.clone(), "BuildingStorey", &figures);
        }
        if self.storeys.is_empty() {
            self.add_storey(&placement, 0, "Ground floor", 0.0);
        }
        // Each opening's void in the element of which it takes most.
        let mut voids: Vec<Option<(f64, Product)>> = vec![None; model.layout.holes.len()];
        for element in &model.elements {
            let host = self.element(element);
            for &(hole, volume) in &element.holes {
                let void = self.void(&model.layout.holes[hole], &host, element.storey);
                voids[hole] = voids[hole].take().filter(|(most, _)| *most >= volume).or(Some((volume, void)));
            }
        }
        for (hole, (_, void)) in model.layout.holes.iter().zip(voids).filter_map(|(hole, void)| Some((hole, void?))) {
            self.filling(hole, &void);
        }
        let storeys = std::mem::take(&mut self.storeys);
        self.relate(
            "IFCRELAGGREGATES",
            &building,
            format!("{},{}", building.entity, list(storeys.iter().map(|storey| &storey.product.entity))),
        );
        for Storey { product, elements, spaces, .. } in storeys {
            if !elements.is_empty() {
                self.relate(
                    "IFCRELCONTAINEDINSPATIALSTRUCTURE",
                    &product,
                    format!("{},{}", list(elements), product.entity),
                );
            }
            if !spaces.is_empty() {
                self.relate("IFCRELAGGREGATES", &product, format!("{},{}", product.entity, list(spaces)));
            }
        }
        building.entity
    }

    fn add_storey(&mut self, building: &str, number: usize, name: &str, level: f64) {
        let placement = self.place(building, &Motion::translation(0.0, 0.0, level));
        let fields = format!("{},$,$,{placement},$,$,.ELEMENT.,{}", label(name), real(level));
        let product = self.product("IFCBUILDINGSTOREY", &number.to_string(), fields);
        self.storeys.push(Storey { product, placement, level, elements: Vec::new(), spaces: Vec::new() });
    }

    fn element(&mut self, element: &'a Element) -> Product {
        let Element { role, source, storey, thickness, plane, brep, .. } = element;
        let (layout, extrusion) = (&self.model.layout, Extrusion::of(brep));
        let bounds = brep.bounds().map_or([Point::origin(); 2], |bounds| [bounds.min, bounds.max]);
        // A wall's X axis runs along its face, and its Y axis into it.
        let upright = plane.filter(|plane| matches!(role, Role::Wall | Role::Partition) && plane.normal.z.abs() < 0.5);
        let along = upright.map_or(Vector::x(), |plane| Frame::facing(&plane.normal).right);
        let stations = || brep.vertices.iter().map(|vertex| along.dot(&(vertex - bounds[0])));
        let (start, end) = (stations().fold(f64::MAX, f64::min), stations().fold(f64::MIN, f64::max));
        let axis = upright.filter(|plane| extrusion.is_some() && plane.normal.z.abs() < 1e-4);
        let frame = match axis {
            Some(plane) => {
                Motion::new(plane.project(&(bounds[0] + along * start)).coords, Vector::z() * along.y.atan2(along.x))
            }
            None => Motion::new(bounds[0].coords, Vector::zeros()),
        };

        let paint = self.contents.paints.get(source).unwrap_or(&self.contents.plain);
        let mut shapes = Vec::from_iter(match &extrusion {
            Some(extrusion) => {
                let (solid, kind) = extrusion.write(&mut self.writer.step, &frame);
                let style = self.writer.number(paint);
                self.writer.step.add(format!("IFCSTYLEDITEM({solid},({}),$)", self.writer.styles[style]));
                self.body(kind, vec![solid])
            }
            None => {
                let items = self.face_sets(brep, paint, &frame);
                self.body("Tessellation", items)
            }
        });
        if axis.is_some() {
            let line = polyline(&mut self.writer.step, &[Point2::origin(), Point2::new(end - start, 0.0)], false);
            shapes.push(
                self.writer
                    .step
                    .add(format!("IFCSHAPEREPRESENTATION({},'Axis','Curve2D',({line}))", self.axis_context)),
            );
        }
        let located = self.locate(*storey, &frame, shapes);

        let (part, number) =
            (self.model.parts.get(source), layout.storeys.get(*storey).map_or(0, |storey| storey.number));
        let name = |usual: &str| label(part.and_then(|part| part.name.as_deref()).unwrap_or(usual));
        let own_key = part.map(|part| part.key.clone());
        let [facing, offset] = plane.map_or_else(Default::default, |plane| {
            [
                format!("{:?}", <[i64; 3]>::from(plane.normal.map(|part| (part * 1e3).round() as i64))),
                format!("{:.3}", plane.offset + 0.0),
            ]
        });
        let (gross, height) = (brep.volume(), bounds[1].z - bounds[0].z);
        let net = gross - element.holes.iter().map(|(_, volume)| volume).sum::<f64>();
        let volumes = [("VOLUME", "GrossVolume", gross), ("VOLUME", "NetVolume", net)];
        let external =
            |is_external: bool| ("IsExternal", format!("IFCBOOLEAN(.{}.)", if is_external { 'T' } else { 'F' }));
        let (product, noun, properties, figures) = match *role {
            Role::Wall | Role::Partition => {
                let (usual, kind) =
                    if *role == Role::Wall { ("Wall", "SOLIDWALL") } else { ("Partition", "PARTITIONING") };
                let key = own_key.unwrap_or_else(|| format!("{number} {facing} {offset}"));
                let sizes =
                    [("LENGTH", "Length", end - start), ("LENGTH", "Width", *thickness), ("LENGTH", "Height", height)];
                let figures = [&sizes[usize::from(upright.is_none())..], &volumes].concat();
                (
                    self.product("IFCWALL", &key, format!("{},$,$,{located},$,.{kind}.", name(usual))),
                    "Wall",
                    vec![external(*role == Role::Wall)],
                    figures,
                )
            }
            Role::Slab | Role::GroundSlab => {
                let (usual, kind) = if *role == Role::Slab { ("Slab", "FLOOR") } else { ("Ground slab", "BASESLAB") };
                let figures =
                    [&[("LENGTH", "Width", *thickness), ("AREA", "NetArea", net / thickness)], &volumes[..]].concat();
                let product =
                    self.product("IFCSLAB", &format!("{kind} {number}"), format!("'{usual}',$,$,{located},$,.{kind}."));
                (product, "Slab", vec![external(*role == Role::GroundSlab)], figures)
            }
            Role::Roof => {
                let kind =
                    plane.map_or("FREEFORM", |plane| if plane.normal.z > 0.9998 { "FLAT_ROOF" } else { "SHED_ROOF" });
                let tops =
                    || brep.faces.iter().map(|face| brep.area_vector(face)).filter(|area| is_roof(&area.normalize()));
                let figures = vec![
                    ("AREA", "GrossArea", tops().map(|area| area.norm()).sum()),
                    ("AREA", "ProjectedArea", tops().map(|area| area.z).sum()),
                ];
                // A slope moves with its wall, so only the way that it looks tells it.
                (
                    self.product("IFCROOF", &facing, format!("'Roof',$,$,{located},$,.{kind}.")),
                    "Roof",
                    vec![external(true)],
                    figures,
                )
            }
            Role::Stair => {
                let steps = layout.flights.iter().filter(|flight| flight.source == *source).flat_map(|flight| {
                    let length = |metres: f64| format!("IFCPOSITIVELENGTHMEASURE({})", real(metres));
                    [
                        ("NumberOfRiser", format!("IFCCOUNTMEASURE({}.)", flight.risers)),
                        ("RiserHeight", length(flight.riser)),
                        ("TreadLength", length(flight.going)),
                    ]
                });
                let fields = format!("{},$,$,{located},$,.STRAIGHT_RUN_STAIR.", name("Stair"));
                (
                    self.product("IFCSTAIR", &own_key.unwrap_or_default(), fields),
                    "Stair",
                    steps.chain([external(false)]).collect(),
                    Vec::new(),
                )
            }
            Role::Solid => {
                let product = self.product(
                    "IFCBUILDINGELEMENTPROXY",
                    "",
                    format!("{},$,'Mass',{located},$,.USERDEFINED.", label(&self.model.name)),
                );
                (product, "BuildingElementProxy", vec![external(true)], Vec::new())
            }
            Role::Space(place) => {
                let room = &layout.storeys[*storey].rooms[place];
                let fields = format!("{0},$,$,{located},{0},.ELEMENT.,.INTERNAL.,$", label(&room.name));
                let figures = vec![
                    ("LENGTH", "Height", height),
                    ("AREA", "NetFloorArea", room.area),
                    ("VOLUME", "NetVolume", gross),
                ];
                (
                    self.product("IFCSPACE", &format!("{number} {}", room.name), fields),
                    "Space",
                    vec![external(false)],
                    figures,
                )
            }
        };
        self.properties(&product, noun, &properties);
        self.quantities(&product, noun, &figures);
        if matches!(role, Role::Space(_)) {
            self.storeys[*storey].spaces.push(product.entity.clone());
            return product;
        }
        let layer = match role {
            Role::Wall | Role::Partition => {
                axis.map(|_| ("AXIS2", if *role == Role::Wall { 0.0 } else { -thickness / 2.0 }))
            }
            Role::Slab | Role::GroundSlab => extrusion.map(|_| ("AXIS3", 0.0)),
            Role::Roof | Role::Stair | Role::Solid | Role::Space(_) => None,
        };
        self.associate(&product, paint, layer.map(|(axis, offset)| (axis, offset, *thickness)));
        self.storeys[*storey].elements.push(product.entity.clone());
        product
    }

    /// The opening element by which `hole` cuts `host`.
    fn void(&mut self, hole: &Hole, host: &Product, storey: usize) -> Product {
        let (frame, step) = (Motion::new(hole.middle.coords, Vector::zeros()), &mut self.writer.step);
        let position = axes(step, hole.normal * -hole.depths[1], hole.normal, Frame::facing(&hole.normal).right);
        let solid = swept(step, &[hole.outline(0.0)], &position, hole.depths[1] - hole.depths[0]);
        let shapes = Vec::from_iter(self.body("SweptSolid", vec![solid]));
        let located = self.locate(storey, &frame, shapes);
        let void =
            self.product("IFCOPENINGELEMENT", &self.key_of(hole), format!("'Opening',$,$,{located},$,.OPENING."));
        self.relate("IFCRELVOIDSELEMENT", &void, format!("{},{}", host.entity, void.entity));
        self.quantities(
            &void,
            "OpeningElement",
            &[
                ("LENGTH", "Width", hole.size[0]),
                ("LENGTH", "Height", hole.size[1]),
                ("LENGTH", "Depth", hole.thickness),
            ],
        );
        void
    }

    /// The door or window in a hole.
    fn filling(&mut self, hole: &Hole, void: &Product) {
        let (entity, noun, kind) = match hole.kind {
            OpeningKind::Door => ("IFCDOOR", "Door", ".DOOR.,.SINGLE_SWING_LEFT."),
            OpeningKind::Window if is_roof(&hole.normal) => ("IFCWINDOW", "Window", ".SKYLIGHT.,.NOTDEFINED."),
            OpeningKind::Window => ("IFCWINDOW", "Window", ".WINDOW.,.NOTDEFINED."),
            OpeningKind::Arch => return,
        };
        let ([width, height], right, paints) =
            (hole.size, Frame::facing(&hole.normal).right, &self.model.fitting_paints);
        let corner = hole.place(&Point2::new(-width / 2.0, -height / 2.0), 0.0);
        let (frame, fittings) = (Motion::new(corner.coords, Vector::z() * right.y.atan2(right.x)), hole.fittings());
        let items = Vec::from_iter(
            fittings.iter().flat_map(|fitting| self.face_sets(&fitting.brep, &paints[&fitting.kind], &frame)),
        );
        let (shapes, storey) = (Vec::from_iter(self.body("Tessellation", items)), hole.storey.unwrap_or(0));
        let located = self.locate(storey, &frame, shapes);
        let name = label(self.model.parts.get(&hole.source).and_then(|part| part.name.as_deref()).unwrap_or(noun));
        let product = self.product(
            entity,
            &self.key_of(hole),
            format!("{name},$,$,{located},$,{},{},{kind},$", real(height), real(width)),
        );
        self.relate("IFCRELFILLSELEMENT", &product, format!("{},{}", void.entity, product.entity));
        self.properties(
            &product,
            noun,
            &[("IsExternal", format!("IFCBOOLEAN(.{}.)", if hole.is_external { 'T' } else { 'F' }))],
        );
        self.quantities(
            &product,
            noun,
            &[("LENGTH", "Width", width), ("LENGTH", "Height", height), ("AREA", "Area", width * height)],
        );
        fittings.last().into_iter().for_each(|main| self.associate(&product, &paints[&main.kind], None));
        self.storeys[storey].elements.push(product.entity);
    }

    fn key_of(&self, hole: &Hole) -> String {
        let part = |source: &Source| self.model.parts.get(source).map_or("", |part| &part.key);
        format!("{:?} {:?} {}", hole.kind, hole.copy, part(&hole.source))
    }

    fn product(&mut self, kind: &str, key: &str, fields: String) -> Product {
        let key = format!("{kind} {:?} {key}", self.model.name);
        Product { entity: self.writer.step.add_keyed(kind, &key, fields), key }
    }

    fn relate(&mut self, kind: &str, product: &Product, fields: String) {
        self.writer.step.add_keyed(kind, &product.key, format!("$,$,{fields}"));
    }

    fn place(&mut self, within: &str, frame: &Motion) -> String {
        let axes = axes(&mut self.writer.step, frame.translation.vector, Vector::z(), frame * Vector::x());
        self.writer.step.add(format!("IFCLOCALPLACEMENT({within},{axes})"))
    }

    /// The placement and the shape of a product on `storey`, as its two fields.
    fn locate(&mut self, storey: usize, frame: &Motion, shapes: Vec<String>) -> String {
        let (within, level) = (self.storeys[storey].placement.clone(), self.storeys[storey].level);
        let placement = self.place(&within, &(Motion::translation(0.0, 0.0, -level) * frame));
        let shape = (!shapes.is_empty())
            .then(|| self.writer.step.add(format!("IFCPRODUCTDEFINITIONSHAPE($,$,{})", list(shapes))));
        format!("{placement},{}", shape.as_deref().unwrap_or("$"))
    }

    fn body(&mut self, kind: &str, items: Vec<String>) -> Option<String> {
        let Writer { step, body_context, .. } = self.writer;
        (!items.is_empty())
            .then(|| step.add(format!("IFCSHAPEREPRESENTATION({body_context},'Body','{kind}',{})", list(items))))
    }

    fn face_sets(&mut self, brep: &Brep, paint: &'a Paint, frame: &Motion) -> Vec<String> {
        let (paints, is_closed) = (vec![self.writer.number(paint); brep.faces.len()], brep.is_closed());
        let piece = Piece { name: "", brep: Cow::Owned(brep.clone().moved(&frame.inverse())), paints };
        let sets = if is_closed {
            solids(&piece.brep).iter().map(|shells| shells.concat()).collect()
        } else {
            vec![Vec::from_iter(0..brep.faces.len())]
        };
        sets.iter().filter_map(|faces| self.writer.face_set(&piece, Vector::zeros(), faces, is_closed)).collect()
    }

    /// Gives a product its material; as one layer if it has an axis for that, an offset and a thickness.
    fn associate(&mut self, product: &Product, paint: &'a Paint, layer: Option<(&str, f64, f64)>) {
        let step = &mut self.writer.step;
        let mut material = self
            .materials
            .entry(&paint.name)
            .or_insert_with(|| step.add(format!("IFCMATERIAL({},$,$)", label(&paint.name))))
            .clone();
        if let Some((axis, offset, thickness)) = layer {
            let layer = step.add(format!("IFCMATERIALLAYER({material},{},$,$,$,$,$)", real(thickness)));
            let set =
                step.add(format!("IFCMATERIALLAYERSET(({layer}),{},$)", label(&format!("{} {thickness}", paint.name))));
            material = step.add(format!("IFCMATERIALLAYERSETUSAGE({set},.{axis}.,.POSITIVE.,{},$)", real(offset)));
        }
        self.relate("IFCRELASSOCIATESMATERIAL", product, format!("({}),{material}", product.entity));
    }

    fn properties(&mut self, product: &Product, noun: &str, properties: &[(&str, String)]) {
        let step = &mut self.writer.step;
        let values = list(
            properties.iter().map(|(name, value)| step.add(format!("IFCPROPERTYSINGLEVALUE('{name}',$,{value},$)"))),
        );
        let set = step.add_keyed("IFCPROPERTYSET", &product.key, format!("'Pset_{noun}Common',$,{values}"));
        self.relate("IFCRELDEFINESBYPROPERTIES", product, format!("({}),{set}", product.entity));
    }

    fn quantities(&mut self, product: &Product, noun: &str, figures: &[Quantity]) {
        if figures.is_empty() {
            return;
        }
        let step = &mut self.writer.step;
        let values = list(figures.iter().map(|(kind, name, value)| {
            step.add(format!("IFCQUANTITY{kind}('{name}',$,$,{},$)", real(value.max(0.0))))
        }));
        let set =
            step.add_keyed("IFCELEMENTQUANTITY", &product.key, format!("'Qto_{noun}BaseQuantities',$,$,{values}"));
        self.relate("IFCRELDEFINESBYPROPERTIES", product, format!("({}),{set}", product.entity));
    }
}
