"""The whole suite on real drivers. Their runs against the known-defect lists are scripts/test's."""

import importlib
import json
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from conformance.cases import Level
from conformance.driver.options import DriverOptions
from conformance.judge.verdict import Outcome
from tests.drivers import DRIVERS, driver_for, is_as_listed, listed, options_for, verdicts
from tests.support import NATIVE

LLVMPIPE = DriverOptions("llvmpipe")
# The many sizes of one case add time and no state, and softpipe hangs on non-finite ones.
VARIED = [
    name
    for name, case in NATIVE.items()
    if case.level <= Level.STANDARD
    and case.body.__name__ not in ("whole", "fractions", "nonfinite_in_shader")
]
DESKTOP = [name for name in VARIED if name.startswith(("gl.", "glcore."))]


def results(options, names, restarts=False):
    return {
        name: (found.outcome, found.failed_points)
        for name, found in verdicts(options, names, restarts=restarts).items()
    }


@pytest.mark.parametrize("driver", DRIVERS)
def test_a_case_gives_the_same_result_in_any_order_and_alone(driver, request):
    options = options_for(driver, request)
    # zink in Mesa 25.0 corrupts its heap, and dies some cases later. A run reports that.
    restarts = driver == "zink" and not is_as_listed(driver, options)
    forward = results(options, VARIED, restarts)
    assert results(options, VARIED[::-1], restarts) == forward
    failing = [name for name in VARIED if forward[name][0] is Outcome.FAIL]
    for name in failing[0], failing[-1], "gles1.sprite.replaced.surface":
        assert results(options, [name]) == {name: forward[name]}


def test_the_three_kinds_of_context_agree(x_display, monkeypatch):
    monkeypatch.setenv("DISPLAY", x_display)
    egl = results(replace(LLVMPIPE, context="egl"), VARIED)
    assert results(replace(LLVMPIPE, context="glfw"), VARIED) == egl
    osmesa = results(replace(LLVMPIPE, context="osmesa"), DESKTOP)  # it has no ES
    assert osmesa == {name: egl[name] for name in DESKTOP}


@pytest.mark.parametrize(
    ("driver", "name", "diagnosis"),
    [
        ("llvmpipe", "gl.smooth.fragments.size_3", "has no fragment"),
        ("llvmpipe", "gl.smooth.ideal.size_1", "has coverage 1"),
        ("llvmpipe", "gl.smooth.ideal.size_32", "largest error"),
        ("llvmpipe", "gl.attenuation.off_axis.quadratic", "all match attenuation by |z|"),
        ("zink", "gl.smooth.extent.size_32", "outside the disc"),
        ("zink", "gles1.aliased.rounding.size_1p375", "all match the unrounded sprite rule"),
        ("softpipe", "gl.aliased.alone.size_2", "expected 2×2 at (19, 19), got 2×2 at (19, 20)"),
        ("softpipe", "gles2.shader.above_maximum.vs", "got 30"),
        ("softpipe", "gles2.shader.below_minimum.vs", "none of them is drawn"),
        ("softpipe", "gles2.clipping.outside.left", "none of them is drawn"),
        ("angle", "gles1.interaction.size_alone", "all match the size of the first draw"),
        (
            "angle",
            "gles1.multisample.switched_off",
            "glDisable(GL_MULTISAMPLE) raised GL_INVALID_ENUM",
        ),
    ],
)
def test_a_real_defect_is_explained(driver, name, diagnosis, request):
    driver = driver_for(driver, name)
    options = options_for(driver, request)
    verdict = verdicts(options, [name])[name]
    is_gone = verdict.outcome is Outcome.PASS and not is_as_listed(driver, options)
    assert is_gone or diagnosis in verdict.diagnosis


SPY = """
import json, sys
from conformance.cases import Level, all_cases
from conformance.driver.calls import commands
from conformance.driver.calls import entry_points
from conformance.driver.contexts import base
from conformance.driver.options import DriverOptions
from conformance.driver.session import Sessions
from conformance.driver.calls.queries import ask
from conformance.worker.execution import Executor
from reference.scenes.calls import Call

seen = set()

def noting(function):
    def noted(*arguments):
        seen.add(arguments[-1])
        return function(*arguments)
    return noted

entry_points.GL.resolve = noting(entry_points.GL.resolve)
commands.constant = base.constant = noting(entry_points.constant)
executor = Executor(Sessions(DriverOptions("llvmpipe")))
cases = [case for case in all_cases().values() if case.api == "gl" and case.level <= Level.STANDARD]
found = {case.name: executor.verdict(case) for case in cases}
used = sorted(seen)
gl = executor.sessions.get(cases[0].api).gl  # Mesa answers this whatever version it is told to be
reported = ask(gl, Call("glGetFloatv", "GL_ALIASED_POINT_SIZE_RANGE"))[1]
json.dump({
    "used": used,
    "maximum": executor.sessions.limits(cases[0].api).point_range[1],
    "reported": reported,
    "verdicts": {name: [verdict.outcome, verdict.diagnosis] for name, verdict in found.items()},
}, sys.stdout)
"""
VERSIONS = ["1_0", "1_1", "1_2", "1_3", "1_4", "1_5", "2_0", "2_1"]


@pytest.mark.parametrize("version", ["1.1", "2.1"])
def test_an_old_driver_gets_no_later_call_or_enum(version):
    environment = LLVMPIPE.environment() | {"MESA_GL_VERSION_OVERRIDE": version}
    done = subprocess.run(
        [sys.executable, "-c", SPY], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout)
    versions = VERSIONS[: VERSIONS.index(version.replace(".", "_")) + 1]
    modules = (importlib.import_module(f"OpenGL.raw.GL.VERSION.GL_{name}") for name in versions)
    declared = {name for module in modules for name in vars(module)}
    # The same enum, under the name that GL 2.0 gave it.
    declared |= {"GL_PROGRAM_POINT_SIZE"} if "GL_VERTEX_PROGRAM_POINT_SIZE" in declared else set()
    assert "glPointSize" in seen["used"] and set(seen["used"]) - declared == set()
    assert seen["maximum"] == seen["reported"]
    for name, (outcome, diagnosis) in seen["verdicts"].items():
        # Mesa 25.0 cannot read a multisampled pbuffer, which only GL before 3.0 needs.
        if re.match(r"glReadPixels.* raised GL_INVALID_OPERATION", diagnosis):
            assert not is_as_listed("llvmpipe", LLVMPIPE), name
            assert ".multisample." in name or "fade" in name, name
            continue
        assert outcome != "Fail" or listed("llvmpipe", name), f"{name}: {diagnosis}"
        assert outcome != "Skip" or diagnosis.startswith("needs "), f"{name}: {diagnosis}"
