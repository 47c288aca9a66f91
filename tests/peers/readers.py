"""Each export as other people's programs read it. A reader fails on whatever its validator finds."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import ezdxf
import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate
import lib3mf
import numpy as np
import trimesh
from cjio import cityjson
from ezdxf.render import MeshBuilder


@dataclass
class Read:
    """Triangles in metres with Z up, and the names of bodies and the sRGB colours that were found."""

    triangles: np.ndarray
    names: list | None = None
    colours: set | None = None

    @property
    def bounds(self):
        return np.array([self.triangles.min(axis=(0, 1)), self.triangles.max(axis=(0, 1))])

    @property
    def volume(self):
        return np.linalg.det(self.triangles - self.triangles[0, 0]).sum() / 6

    @property
    def area(self):
        return trimesh.triangles.area(self.triangles).sum()


def in_bytes(shares):
    return tuple(round(255 * share) for share in shares[:3])


def placed(scene):
    nodes = [scene.graph[node] for node in scene.graph.nodes_geometry]
    return np.concatenate([scene.geometry[name].triangles @ move[:3, :3].T + move[:3, 3] for move, name in nodes])


def plain_mesh(path):
    mesh = trimesh.load(path, process=False)
    colours = {tuple(colour[:3]) for colour in mesh.visual.face_colors.tolist()} if path.suffix == ".ply" else None
    return Read(mesh.triangles, colours=colours)


def obj(path):
    scene = trimesh.load_scene(path, process=False)
    materials = [mesh.visual.material for mesh in scene.geometry.values() if mesh.visual.kind == "texture"]
    return Read(placed(scene), colours={tuple(material.diffuse[:3].tolist()) for material in materials})


def glb(path):
    issues = json.loads(subprocess.check_output(["node", Path(__file__).with_name("validate_gltf.js"), path]))
    assert issues["numErrors"] == issues["numWarnings"] == 0, issues
    scene = trimesh.load_scene(path, process=False)
    data = path.read_bytes()
    document = json.loads(data[20 : 20 + int.from_bytes(data[12:16], "little")])
    linear = [material["pbrMetallicRoughness"]["baseColorFactor"] for material in document["materials"]]
    colours = {in_bytes(trimesh.visual.color.linear_to_srgb(np.array(colour))) for colour in linear}
    return Read(placed(scene)[:, :, [0, 2, 1]] * [1, -1, 1], [node["name"] for node in document["nodes"]], colours)


def three_mf(path):
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert reader.GetWarningCount() == 0 and model.GetUnit() == lib3mf.ModelUnit.Meter
    triangles, names, colours, items = [], [], set(), model.GetBuildItems()
    while items.MoveNext():
        item = items.GetCurrent()
        mesh = model.GetMeshObjectByID(item.GetObjectResourceID())
        assert mesh.GetType() == lib3mf.ObjectType.Surface or mesh.IsManifoldAndOriented()
        points = np.array([list(vertex.Coordinates) for vertex in mesh.GetVertices()])
        points += list(item.GetObjectTransform().Fields[3])
        triangles.append(points[[list(triangle.Indices) for triangle in mesh.GetTriangleIndices()]])
        names.append(mesh.GetName())
        used = {(own.ResourceID, own.PropertyIDs[0]) for own in mesh.GetAllTriangleProperties() if own.ResourceID}
        for group, index in used | {tuple(mesh.GetObjectLevelProperty()[:2])}:
            colour = model.GetBaseMaterialGroupByID(group).GetDisplayColor(index)
            colours.add((colour.Red, colour.Green, colour.Blue))
    return Read(np.concatenate(triangles), names, colours)


def dxf(path):
    document = ezdxf.readfile(path)
    audit = document.audit()
    assert not audit.errors and not audit.fixes and document.units == ezdxf.units.M
    triangles, colours = [], set()
    for polyface in document.modelspace():
        assert polyface.dxf.layer in document.layers and len(polyface.vertices) < 2**16
        for face in MeshBuilder.from_polyface(polyface).faces_as_vertices():
            triangles += [[face[0].xyz, face[i].xyz, face[i + 1].xyz] for i in range(1, len(face) - 1)]
        colours |= {tuple(vertex.rgb) for vertex in polyface.vertices if vertex.rgb}
    return Read(np.array(triangles), colours=colours)


def city_faults(data):
    return subprocess.check_output([os.environ["VALIDATE_CITY"]], input=data).decode()


def city_json(path):
    document = json.loads(path.read_text())
    assert city_faults(path.read_bytes()) == ""
    objects = document["CityObjects"]
    with path.open() as file:
        city = cityjson.reader(file)
    shapes = [shape for entry in objects.values() for shape in entry.get("geometry", [])]
    used = {
        index
        for shape in shapes
        for theme in shape.get("material", {}).values()
        for index in np.hstack(theme["values"])
    }
    colours = {in_bytes(document["appearance"]["materials"][index]["diffuseColor"]) for index in used}

    city.decompress()
    points = np.array(city.j["vertices"])
    # cjio drops any face whose normal is (1, 1, 1), as a chamfered corner's is, so it triangulates a turned copy.
    turned = trimesh.transform_points(points - points[0], trimesh.transformations.euler_matrix(0.1, 0.2, 0.3))
    city.j.update(vertices=turned.tolist(), transform={"scale": [1, 1, 1], "translate": [0, 0, 0]})
    triangles = city.export2obj(sloppy=True).getvalue()
    faces = np.array([line.split()[1:] for line in triangles.split("\n") if line.startswith("f ")], dtype=int) - 1
    names = [entry["attributes"]["name"] for entry in objects.values() if entry["type"] == "Building"]
    return Read(points[faces], names, colours)


def ifc(path, express_rules=False):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(path), log, express_rules=express_rules)
    assert log.statements == []
    model = ifcopenshell.open(path)
    assert model.schema == "IFC4"
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    triangles, elements = [], model.by_type("IfcBuildingElementProxy")
    for element in elements:
        shape = ifcopenshell.geom.create_shape(settings, element)
        triangles.append(np.reshape(shape.geometry.verts, (-1, 3))[np.reshape(shape.geometry.faces, (-1, 3))])
    colours = {in_bytes([colour.Red, colour.Green, colour.Blue]) for colour in model.by_type("IfcColourRgb")}
    return Read(np.concatenate(triangles), [element.Name for element in elements], colours)


READERS = {
    "obj": obj,
    "glb": glb,
    "stl": plain_mesh,
    "3mf": three_mf,
    "ply": plain_mesh,
    "off": plain_mesh,
    "dxf": dxf,
    "city.json": city_json,
    "ifc": ifc,
}
