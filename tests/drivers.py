"""The four real drivers, and cases run on them through a worker."""

import re
import tomllib
from contextlib import closing
from functools import cache
from pathlib import Path

from conformance.driver.options import DriverOptions
from conformance.judge.verdict import Outcome
from conformance.results.expectations import known
from conformance.run.supervisor import DEATHS, Client

DRIVERS = ["llvmpipe", "softpipe", "zink", "angle"]


@cache
def mesa_has_es1():
    (verdict,) = verdicts(DriverOptions("llvmpipe"), ["gles1.limits.ranges"]).values()
    return verdict.outcome is not Outcome.SKIP


def driver_for(driver, case):
    """ANGLE stands in for a Mesa that was built without ES 1.1."""
    return "angle" if case.startswith("gles1.") and not mesa_has_es1() else driver


def options_for(driver, request):
    if driver == "angle":
        return DriverOptions(egl_library=request.getfixturevalue("angle_library"))
    return DriverOptions(driver)


def verdicts(options, names, timeout=30, restarts=False):
    """Run cases in this order, in one new worker.

    With ``restarts``, a case that kills a used worker becomes the first of the next.
    """
    with closing(Client(options, timeout)) as client:
        attempts = list(client.run(names))
        while restarts and (attempts[-1].verdict.outcome in DEATHS):
            again = list(client.run(names[len(attempts) - 1 :]))
            attempts[-1:] = again
            if len(again) == 1:
                break
        return {name: attempt.verdict for name, attempt in zip(names, attempts, strict=True)}


def listed(driver):
    """Return the finding and status of each line of a driver's known-defect list."""
    (path,) = known.FOLDER.glob(f"{driver}-*.txt")
    finding, lines = None, {}
    for line in path.read_text("utf-8").splitlines():
        if line.startswith("# finding: "):
            finding = line.removeprefix("# finding: ")
        elif line and not line.startswith("#"):
            name, status = line.split(",")
            lines[name] = finding, status
    return lines


@cache
def is_as_listed(driver, options):
    """Is this the version that the findings are of? In another, a defect may be gone."""
    findings = Path(__file__).parents[1] / "reports" / "findings.toml"
    version = tomllib.loads(findings.read_text("utf-8"))["drivers"][driver]["version"]
    with closing(Client(options, 30)) as client:
        list(client.run(["gles2.limits.ranges"]))
        return bool(re.search(version, client.driver.apis["gles2"].version))
