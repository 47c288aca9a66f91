//! OpenStreetMap's XML, as its site, JOSM and Overpass write it.

use std::collections::{HashMap, HashSet};

use geometry::{Point2, outline::Outline};
use roxmltree::{Document, Node, ParsingOptions};

use super::{Map, OSM_CREDIT, Tags, add_tag, check_length};
use crate::import::{Fault, ImportOptions, Imported, words::quoted};

/// The most elements and texts in the XML.
const MOST_NODES: u32 = 4_000_000;

/// The most rings of one multipolygon.
const MOST_RINGS: usize = 200;

const PARTLY_MISSING: &str = "are only partly in the file";

pub(in crate::import) fn read(text: &str, options: &ImportOptions) -> Result<Imported, Fault> {
    check_length(text)?;
    let parsing = ParsingOptions { nodes_limit: MOST_NODES, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text.trim_start(), parsing)
        .map_err(|error| format!("is no readable XML: {error}"))?;
    let root = document.root_element();
    if !root.has_tag_name("osm") {
        return Err(format!("is XML of the kind {}, not an OpenStreetMap file", quoted(root.tag_name().name())));
    }
    let is_there =
        |node: &Node| node.attribute("action") != Some("delete") && node.attribute("visible") != Some("false");
    let all = |kind: &'static str| {
        children(root, kind).filter(is_there).filter_map(|node| Some((node.attribute("id")?, node)))
    };
    let places: HashMap<&str, Point2> = all("node").filter_map(|(id, node)| Some((id, place(node)?))).collect();
    let line = |way: Node| -> Option<Vec<Point2>> {
        children(way, "nd").map(|nd| place(nd).or_else(|| places.get(nd.attribute("ref")?).copied())).collect()
    };
    // Overpass may repeat a way without its tags.
    let mut ways = HashMap::new();
    all("way").for_each(|(id, way)| _ = ways.entry(id).or_insert((way, is_building(way), way.children().count())));

    let (mut map, mut done) = (Map { credit: Some(OSM_CREDIT.into()), ..Map::default() }, HashSet::new());
    for (id, relation) in all("relation").filter(|(_, relation)| tag(*relation, "type") == Some("multipolygon")) {
        let members = || children(relation, "member").filter(|member| member.attribute("type") == Some("way"));
        let is_outer = |member: &Node| member.attribute("role") != Some("inner");
        let way = |member: Node| ways.get(member.attribute("ref")?).copied();
        // Older maps tag the outer way, and leave the relation with only its type.
        let tagged_way = || members().filter(is_outer).filter_map(way).find(|way| way.1).map(|way| way.0);
        let has_only_type = children(relation, "tag").count() == 1;
        let Some(tagged) = is_building(relation).then_some(relation).or_else(|| has_only_type.then(tagged_way)?) else {
            continue;
        };
        // Many relations may name one long way.
        map.count(members().filter_map(way).map(|way| way.2 / 4).sum())?;
        let rings = |outer: bool| {
            let lines = members().filter(|member| is_outer(member) == outer);
            let lines = lines.map(|member| line(if member.has_children() { member } else { way(member)?.0 }));
            closed(lines.collect::<Option<_>>()?).filter(|rings| rings.len() <= MOST_RINGS)
        };
        let id = format!("relation/{id}");
        match rings(true).zip(rings(false)) {
            Some((outers, inners)) => add_with_holes(&mut map, &id, outers, inners, &tags(tagged))?,
            None => map.leave_out(PARTLY_MISSING, quoted(&id)),
        }
        done.extend(members().filter(is_outer).filter_map(|member| member.attribute("ref")));
    }
    for (id, way) in all("way").filter(|(id, way)| is_building(*way) && done.insert(id)) {
        let id = format!("way/{id}");
        match line(way) {
            Some(ring) if ring.first() == ring.last() => map.add(&id, vec![ring], &tags(way))?,
            Some(_) => map.leave_out("are not closed", quoted(&id)),
            None => map.leave_out(PARTLY_MISSING, quoted(&id)),
        }
    }
    map.finish(&options.buildings)
}

fn children<'a, 'b>(node: Node<'a, 'b>, kind: &'static str) -> impl Iterator<Item = Node<'a, 'b>> {
    node.children().filter(move |child| child.has_tag_name(kind))
}

fn place(node: Node) -> Option<Point2> {
    let degrees = |name| node.attribute(name)?.trim().parse().ok().filter(|degrees: &f64| degrees.abs() <= 360.0);
    Some(Point2::new(degrees("lon")?, degrees("lat")?))
}

fn tag<'a>(node: Node<'a, '_>, key: &str) -> Option<&'a str> {
    children(node, "tag").find(|tag| tag.attribute("k") == Some(key))?.attribute("v")
}

fn is_building(node: Node) -> bool {
    tag(node, "building").is_some_and(|kind| kind != "no") && tag(node, "location") != Some("underground")
}

fn tags(node: Node) -> Tags {
    let mut tags = Tags::new();
    let pairs = children(node, "tag").filter_map(|tag| tag.attribute("k").zip(tag.attribute("v")));
    pairs.for_each(|(key, value)| add_tag(&mut tags, key, value));
    tags
}

/// Joins lines end to end, each either way round. None if one stays open.
fn closed(mut lines: Vec<Vec<Point2>>) -> Option<Vec<Vec<Point2>>> {
    let key = |point: &Point2| [point.x.to_bits(), point.y.to_bits()];
    let mut ending_at: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, line) in lines.iter().enumerate() {
        [line.first()?, line.last()?].into_iter().for_each(|end| ending_at.entry(key(end)).or_default().push(index));
    }
    let mut rings = Vec::new();
    for first in 0..lines.len() {
        let mut ring = std::mem::take(&mut lines[first]);
        while let Some(end) = ring.last().copied().filter(|end| *end != ring[0]) {
            let waiting = ending_at.get_mut(&key(&end))?;
            let next = std::iter::from_fn(|| waiting.pop()).find(|&next| !lines[next].is_empty())?;
            let mut next = std::mem::take(&mut lines[next]);
            if next[0] != end {
                next.reverse();
            }
            ring.extend(next);
        }
        rings.extend((!ring.is_empty()).then_some(ring));
    }
    Some(rings)
}

/// Each inner ring goes to the smallest outer one that holds it.
fn add_with_holes(
    map: &mut Map,
    id: &str,
    outers: Vec<Vec<Point2>>,
    inners: Vec<Vec<Point2>>,
    tags: &Tags,
) -> Result<(), Fault> {
    let outers = Vec::from_iter(outers.into_iter().map(|ring| Outline(vec![ring])));
    let mut all = Vec::from_iter(outers.iter().map(|outer| outer.0.clone()));
    for inner in inners {
        let around = (0..outers.len()).filter(|&outer| outers[outer].holds(&inner[0]));
        if let Some(outer) = around.min_by(|&a, &b| outers[a].area().abs().total_cmp(&outers[b].area().abs())) {
            all[outer].push(inner);
        }
    }
    all.into_iter().try_for_each(|rings| map.add(id, rings, tags))
}
