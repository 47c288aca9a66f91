"""Every export format against readers that others wrote."""

import json
import re
from pathlib import Path

import ezdxf
import ifcopenshell
import ifcopenshell.util.geolocation
import numpy as np
import pytest
from readers import READERS, city_faults

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = sorted(ROOT.glob("assets/examples/*.json"))
# The report's volume is that of the mass. Walls and slabs are measured in test_construction.py.
MASSES = [path for path in EXAMPLES if "construction" not in json.loads(path.read_text())]
NAMES = [
    "it's \"quoted\" \\ \\X2\\0041\\X0\\ ');#9=IFCWALL(",
    "two\nlines\r\nf 1 2 3\n0\nEOF\ttab",
    "</object><!-- &amp; ]]> %%d ^J |",
    "日本の家 🏠 é",
    "日本の家 🏠 é",
    "0",
]
MATERIALS = ["brick", "glass", {"colour": [1, 128, 255]}]
COLOURS = {(246, 245, 241), (178, 98, 74), (150, 196, 214), (1, 128, 255)}
SIZE = np.array([1.001, 2.002, 3.003])
FAR = [500_000.123, -400_000.456, 7.0]
# A block with a sealed room and a brick niche, and another apart from it.
BOXES = [
    ("add", [0, 0, 0], [4, 4, 4]),
    ("cut", [1, 2, 1], [2, 3, 2]),
    ("cut", [1, -1, 1], [3, 1, 2]),
    ("add", [6, 0, 0], [7, 1, 2]),
]
CARVED = {
    "segments": [{"mode": mode, "elements": [{"box": {"min": low, "max": high}}]} for mode, low, high in BOXES],
    "looks": [{"of": {"segment": 2}, "material": "brick"}],
}

each_format = pytest.mark.parametrize("extension", READERS)


def block(corner, **fields):
    rings = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]
    vertices = [(corner + SIZE * [bits & 1, bits >> 1 & 1, bits >> 2]).tolist() for bits in range(8)]
    return {"vertices": vertices, "faces": [[ring] for ring in rings], **fields}


@pytest.fixture
def export(build, tmp_path):
    def write(extension, **fields):
        (tmp_path / "scene.json").write_text(json.dumps({"version": 1, **fields}))
        assert isinstance(build(tmp_path / "scene.json", tmp_path / f"out.{extension}"), dict)
        return tmp_path / f"out.{extension}"

    return write


def test_every_format_has_a_reader(build, tmp_path):
    assert build(EXAMPLES[0], tmp_path / "out.none").strip().split("use .json, .")[1].split(", .") == [*READERS, "csv"]


@each_format
@pytest.mark.parametrize("example", MASSES, ids=lambda path: path.stem)
def test_an_example_keeps_its_volume(example, extension, build, tmp_path, record_property):
    report = build(example, tmp_path / f"out.{extension}")
    read = READERS[extension](tmp_path / f"out.{extension}")
    measure = "volume" if report["closed"] else "area"
    record_property(measure, abs(getattr(read, measure) / report[measure] - 1))
    # A warped face has a slightly different volume for each way of cutting it into triangles.
    assert getattr(read, measure) == pytest.approx(report[measure], rel=1e-4)


@each_format
def test_names_stay_text_and_materials_arrive(extension, export):
    meshes = [block([2 * place, 0, 0], name=name) for place, name in enumerate(NAMES)]
    looks = [{"of": {"mesh": index}, "material": material} for index, material in enumerate(MATERIALS)]
    read = READERS[extension](export(extension, meshes=meshes, looks=looks))
    assert read.volume == pytest.approx(len(NAMES) * SIZE.prod(), rel=1e-6)
    names = [re.sub("[\t\r\n]", " ", name) for name in NAMES] if extension == "3mf" else NAMES
    assert read.names is None or sorted(read.names) == sorted(names)
    assert read.colours in (None, COLOURS)


