"""OpenCascade's side of the benchmark's `solids` rows.

Each line of input is `[path, tolerance]` in JSON. Each answer is a line with the seconds to read
that STEP file, the seconds to mesh its solids on one thread, and their triangles.
"""

import json
import sys
import time
from collections.abc import Iterator

from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FACE, TopAbs_ShapeEnum, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound, TopoDS_Shape

# The most that neighbouring segments may turn, in radians. OpenCascade's default of 0.5 would add
# triangles that the tolerance does not ask for.
ANGLE = 1.0


def parts(shape: TopoDS_Shape, kind: TopAbs_ShapeEnum) -> Iterator[TopoDS_Shape]:
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def measure(path: str, tolerance: float) -> tuple[float, float, int]:
    start = time.perf_counter()
    reader = STEPControl_Reader()
    reader.ReadFile(path)
    reader.TransferRoots()
    reading = time.perf_counter() - start

    solids, builder = TopoDS_Compound(), BRep_Builder()
    builder.MakeCompound(solids)
    for solid in parts(reader.OneShape(), TopAbs_SOLID):
        builder.Add(solids, solid)
    start = time.perf_counter()
    BRepMesh_IncrementalMesh(solids, tolerance, isRelative=False, theAngDeflection=ANGLE, isInParallel=False)
    meshing = time.perf_counter() - start

    faces = (TopoDS.Face(face) for face in parts(solids, TopAbs_FACE))
    meshes = (BRep_Tool.Triangulation_s(face, TopLoc_Location()) for face in faces)
    return reading, meshing, sum(mesh.NbTriangles() for mesh in meshes if mesh)


if __name__ == "__main__":
    for line in sys.stdin:
        print("\n" + json.dumps(measure(*json.loads(line))), flush=True)
