"""Prints the median milliseconds of CGAL's straight skeleton on a file of footprints."""

import json
import statistics
import sys
import time
from pathlib import Path

import numpy as np
from compas_cgal import _straight_skeleton_2 as skeleton


def seconds(rings: list[list[list[float]]]) -> float:
    """The best of five runs. The binding is called directly, so that no Python is timed."""
    outer, *holes = (np.array([[x, y, 0.0] for x, y in ring]) for ring in rings)
    times = []
    for _ in range(5):
        start = time.perf_counter()
        if holes:
            skeleton.create_interior_straight_skeleton_with_holes(outer, holes)
        else:
            skeleton.create_interior_straight_skeleton(outer)
        times.append(time.perf_counter() - start)
    return min(times)


if __name__ == "__main__":
    lines = Path(sys.argv[1]).read_text().splitlines()
    print(f"{1e3 * statistics.median(seconds(json.loads(line)['rings']) for line in lines):.4f}")
