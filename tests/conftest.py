"""Real displays and drivers, for any test that needs one."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.displays import x_server
from tests.support import require

FETCH_ANGLE = Path(__file__).parent.parent / "scripts" / "fetch-angle"


@pytest.fixture(scope="session")
def x_display():
    """The value for DISPLAY of a private X server."""
    with x_server(depth=24) as display:
        yield display


@pytest.fixture(scope="session")
def angle_library():
    """The path of ANGLE's libEGL: GLPOINT_ANGLE, or else where scripts/fetch-angle puts it."""
    require(shutil.which("sh"), "sh")
    command = ["sh", FETCH_ANGLE, "--path"]
    path = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    require(os.path.isfile(path), "ANGLE (run scripts/fetch-angle)")
    return path
