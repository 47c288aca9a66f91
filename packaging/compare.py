"""Checks that the Windows program, under Wine, makes what the Linux one makes.

Usage: python3 packaging/compare.py LINUX_PROGRAM WINDOWS_PROGRAM
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]

# The two systems' sines and cosines may differ in the last bit.
TOLERANCE = 1e-9


def report(command: list[str | Path], folder: Path) -> dict[str, Any]:
    done = subprocess.run([*command, "--json"], cwd=folder, capture_output=True, timeout=600, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed: {done.stderr.decode(errors='replace')}")
    fields: dict[str, Any] = json.loads(done.stdout)
    return fields


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("linux", type=Path)
    parser.add_argument("windows", type=Path)
    programs = parser.parse_args()
    for program in (programs.linux, programs.windows):
        if not program.is_file():
            parser.error(f"{program} is not a file; build it first")
    linux, windows = [programs.linux.resolve()], [ROOT / "scripts/wine", programs.windows.resolve()]

    examples = sorted((ROOT / "assets/examples").glob("*.json"))
    jobs = [["build", example.name] for example in examples]
    jobs += [["build", "street.geojson", "--raise"], ["--demo", "--headless"]]
    failures = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for source in [*examples, ROOT / "docs/street.geojson"]:
            shutil.copy(source, folder)
        for job in jobs:
            ours, theirs = (report([*program, *job, "-o", "out.obj"], folder) for program in (linux, windows))
            gap = max(abs((theirs[key] or 0) - (ours[key] or 0)) / (ours[key] or 1) for key in ("volume", "area"))
            counts_agree = all(ours[key] == theirs[key] for key in ("closed", "faces", "open_edges"))
            agrees = counts_agree and gap <= TOLERANCE
            failures += not agrees
            print(f"{'ok' if agrees else 'DIFFERS':7} {' '.join(job):32} {ours['volume']} {theirs['volume']} {gap:.0e}")
    print(f"{len(jobs) - failures} passed, {failures} failed")
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
