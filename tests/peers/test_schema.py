"""docs/scene.schema.json against `jsonschema`, and against what the program itself reads."""

import json
import re
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

ROOT = Path(__file__).resolve().parents[2]
SCHEMA = json.loads((ROOT / "docs/scene.schema.json").read_text())
VALIDATOR = Draft202012Validator(SCHEMA)
FILES = sorted([*ROOT.glob("assets/examples/*.json"), *ROOT.glob("crates/scene/tests/samples/*.json")])
# A file of presets is no scene.
SCENES = [path for path in FILES if "presets" not in json.loads(path.read_text())]

UP, ORIGIN = [0, 0, 1], [0, 0, 0]
WALL = {"position": ORIGIN, "normal": [1, 0, 0]}
BALL = {"sphere": {"center": ORIGIN, "radius": 1}}
BAD = [
    {"version": 3},
    {"version": 2, "join": "yes"},
    {"version": 2, "buildings": {"a": {"rule": "liquid"}}},
    {"version": 2, "elements": [{**WALL, "building": 1}]},
    {"rule": "liquid"},
    {"extent": 0},
    {"construction": {"storey": 0.001}},
    {"partitions": [{**WALL, "thickness": 0}]},
    {"openings": [{"kind": "door", **WALL, "repeat": {"count": 1000000}}]},
    {"$schema": 1},
    {"elements": [{"position": ORIGIN}]},
    {"elements": [{**WALL, "normal": ORIGIN}]},
    {"elements": [{**WALL, "position": [0, 0]}]},
    {"elements": [{**WALL, "position": [0, 0, 1e9]}]},
    {"elements": [{**WALL, "radius": 1}]},
    {"elements": [{**WALL, "core": 0}]},
    {"elements": [{**WALL, "group": [WALL]}]},
    {"elements": [{"group": []}]},
    {"elements": [{**WALL, "roof": {}}]},
    {"elements": [{"group": [WALL], "roof": {"shape": "onion"}}]},
    {"elements": [{"group": [{**WALL, "pitch": 90}], "roof": {}}]},
    {"neighbours": [{"rings": []}]},
    {"underlays": [{"file": "", "scale": 1}]},
    {"wireframes": [{"max_corners": 2}]},
    {"meshes": [{"vertices": [ORIGIN, UP], "faces": [[[0, 1]]]}]},
    {"segments": [{"elements": []}]},
    {"segments": [{"elements": [{**BALL, "halfspace": WALL}]}]},
    {"segments": [{"elements": [{"cone": {"apex": ORIGIN, "axis": UP, "angle": 90}}]}]},
    {"openings": [{"kind": "door"}]},
    {"elements": [WALL], "openings": [{"kind": "door", "wall": 0, **WALL}]},
    {"sweeps": [{"rails": [[], []], "sections": [], "capped": True, "thickness": 1}]},
    {"elements": [WALL], "looks": [{"of": {"element": 0}, "material": "gold"}]},
    {"elements": [WALL], "looks": [{"of": {"element": 0}, "material": {"colour": [0, 0, 256]}}]},
    {"finish": [{"scheme": "combined"}]},
    {"finish": [{"scheme": "doo-sabin", "radius": 1}]},
    {"georeference": {"unit": 1}},
]


def shape(kind):
    return {"segments": [{"elements": [{kind: {"?": 0}}]}]}


# For each kind of object, where the schema has it, and a scene with a stray key there.
STRAYS = {
    "": {"?": 0},
    "properties/georeference": {"georeference": {"?": 0}},
    "$defs/element $defs/group": {"elements": [{"?": 0}]},
    "$defs/building_settings": {"version": 2, "buildings": {"a": {"?": 0}}},
    "$defs/roof": {"elements": [{"group": [WALL], "roof": {"?": 0}}]},
    "$defs/neighbour": {"neighbours": [{"?": 0}]},
    "$defs/underlay": {"underlays": [{"?": 0}]},
    "$defs/wireframe": {"wireframes": [{"?": 0}]},
    "$defs/mesh": {"meshes": [{"?": 0}]},
    "$defs/segment": {"segments": [{"?": 0}]},
    "$defs/shape": shape("?"),
    **{f"$defs/shape/properties/{kind}": shape(kind) for kind in SCHEMA["$defs"]["shape"]["properties"]},
    "$defs/opening": {"openings": [{"?": 0}]},
    "$defs/repeat": {"openings": [{"repeat": {"?": 0}}]},
    "$defs/construction": {"construction": {"?": 0}},
    "$defs/storey": {"construction": {"storeys": [{"?": 0}]}},
    **{f"$defs/{kind}": {f"{kind}s": [{"?": 0}]} for kind in ["partition", "room", "stair"]},
    "$defs/sweep": {"sweeps": [{"?": 0}]},
    "$defs/look": {"looks": [{"?": 0}]},
    "$defs/look/properties/of": {"looks": [{"of": {"?": 0}}]},
    "$defs/step": {"finish": [{"?": 0}]},
    "$defs/chosen_edge": {"finish": [{"edges": [{"?": 0}]}]},
}


@pytest.fixture
def refusal(build, tmp_path):
    """The program's message about a scene that the schema refuses too."""

    def ask(fields):
        scene = {"version": 1, **fields}
        assert not VALIDATOR.is_valid(scene)
        (tmp_path / "bad.json").write_text(json.dumps(scene))
        message = build(tmp_path / "bad.json", tmp_path / "out.json")
        assert isinstance(message, str)
        return message

    return ask


def test_the_schema_is_one():
    Draft202012Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("path", SCENES, ids=lambda path: path.stem)
def test_a_scene_is_valid_as_shipped_and_as_saved_again(path, build, tmp_path):
    scene = {"$schema": "scene.schema.json", **json.loads(path.read_text())}
    VALIDATOR.validate(scene)
    (tmp_path / "in.json").write_text(json.dumps(scene))
    build(tmp_path / "in.json", tmp_path / "out.json")
    saved = json.loads((tmp_path / "out.json").read_text())
    VALIDATOR.validate(saved)
    assert saved["$schema"] == scene["$schema"]


@pytest.mark.parametrize("fields", BAD, ids=json.dumps)
def test_schema_and_program_both_refuse(fields, refusal):
    assert "bad.json: " in refusal(fields)


@pytest.mark.parametrize("places", STRAYS)
def test_the_schema_has_just_the_fields_that_the_program_reads(places, refusal):
    fields = set()
    for place in places.split(" "):
        node = SCHEMA
        for key in filter(None, place.split("/")):
            node = node[key]
        fields |= set(node["properties"])
    expected = refusal(STRAYS[places]).split("expected", 1)[1]
    assert set(re.findall("`(.*?)`", expected)) == fields
