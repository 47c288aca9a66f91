"""Constructed buildings against IfcOpenShell, and against CGAL's exact test for self-intersection."""

import json
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.validate
import igl.copyleft.cgal
import numpy as np
import pytest
import trimesh

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = sorted(ROOT.glob("assets/examples/*.json"))
HOUSE = ROOT / "assets/examples/family-house.json"
MATERIAL = ["IfcWall", "IfcSlab", "IfcRoof", "IfcStair", "IfcBuildingElementProxy"]


@pytest.fixture
def construct(build, tmp_path):
    def write(scene, extension):
        (tmp_path / "scene.json").write_text(json.dumps({"construction": {}, **scene}))
        report = build(tmp_path / "scene.json", tmp_path / f"out.{extension}")
        assert isinstance(report, dict), report
        return report, tmp_path / f"out.{extension}"

    return write


def triangles(product):
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    shape = ifcopenshell.geom.create_shape(settings, product)
    return np.reshape(shape.geometry.verts, (-1, 3))[np.reshape(shape.geometry.faces, (-1, 3))]


def volume(product):
    corners = triangles(product)
    return np.linalg.det(corners - corners[0, 0]).sum() / 6


def plan_area(product):
    corners = triangles(product)
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2].clip(0).sum() / 2


def crossings(path):
    """How many pairs of triangles in an OFF file meet other than at a shared corner or edge."""
    mesh = trimesh.load(path, process=False)
    return len(igl.copyleft.cgal.remesh_self_intersections(mesh.vertices, mesh.faces, detect_only=True)[2])


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_ifc_is_valid_and_has_our_volume_and_rooms(construct, example):
    report, path = construct(json.loads(example.read_text()), "ifc")
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(path), log, express_rules=True)
    assert log.statements == []
    model = ifcopenshell.open(path)
    if report["closed"]:
        found = sum(volume(element) for kind in MATERIAL for element in model.by_type(kind))
        assert found == pytest.approx(report["volume"], rel=1e-3)
    storeys = [storey for building in report.get("buildings", []) for storey in building["storeys"]]
    ours = sorted((room["name"], room["area"]) for storey in storeys for room in storey["rooms"])
    theirs = sorted((space.Name, plan_area(space)) for space in model.by_type("IfcSpace"))
    assert [name for name, _ in theirs] == [name for name, _ in ours]
    assert [area for _, area in theirs] == pytest.approx([area for _, area in ours], rel=1e-3)


def test_a_house_is_made_of_elements_that_can_be_edited(construct):
    model = ifcopenshell.open(construct(json.loads(HOUSE.read_text()), "ifc")[1])
    kinds = ["IfcBuildingStorey", "IfcSlab", "IfcRoof", "IfcStair", "IfcDoor", "IfcWindow", "IfcBuildingElementProxy"]
    assert [len(model.by_type(kind)) for kind in kinds] == [2, 2, 2, 1, 6, 14, 0]
    for element in model.by_type("IfcWall") + model.by_type("IfcSlab"):
        assert element.Representation.Representations[0].RepresentationType in ("SweptSolid", "Clipping")
        sets = ifcopenshell.util.element.get_psets(element)
        noun = element.is_a().removeprefix("Ifc")
        assert sets[f"Qto_{noun}BaseQuantities"]["NetVolume"] == pytest.approx(volume(element), rel=1e-3)
        assert sets[f"Pset_{noun}Common"]["IsExternal"] == (element.Name in ("Wall", "Ground slab"))
        assert ifcopenshell.util.element.get_material(element) is not None
    assert len(model.by_type("IfcWall")) == 2 * 4 + 5
    for filling in model.by_type("IfcDoor") + model.by_type("IfcWindow"):
        void = filling.FillsVoids[0].RelatingOpeningElement
        assert void.VoidsElements[0].RelatingBuildingElement.is_a("IfcWall")
        inner, outer = triangles(filling).reshape(-1, 3), triangles(void).reshape(-1, 3)
        assert (inner.min(0) > outer.min(0)).all() and (inner.max(0) < outer.max(0)).all()


def test_parts_keep_their_ids_when_others_are_edited(construct):
    def ids(scene):
        products = ifcopenshell.open(construct(scene, "ifc")[1]).by_type("IfcProduct")
        return {product.GlobalId: (product.is_a(), product.Name) for product in products}

    scene = json.loads(HOUSE.read_text())
    before = ids(scene)
    scene["elements"][1]["position"][0] += 1
    del scene["openings"][0]
    after = ids(scene)
    lost = sorted(before[key] for key in before.keys() - after.keys())
    assert lost == [("IfcDoor", "Front door"), ("IfcOpeningElement", "Opening")] + [("IfcWall", "Wall")] * 2
    assert all(before[key] == after[key] for key in before.keys() & after.keys())


def test_glb_has_clear_glass_and_cityjson_only_the_outside(construct):
    scene = json.loads(HOUSE.read_text())
    meshes = trimesh.load(construct(scene, "glb")[1]).geometry
    assert [name for name, mesh in meshes.items() if mesh.visual.material.alphaMode == "BLEND"] == ["building glass"]
    (building,) = json.loads(construct(scene, "city.json")[1].read_text())["CityObjects"].values()
    assert [len(shell) for shell in building["geometry"][0]["boundaries"]] == [7]


def test_the_house_does_not_pass_through_itself(construct):
    assert crossings(construct(json.loads(HOUSE.read_text()), "off")[1]) == 0


def test_construction_adds_no_self_intersection_to_a_surveyed_building(construct):
    faults = []
    for line in (ROOT / "../shared/corpus/buildings.jsonl").read_text().splitlines():
        solid = json.loads(line)
        scene = {"version": 2, "meshes": [{"vertices": solid["vertices"], "faces": solid["faces"]}]}
        if count := crossings(construct(scene, "off")[1]):
            faults.append((solid["name"], count))
    assert faults == []
