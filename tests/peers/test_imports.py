"""Drawings against ezdxf and takes against ezc3d, on files that those libraries write."""

import json
import os
import struct
import subprocess
from pathlib import Path

import ezc3d
import ezdxf
import numpy as np
import pytest
import trimesh
from ezdxf import disassemble
from ezdxf.math import ConstructionEllipse, rational_bspline_from_ellipse

ROOT = Path(__file__).resolve().parents[2]
VERSIONS = ["R2000", "R2004", "R2007", "R2010", "R2013", "R2018"]
POINTS = [(0, 0, 0), (2, 3, 0), (3, -1, 0), (7, 1, 0), (8, 5, 0), (4, 6, 0)]

each_encoding = pytest.mark.parametrize("form", ["asc", "bin"])


def run(*words):
    done = subprocess.run([os.environ["PLANEWRIGHT"], *words], capture_output=True, text=True, timeout=60, check=False)
    assert done.returncode == 0, done.stderr
    return done


def imported(document, form, folder, *flags):
    """The lines that Planewright reads from a drawing, its meshes' names, and its warnings."""
    document.saveas(folder / "in.dxf", fmt=form)
    done = run("build", folder / "in.dxf", "-o", folder / "out.json", "--units", "m", *flags)
    scene = json.loads((folder / "out.json").read_text())
    lines = [np.array(frame["vertices"])[frame["edges"]] for frame in scene.get("wireframes", [])]
    return np.concatenate(lines) if lines else None, [mesh["name"] for mesh in scene.get("meshes", [])], done.stderr


def farthest(points, lines):
    """The greatest distance from one of the points to the nearest of the lines."""
    start, along = lines[:, 0], lines[:, 1] - lines[:, 0]
    arms = points[:, None] - start
    share = np.clip((arms * along).sum(axis=2) / (along * along).sum(axis=1), 0, 1)
    return np.linalg.norm(arms - share[..., None] * along, axis=2).min(axis=1).max()


def length(lines):
    return np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1).sum()


def periodic(space):
    spline = space.add_spline()
    spline.set_closed(POINTS)


def fitted_with_tangents(space):
    spline = space.add_spline(POINTS)
    spline.dxf.start_tangent, spline.dxf.end_tangent = (1, 0, 0), (0, -1, 0)


def uniform(space):
    space.add_spline().set_uniform(POINTS, degree=2)


def conic(space):
    ellipse = ConstructionEllipse((1, 2, 0), (4, 1, 0), ratio=0.3, start_param=0.5, end_param=5)
    space.add_spline().apply_construction_tool(rational_bspline_from_ellipse(ellipse))


def in_a_block(space):
    block = space.doc.blocks.new("CURVES", base_point=(1, 1))
    block.add_ellipse((0, 0), (3, 1), 0.4, 1, 5)
    block.add_open_spline(POINTS)
    space.add_blockref("CURVES", (5, 5), {"xscale": -2, "yscale": 0.7, "rotation": 25})


CURVES = {
    "ellipse": lambda space: space.add_ellipse((1, 2), (3, 4), 0.25),
    "narrow ellipse": lambda space: space.add_ellipse((1, 2), (9, 0), 0.02),
    "arc across zero": lambda space: space.add_ellipse((1, 2), (0, 4), 0.5, 5, 1),
    "mirrored arc": lambda space: space.add_ellipse((1, 2, 3), (4, 0), 0.5, 0, 2, {"extrusion": (0, 0, -1)}),
    "tilted arc": lambda space: space.add_ellipse((1, 2, 3), (4, 0), 0.5, 0, 2, {"extrusion": (0, 1, 1)}),
    "cubic": lambda space: space.add_open_spline(POINTS),
    "quintic": lambda space: space.add_open_spline(POINTS, degree=5),
    "uneven knots": lambda space: space.add_open_spline(POINTS, knots=[2, 2, 2, 2, 2.1, 7, 9, 9, 9, 9]),
    "rational": lambda space: space.add_rational_spline(POINTS, [1, 5, 0.3, 2, 9, 1]),
    "fitted": lambda space: space.add_spline(POINTS),
    "fitted in space": lambda space: space.add_spline([(x, y, x * y / 9) for x, y, _ in POINTS]),
    "helix": lambda space: space.add_helix(radius=3, pitch=1, turns=2.5),
    "fitted with tangents": fitted_with_tangents,
    "periodic": periodic,
    "uniform": uniform,
    "conic": conic,
    "in a block": in_a_block,
}


