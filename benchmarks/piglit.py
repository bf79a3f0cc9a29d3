"""The peer: piglit's 38 tests that bear on points, one process each."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from glob import glob
from pathlib import Path

_PLACES = [*filter(None, [os.environ.get("PIGLIT_SOURCE_DIR")]), *glob("/usr/lib/*/piglit")]
_PROGRAMS = (
    "arb_point_parameters-point-attenuation",
    *(f"arb_point_sprite-{name}" for name in ("checkerboard", "interactions", "mipmap")),
    "ext_transform_feedback-points",
    "fbo-gl_pointcoord",
    "gl-2.0-large-point-fs",
    *(f"gl-3.2-pointsprite-{name}" for name in ("coord", "origin")),
    *("glsl-fs-pointcoord", "glsl-fs-pointcoord_gles2", "glsl-vs-point-size"),
    *("point-line-no-cull", "vs-point_size-zero", "polygon-mode"),
    "point-vertex-id gl_VertexID gl_InstanceID divisor",
    *("gl-1.0-beginend-coverage", "gl-1.0-long-dlist"),
    *(f"gl-{version}-minmax" for version in ("2.1", "3.0", "3.1", "3.2", "3.3", "4.1")),
    *("minmax_gles2", "minmax_gles3"),
    "ext_framebuffer_multisample-point-smooth 4",
)
_ES1_PROGRAMS = ("arb_point_sprite-checkerboard_gles1", "oes_fixed_point-attribute-arrays")
_SHADER_TESTS = (
    "tests/spec/glsl-1.50/execution",
    "generated_tests/spec/arb_tessellation_shader/execution",
)


def commands() -> list[list[str]]:
    """Return the tests' command lines, or none if piglit or Xvfb is missing."""
    if not _PLACES or not shutil.which("Xvfb"):
        return []
    root = Path(_PLACES[0])
    scripts = [
        script
        for folder in _SHADER_TESTS
        for script in sorted((root / folder).rglob("*.shader_test"))
        if b"gl_PointSize" in script.read_bytes()
    ]
    lines = [
        *([*program.split(), "-auto", "-fbo"] for program in _PROGRAMS),
        *([program, "-auto"] for program in _ES1_PROGRAMS),
        *(["shader_runner", str(script), "-auto", "-fbo"] for script in scripts),
    ]
    return [[str(root / "bin" / program), *arguments] for program, *arguments in lines]


@contextmanager
def display() -> Iterator[dict[str, str]]:
    """Yield the environment of a private X server. Starting it is not timed."""
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout
            number = server.stdout.readline().decode().strip()
            yield {
                "DISPLAY": f":{number}",
                "PIGLIT_PLATFORM": "x11_egl",
                "PIGLIT_SOURCE_DIR": _PLACES[0],
            }
        finally:
            server.terminate()
