"""What the tests of exports and of the schema share."""

import json
import os
import subprocess

import pytest


@pytest.fixture(scope="session")
def build():
    """Runs `planewright build`, and gives its report, or its message if it refuses."""

    def run(source, target):
        command = [os.environ["PLANEWRIGHT"], "build", source, "-o", target, "--json"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
        assert done.returncode in (0, 1), done.stderr
        return json.loads(done.stdout) if done.returncode == 0 else done.stderr

    return run