def chords(entity):
    tool = entity.construction_tool()
    if entity.dxftype() == "ELLIPSE":
        points = np.array(list(tool.vertices(tool.params(2000))))
    else:
        knots = tool.knots()
        points = np.array(list(tool.points(np.linspace(knots[tool.degree], knots[tool.count], 3000))))
    return np.stack([points[:-1], points[1:]], axis=1)


@pytest.mark.parametrize("curve", CURVES)
def test_a_curve_lies_where_ezdxf_has_it_in_every_version(curve, tmp_path):
    found = []
    for version, form in zip(VERSIONS, ["asc", "bin", "bin", "asc", "bin", "asc"]):
        document = ezdxf.new(version)
        CURVES[curve](document.modelspace())
        lines, _, warnings = imported(document, form, tmp_path)
        assert "not read" not in warnings
        found.append(lines)
    assert all(np.allclose(lines, found[0], atol=1e-9) for lines in found)
    expected = np.concatenate([chords(entity) for entity in disassemble.recursive_decompose(document.modelspace())])
    size = np.linalg.norm(np.ptp(expected[:, 0], axis=0))
    assert farthest(found[0][:, 0], expected) < 5e-5 * size
    assert farthest(expected[:, 1], found[0]) < 1.2e-3 * size
    assert length(found[0]) == pytest.approx(length(expected), rel=5e-4)


@each_encoding
@pytest.mark.parametrize("version", ["R12", *VERSIONS])
def test_hidden_layers_and_entities_are_left_out_unless_asked_for(version, form, tmp_path):
    document = ezdxf.new(version)
    document.layers.add("Frozen").freeze()
    document.layers.add("Off").off()
    document.layers.add("Locked").lock()
    looks = [{"layer": name} for name in ("0", "FROZEN", "Off", "Locked", "Undefined")]
    # Release 12 has no invisible entities.
    for bit, look in enumerate(looks + [{"invisible": 1}] * (version != "R12")):
        document.modelspace().add_line((0, bit), (2**bit, bit), look)
    lines, _, warnings = imported(document, form, tmp_path)
    assert length(lines) == 1 + 8 + 16
    assert 'a frozen layer ("Frozen"), a layer that is off ("Off")' in warnings
    lines, _, warnings = imported(document, form, tmp_path, "--include-hidden")
    assert length(lines) == sum(line.dxf.end.x for line in document.modelspace()) and "left out" not in warnings


@each_encoding
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
@pytest.mark.parametrize(("page", "name"), [("cp1251", "Стена"), ("gbk", "墙"), ("cp1252", "Fenêtre 南")])
def test_names_keep_their_letters(version, form, page, name, tmp_path):
    document = ezdxf.new(version)
    document.encoding = page
    document.modelspace().add_polyface({"layer": name}).append_face([(0, 0, 0), (1, 0, 0), (0, 1, 0)])
    _, names, warnings = imported(document, form, tmp_path)
    assert names == [name] and "garbled" not in warnings


@pytest.mark.parametrize("extension", ["dxf", "obj", "ply", "glb"])
def test_a_drawing_is_exported_as_its_lines(extension, tmp_path):
    source, out = ROOT / "tests/samples/files/plan-spikes.dxf", tmp_path / f"out.{extension}"
    run("build", source, "-o", out)
    lines = np.array([[line.dxf.start, line.dxf.end] for line in ezdxf.readfile(source).modelspace()])
    if extension == "dxf":
        document = ezdxf.readfile(out)
        assert not document.audit().has_errors
        found = np.array([[line.dxf.start, line.dxf.end] for line in document.modelspace()])
    elif extension == "obj":
        records = [line.split() for line in out.read_text().splitlines()]
        vertices = np.array([words[1:] for words in records if words[0] == "v"], float)
        found = vertices[np.array([words[1:] for words in records if words[0] == "l"], int) - 1]
    elif extension == "ply":
        with out.open("rb") as file:
            loaded = trimesh.exchange.ply.load_ply(file)
        edges = loaded["metadata"]["_ply_raw"]["edge"]["data"]
        found = loaded["vertices"][np.stack([edges["vertex1"], edges["vertex2"]], axis=1)]
    else:
        issues = json.loads(subprocess.check_output(["node", Path(__file__).with_name("validate_gltf.js"), out]))
        assert issues["numErrors"] == issues["numWarnings"] == 0, issues
        (path,) = trimesh.load_scene(out).geometry.values()
        assert np.allclose(path.bounds, [[0, 0, -10], [10, 0, 0]])
        return
    assert sorted(map(sorted, found.tolist())) == sorted(map(sorted, lines.tolist()))