@each_format
def test_names_that_a_format_cannot_hold_do_no_harm(extension, export):
    names = ["", " ", "\0\x1b\x7f\x85\u2028\uffff", "長" * 1000]
    meshes = [block([2 * place, 0, 0], name=name) for place, name in enumerate(names)]
    assert READERS[extension](export(extension, meshes=meshes)).volume == pytest.approx(4 * SIZE.prod(), rel=1e-6)


def test_the_city_validator_finds_what_is_wrong(export):
    document = json.loads(export("city.json", **CARVED).read_text())
    assert "unused_vertices" in city_faults(
        json.dumps({**document, "vertices": [*document["vertices"], [9] * 3]}).encode()
    )
    assert "wrong_vertex_index" in city_faults(json.dumps({**document, "vertices": document["vertices"][1:]}).encode())


def test_dxf_layers_are_named_after_bodies(export):
    document = ezdxf.readfile(export("dxf", meshes=[block([0, 0, 0], name=name) for name in NAMES[2:]]))
    layers = [entity.dxf.layer for entity in document.modelspace()]
    assert layers == ["__object__!-- &amp_ ]]_ %%d _J _", "日本の家 🏠 é", "日本の家 🏠 é-2", "0-2"]


def test_a_body_too_large_for_one_polyface_is_split(export):
    meshes = [block([0, 0, 0], finish=[{"scheme": "doo-sabin", "levels": 6}])]
    path = export("dxf", meshes=meshes)
    assert len(ezdxf.readfile(path).modelspace()) > 1
    reference = READERS["ply"](export("ply", meshes=meshes))
    assert READERS["dxf"](path).volume == pytest.approx(reference.volume, rel=1e-6)


@each_format
def test_a_model_500_km_away_keeps_its_place_and_size(extension, export):
    read = READERS[extension](export(extension, meshes=[block(FAR)]))
    assert read.bounds == pytest.approx(np.array([FAR, FAR + SIZE]), rel=0, abs=2e-6)
    assert read.volume == pytest.approx(SIZE.prod(), rel=1e-6)


@each_format
def test_cavities_holes_and_separate_solids_keep_their_volume(extension, export):
    read = READERS[extension](export(extension, **CARVED))
    assert (read.volume, read.area) == pytest.approx((64 - 1 - 2 + 2, 96 + 6 + 6 + 10))
    assert read.colours in (None, {(246, 245, 241), (178, 98, 74)})


@each_format
def test_an_open_body_is_a_valid_surface(extension, export):
    mesh = block([0, 0, 0])
    del mesh["faces"][:2]
    assert READERS[extension](export(extension, meshes=[mesh])).area == pytest.approx(2 * SIZE[:2].sum() * SIZE[2])


@pytest.mark.parametrize("unit", [1, 0.3048])
def test_a_georeference_puts_the_model_on_the_map(unit, export):
    scene = {
        "meshes": [block([0, 0, 0])],
        "georeference": {"reference_system": "EPSG:7415", "origin": FAR, "unit": unit},
    }
    on_map = np.array([FAR, FAR + SIZE / unit])
    assert READERS["city.json"](export("city.json", **scene)).bounds == pytest.approx(on_map, rel=0, abs=2e-6)

    path = export("ifc", **scene)
    model = ifcopenshell.open(path)
    corners = [ifcopenshell.util.geolocation.auto_xyz2enh(model, *corner) for corner in READERS["ifc"](path).bounds]
    assert np.array(corners) == pytest.approx(on_map, rel=0, abs=2e-6)
    assert model.by_type("IfcProjectedCRS")[0].Name == "EPSG:7415"


def test_ifc_with_every_kind_of_entity_obeys_the_rules_of_its_schema(export):
    """The rules take seconds to load, so the other tests check types and counts alone."""
    sheet = block(FAR, name=NAMES[0])
    del sheet["faces"][0]
    path = export("ifc", **CARVED, meshes=[sheet], georeference={"origin": FAR, "unit": 0.3048})
    assert len(READERS["ifc"](path, express_rules=True).names) == 2
    assert [volume.VolumeValue for volume in ifcopenshell.open(path).by_type("IfcQuantityVolume")] == pytest.approx(
        [63]
    )
