"""Time whole processes, in turns, and print the medians and their ratios."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import piglit
from conformance.browser.browsers import program
from conformance.driver.options import DriverOptions
from glpoint.errors import GlpointError
from glpoint.options import LEVELS, WEBGL_APIS

_HERE = Path(__file__).parent
_JOBS = min(os.cpu_count() or 1, 8)
_PEER, _PARALLEL_PEER, _TENFOLD = "piglit", f"piglit, {_JOBS} at a time", "standard, ten times"
_COLD = ", empty shader cache"
_NATIVE = "standard, gles2"
_IN_CHROMIUM = {api: f"standard, {api} in Chromium" for api in WEBGL_APIS}


class Sample(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process
    points: int = 0


Measures = dict[str, Callable[[], Sample]]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--repeats", type=int, default=15, choices=range(1, 100), metavar="N")
    parser.add_argument("--levels", nargs="+", default=LEVELS, choices=LEVELS)
    options = parser.parse_args()
    with ExitStack() as stack:
        out = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        short: Measures = {}
        long: Measures = {}
        if tests := piglit.commands():
            environment = stack.enter_context(piglit.display())
            short[_PARALLEL_PEER] = partial(_peer, tests, environment, _JOBS)
            short[_PEER] = partial(_peer, tests, environment, 1)
            long[_PEER + _COLD] = partial(_cold, partial(_peer, tests, jobs=1), environment)
        if "standard" in options.levels:
            long["standard" + _COLD] = partial(_cold, partial(_suite, "standard", out), {})
            tenfold = {"PYTHONPATH": os.pathsep.join([str(_HERE / "tenfold"), str(_HERE.parent)])}
            long[_TENFOLD] = partial(_suite, "standard", out, tenfold)
        for level in options.levels:
            measures = long if level == "exhaustive" else short
            floor = [sys.executable, "-m", "benchmarks.floor", level, str(_JOBS)]
            measures[f"floor of {level}"] = partial(_timed, floor, {})
            measures[level] = partial(_suite, level, out, {})
        if "standard" in options.levels and _has_chromium():
            short[_NATIVE] = partial(_suite, "standard", out, {}, "--api", "gles2")
            for api, name in _IN_CHROMIUM.items():
                words = "--api", api, "--browser", "chromium"
                short[name] = partial(_suite, "standard", out, {}, *words)
        _rounds(short, 1)  # to fill the caches of files, bytecode and shaders
        # A machine's speed drifts, so the long runs must not come between the short ones.
        fewer = -(-options.repeats // 5)
        samples = _rounds(short, options.repeats) | _rounds(long, fewer)
    print(f"{len(tests)} piglit tests, {_JOBS} jobs, medians of {options.repeats} and {fewer}\n")
    _print(samples)


def _has_chromium() -> bool:
    try:
        return bool(program("chromium"))
    except GlpointError:
        return False


def _rounds(measures: Measures, count: int) -> dict[str, tuple[Sample, ...]]:
    rounds = [[measure() for measure in measures.values()] for _ in range(count)]
    return dict(zip(measures, zip(*rounds, strict=True), strict=True))


def _timed(command: list[str], variables: dict[str, str], worst_code: int = 0) -> Sample:
    environment = DriverOptions("llvmpipe").environment() | variables
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    quiet = subprocess.DEVNULL
    started = time.perf_counter()
    process = subprocess.Popen(
        command, env=environment, cwd=_HERE.parent, stdout=quiet, stderr=quiet
    )
    _, status, usage = os.wait4(process.pid, 0)
    seconds, process.returncode = time.perf_counter() - started, os.waitstatus_to_exitcode(status)
    if not 0 <= process.returncode <= worst_code:
        sys.exit(f"this ended with status {process.returncode}: {' '.join(command)}")
    return Sample(seconds, usage.ru_maxrss * 1024 / 1e6)


def _cold(measure: Callable[[dict[str, str]], Sample], variables: dict[str, str]) -> Sample:
    """Measure as on a new build of the driver, which has compiled no shader yet."""
    with tempfile.TemporaryDirectory() as cache:
        return measure(variables | {"MESA_SHADER_CACHE_DIR": cache})


def _peer(tests: list[list[str]], environment: dict[str, str], jobs: int) -> Sample:
    started = time.perf_counter()
    with ThreadPoolExecutor(jobs) as pool:
        samples = list(pool.map(lambda test: _timed(test, environment), tests))
    return Sample(time.perf_counter() - started, max(sample.megabytes for sample in samples))


def _suite(level: str, out: Path, variables: dict[str, str], *more: str) -> Sample:
    """The tenfold copies are on no list of known defects, so those that fail run twice."""
    options = ["--driver", "llvmpipe", "--baseline", "known", "--level", level, "--out", str(out)]
    command = [sys.executable, "-m", "conformance", "run", *options, *more, "--jobs", str(_JOBS)]
    sample = _timed(command, variables, worst_code=1)
    totals = json.loads((out / "results.json").read_text(encoding="utf-8"))["totals"]
    return sample._replace(points=totals["points"])


def _print(samples: dict[str, tuple[Sample, ...]]) -> None:
    medians = {
        name: statistics.median(one.seconds for one in taken) for name, taken in samples.items()
    }
    print("| Measured | Seconds | Range | Points | Peak MB | ÷ piglit | ÷ floor |")
    print("|---" * 7 + "|")
    for name, taken in samples.items():
        seconds, points = [one.seconds for one in taken], taken[0].points
        level = name.removesuffix(_COLD)
        bases = (name.replace(level, _PEER) if level in LEVELS else "", f"floor of {name}")
        cells = [
            name,
            f"{medians[name]:.2f}",
            f"{min(seconds):.2f} to {max(seconds):.2f}",
            f"{points:,}" if points else "",
            f"{max(one.megabytes for one in taken):.0f}",
            *(f"{medians[name] / medians[base]:.2f}" if base in medians else "" for base in bases),
        ]
        print(f"| {' | '.join(cells)} |")
    if _TENFOLD in medians:
        growth = medians[_TENFOLD] / medians["standard"]
        print(f"\nTen times the work takes {growth:.1f} times as long.")
    for api, name in _IN_CHROMIUM.items() if _NATIVE in medians else ():
        ratio = medians[name] / medians[_NATIVE]
        print(f"In Chromium, {api} takes {ratio:.1f} times as long as native gles2.")


main()