def write_take(path, unit="mm", channels=0, samples=1, screen=None):
    dice, take = np.random.default_rng(1), ezc3d.c3d()
    points = np.ones((4, 3, 40))
    points[:3] = dice.uniform(0, 2000 if unit.lower() == "mm" else 2, (3, 3, 40))
    points[:3, 1, 5:9] = np.nan
    take["parameters"]["POINT"]["RATE"]["value"] = [120]
    take["parameters"]["POINT"]["UNITS"]["value"] = [unit]
    take["parameters"]["POINT"]["LABELS"]["value"] = ["head", "Диск", "left foot"]
    take["data"]["points"] = points
    if channels:
        take["parameters"]["ANALOG"]["RATE"]["value"] = [120 * samples]
        take["parameters"]["ANALOG"]["LABELS"]["value"] = [f"force {number}" for number in range(channels)]
        take["data"]["analogs"] = dice.uniform(1, 9, (1, channels, 40 * samples))
    if screen:
        take.add_parameter("POINT", "X_SCREEN", "+X")
        take.add_parameter("POINT", "Y_SCREEN", screen)
    take.write(str(path))
    return path


def tracked(path, *flags):
    """Frames by markers by axes, the markers' names, and the warnings."""
    done = run("track", path, *flags)
    frames = [json.loads(line) for line in done.stdout.splitlines()]
    points = np.array([[point or [np.nan] * 3 for point in frame["points"]] for frame in frames])
    return points, frames[0]["names"], done.stderr


def as_ezc3d_reads(path):
    take = ezc3d.c3d(str(path))
    unit = take["parameters"]["POINT"]["UNITS"]["value"][0].strip().lower()
    points = take["data"]["points"][:3].transpose(2, 1, 0) * (0.001 if unit == "mm" else 1)
    return points, take["parameters"]["POINT"]["LABELS"]["value"][: points.shape[1]]


def assert_same(found, expected):
    np.testing.assert_allclose(found, expected, atol=1e-9)


@pytest.mark.parametrize("unit", ["mm", "MM", "m", "Meters", "mete"])
@pytest.mark.parametrize(("channels", "samples"), [(0, 1), (1, 1), (6, 10), (5, 3)])
def test_a_take_reads_as_ezc3d_reads_it(unit, channels, samples, tmp_path):
    path = write_take(tmp_path / "take.c3d", unit, channels, samples)
    whole = bytearray(path.read_bytes())
    for analog_count in (channels * samples, channels):
        struct.pack_into("<H", whole, 4, analog_count)
        path.write_bytes(whole)
        (points, names, warnings), (expected, labels) = tracked(path, "--raw"), as_ezc3d_reads(path)
        assert_same(points, expected)
        assert (names, warnings) == (labels, "")

    start = 512 * (struct.unpack_from("<H", whole, 16)[0] - 1)
    path.write_bytes(whole[: start + 4 * (12 + channels * samples) * 17 + 9])
    points, _, warnings = tracked(path, "--raw")
    assert_same(points, expected[:17])
    assert "17 whole frames of the 40" in warnings


def test_the_screen_axes_stand_a_take_up_unless_overridden(tmp_path):
    path = write_take(tmp_path / "take.c3d", screen="+Y")
    expected, _ = as_ezc3d_reads(path)
    assert_same(tracked(path)[0], expected[..., [0, 2, 1]] * [1, -1, 1])
    assert_same(tracked(f"{path}?up=z")[0], expected)


def test_a_real_take_reads_as_ezc3d_reads_it():
    # ezc3d crashes on the other capture.
    path = ROOT / "../shared/tracking/captures/c3d/c3d_test_file_02.c3d"
    if not path.exists():
        pytest.skip("needs ../shared")
    (points, names, warnings), (expected, labels) = tracked(path), as_ezc3d_reads(path)
    assert_same(points, expected)
    assert (names, warnings) == (labels, "")
