"""pytest-xdist's remote workers, each behind a socket and in a folder of its own."""

import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from conformance.pytest_plugin.machines import difference
from conformance.results.model import DriverInfo
from tests.cli.commands import (
    FAILING,
    FOUR,
    ROUNDING,
    SUITE,
    VICTIM,
    execute,
    finish,
    start,
    statuses,
    stored,
    wait_until,
)

pytestmark = pytest.mark.usefixtures("llvmpipe")

RUN = (*SUITE, "--dist=load", "--gl-out=out", f"--gl-cases={ROUNDING}")


@pytest.fixture
def machine(tmp_path_factory):
    """Start a server with these environment variables, and return the option that reaches it."""

    def started(**variables):
        folder = tmp_path_factory.mktemp("machine")
        command = [sys.executable, Path(__file__).with_name("machine.py")]
        server = subprocess.Popen(
            command, cwd=folder, env=os.environ | variables, stdout=subprocess.PIPE, text=True
        )
        servers.enter_context(server)
        servers.callback(server.kill)
        started.server, started.folder = server, folder
        return f"--tx=socket=127.0.0.1:{int(server.stdout.readline())}"

    with ExitStack() as servers:
        yield started


def test_lists_go_out_and_evidence_comes_back(machine):
    Path("fails.txt").write_text(f"{FAILING},Fail")
    Path("skips.txt").write_text(FOUR[0])
    for local in "out", "conformance":  # words of the command that are paths here alone
        os.mkdir(local)
    Path("conformance/__init__.py").touch()
    lists = "--gl-strict", "--gl-baseline", "fails.txt", "--gl-skips", "skips.txt"
    command = (RUN[0], "-P", *RUN[1:], *lists, "--gl-out", "out", f"--gl-cases={FAILING}")
    ended = execute(*command, machine(), machine())
    assert ended.code == 0, ended
    expected = dict.fromkeys(FOUR, "Pass") | {FOUR[0]: "Skip", FAILING: "ExpectedFail"}
    assert statuses() == expected
    assert "picture" in str(next(case for case in stored()["cases"] if case["name"] == FAILING))
    assert set(os.listdir(machine.folder / "pyexecnetcache")) <= {"pytest", "_pytest"}


def test_different_drivers_make_no_run(machine):
    ended = execute(*RUN, machine(), machine(MESA_GL_VERSION_OVERRIDE="3.1"))
    assert ended.code == 2 and "different drivers" in ended.out and "3.1 Mesa" in ended.out
    assert not Path("out/results.json").exists()


def test_nor_do_different_releases():
    assert "a worker has 0.0.1" in difference({"version": "0.0.1"}, DriverInfo("egl", {}))


def test_a_machine_without_the_driver_leaves_no_whole_judgement(machine):
    bare = machine(__EGL_VENDOR_LIBRARY_FILENAMES="nowhere")
    ended = execute(*RUN, "--gl-context=egl", machine(), bare)
    assert ended.code == 2 and "Missing" in ended.out and "Conforms" not in ended.out


def test_a_lost_machine_leaves_its_cases_missing(machine, sabotage):
    sabotage({"call": "glPointSize", "case": VICTIM, "do": "hang", "sign": f"{Path.cwd()}/hanging"})
    process = start(*RUN, "--max-worker-restart=0", machine())
    wait_until(Path("hanging").exists)
    machine.server.kill()
    ended = finish(process)
    assert ended.code == 2 and "INTERNALERROR" not in ended.out, ended.out
    assert list(statuses().values()) == ["Pass", "Pass", "Missing", "Missing"]
