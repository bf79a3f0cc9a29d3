"""Runs under a debugger or a tracer."""

import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from tests.cli.commands import (
    FAILING,
    FOUR,
    GLPOINT,
    ROUNDING,
    RUN,
    VICTIM,
    assert_refused,
    execute,
    finish,
    start,
    statuses,
    wait_until,
)
from tests.support import require

pytestmark = pytest.mark.usefixtures("llvmpipe")

IN_PROCESS = (*GLPOINT, *RUN, "--in-process")


def test_in_process_judges_alike_with_no_other_process(sabotage):
    sabotage()
    ended = execute(
        *IN_PROCESS, "--jobs", "2", "--cases", f"{ROUNDING}.size_[12]p[36]*", "--cases", FAILING
    )
    assert ended.code == 1 and statuses() == dict.fromkeys(FOUR, "Pass") | {FAILING: "Fail"}
    assert len(os.listdir(os.environ["SABOTAGE_PROCESSES"])) == 1


def test_in_process_takes_the_driver_that_is_asked_for():
    ended = execute(*GLPOINT, "run", "--in-process", "--driver", "softpipe", "--cases", FAILING)
    assert "softpipe" in ended.out.splitlines()[0]


def test_in_process_a_crash_is_the_commands_own(sabotage):
    sabotage({"call": "glPointSize", "argument": 2.375, "do": "segfault"})
    assert execute(*IN_PROCESS, "--cases", VICTIM).code == -signal.SIGSEGV


def test_in_process_a_hang_can_be_interrupted_and_the_results_stay(sabotage):
    sabotage({"call": "glPointSize", "argument": 2.375, "do": "stand", "sign": "hung"})
    process = start(*IN_PROCESS, "--cases", f"{ROUNDING}.*", "--api", "gl")
    wait_until(Path("hung").exists)
    process.send_signal(signal.SIGINT)
    assert finish(process).code == 130 and statuses()[VICTIM] == "Missing"


@pytest.mark.parametrize("command", [["doctor"], ["fuzz"], ["repro", VICTIM]])
def test_only_run_offers_in_process(glpoint, command):
    assert_refused(glpoint(*command, "--in-process"), "is an option of run only")


@pytest.mark.parametrize("option", [[], ["--in-process"]])
def test_a_run_ends_well_under_a_tracers_signal_handlers(monkeypatch, option):
    """Python cannot put back a handler that was there before it, as apitrace's are."""
    require(shutil.which("cc"), "cc")
    Path("tracer.c").write_text(
        "#include <signal.h>\nstatic void caught(int number) {}\n"
        "__attribute__((constructor)) static void start(void) { signal(SIGTERM, caught); }"
    )
    subprocess.run(["cc", "-shared", "-fPIC", "tracer.c", "-o", "tracer.so"], check=True)
    monkeypatch.setenv("LD_PRELOAD", os.path.abspath("tracer.so"))
    ended = execute(*GLPOINT, *RUN, *option, "--cases", VICTIM)
    assert (ended.code, ended.err, statuses()) == (0, "", {VICTIM: "Pass"})


def test_a_crash_that_needs_an_earlier_case_is_recorded_after_it(glpoint, sabotage):
    sabotage({"call": "glPointSize", "argument": 2.375, "do": "segfault"})
    ended = glpoint("repro", VICTIM, "--after", f"{FOUR[0]}, {FOUR[1]}", "--out", "-")
    sizes = re.findall(r"glPointSize\)\((\d\.\d\d\d)\)", ended.out)
    assert [*dict.fromkeys(sizes)] == ["1.375", "1.625", "2.375"] and "SIGSEGV" in ended.out
    assert_refused(glpoint("repro", VICTIM, "--after", "gles1.state.switches"), "one API")
    assert_refused(glpoint("repro", VICTIM, "--after", "gl.nothing"), "there is no case")
