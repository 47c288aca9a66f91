"""Prints the median milliseconds of Open CASCADE's inward offset on a corpus, over the solids that it gets right."""

import multiprocessing
import statistics
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from OCP.BRepGProp import BRepGProp
from OCP.BRepOffset import BRepOffset_Mode
from OCP.BRepOffsetAPI import BRepOffsetAPI_MakeOffsetShape
from OCP.GeomAbs import GeomAbs_JoinType
from OCP.GProp import GProp_GProps

WALL = 0.3


def offset(shape: Any, solid: dict[str, Any]) -> Callable[[], bool]:
    """Mitred, as ours is. A result counts if it has less volume than the solid, and some."""
    maker = BRepOffsetAPI_MakeOffsetShape()
    mode, join = BRepOffset_Mode.BRepOffset_Skin, GeomAbs_JoinType.GeomAbs_Intersection
    maker.PerformByJoin(shape, -WALL, 1e-3, mode, False, False, join)

    def is_plausible() -> bool:
        if not maker.IsDone() or maker.Shape().IsNull():
            return False
        measures = GProp_GProps()
        BRepGProp.VolumeProperties_s(maker.Shape(), measures)
        return bool(0 < abs(measures.Mass()) < solid["volume"])

    return is_plausible


def main(corpus: Path) -> None:
    """Each solid has a process of its own, since some crash or hang."""
    sys.path.insert(0, str(corpus.parent.parent / "tools/peers"))
    import occt

    times = []
    for solid in occt.s.load(corpus):
        answer = multiprocessing.Value("d", 0.0)
        worker = multiprocessing.Process(target=occt.attempt, args=(offset, solid, answer))
        worker.start()
        worker.join(3)
        worker.kill()
        times += [answer.value] if answer.value else []
    print(f"Open CASCADE offset: {len(times)} plausible", file=sys.stderr)
    print(f"{1e3 * statistics.median(times):.2f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
