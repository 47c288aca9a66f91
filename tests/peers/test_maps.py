"""Maps against pyproj."""

import json
import math
import os
import random
import subprocess

import ifcopenshell
import pytest
from pyproj import Geod, Transformer

PLACES = {
    "Delft": (4.36, 52.01),
    "on the edge of a zone": (5.999, 47.0),
    "Sydney": (151.21, -33.87),
    "on the equator": (-78.5, 0.002),
    "Tromsø": (18.96, 69.65),
    "on the date line": (179.999, -16.8),
}


def houses(lon, lat):
    """Triangles within 2 km, as rings of longitude and latitude."""
    earth, dice = Geod(ellps="WGS84"), random.Random(1)
    middles = [earth.fwd(lon, lat, dice.uniform(0, 360), dice.uniform(0, 2000))[:2] for _ in range(40)]
    corners = [[earth.fwd(*middle, bearing, 8)[:2] for bearing in (240, 120, 0)] for middle in middles]
    # Importing cjio makes `json` write six decimals, so with more the file would not hold what pyproj is given.
    return [[[round(part, 6) for part in corner] for corner in ring] for ring in corners]


def geojson(rings, **members):
    shapes = [{"type": "Polygon", "coordinates": [[*ring, ring[0]]]} for ring in rings]
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def osm(rings):
    points = enumerate(point for ring in rings for point in ring)
    nodes = "".join(f'<node id="{index}" lon="{lon}" lat="{lat}"/>' for index, (lon, lat) in points)
    refs = ["".join(f'<nd ref="{3 * way + corner}"/>' for corner in (0, 1, 2, 0)) for way in range(len(rings))]
    ways = "".join(f'<way id="{way}">{own}<tag k="building" v="yes"/></way>' for way, own in enumerate(refs))
    return f"<osm>{nodes}{ways}</osm>"


def web_mercator(rings):
    forward = Transformer.from_crs(4326, 3857, always_xy=True)
    system = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    return geojson([[forward.transform(*point) for point in ring] for ring in rings], crs=system)


@pytest.mark.parametrize("write", [geojson, osm, web_mercator])
@pytest.mark.parametrize("place", PLACES)
def test_corners_are_where_pyproj_puts_them(place, write, build, tmp_path):
    rings = houses(*PLACES[place])
    path = tmp_path / ("map.osm" if write is osm else "map.geojson")
    path.write_text(write(rings))
    assert build(path, tmp_path / "site.json")["neighbours"] == len(rings)
    scene = json.loads((tmp_path / "site.json").read_text())
    forward = Transformer.from_crs(4326, scene["georeference"]["reference_system"], always_xy=True)
    east, north, _ = scene["georeference"]["origin"]
    for ring, neighbour in zip(rings, scene["neighbours"], strict=True):
        ours = [(east + x, north + y) for x, y in neighbour["rings"][0]]
        assert all(min(math.dist(forward.transform(*point), own) for own in ours) < 0.001 for point in ring)


def test_cityjson_and_ifc_land_on_the_map(tmp_path):
    rings = houses(*PLACES["Sydney"])[:1]
    (tmp_path / "map.geojson").write_text(geojson(rings))
    for name in ("out.city.json", "out.ifc"):
        command = [os.environ["PLANEWRIGHT"], "build", "map.geojson", "--raise", "-o", name]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=60)
    theirs = [Transformer.from_crs(4326, 32756, always_xy=True).transform(*point) for point in rings[0]]

    city = json.loads((tmp_path / "out.city.json").read_text())
    assert city["metadata"]["referenceSystem"].endswith("EPSG/0/32756")
    scale, shift = city["transform"]["scale"], city["transform"]["translate"]
    in_city = [[vertex[axis] * scale[axis] + shift[axis] for axis in (0, 1)] for vertex in city["vertices"]]

    model = ifcopenshell.open(tmp_path / "out.ifc")
    (conversion,) = model.by_type("IfcMapConversion")
    assert conversion.TargetCRS.Name == "EPSG:32756"
    points = model.by_type("IfcCartesianPointList3D")[0].CoordList
    in_ifc = [(conversion.Eastings + x, conversion.Northings + y) for x, y, _ in points]
    for ours in (in_city, in_ifc):
        assert all(min(math.dist(point, own) for own in ours) < 0.01 for point in theirs)
