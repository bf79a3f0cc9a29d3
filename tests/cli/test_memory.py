"""Too little memory is one line and exit 2."""

import sys
from pathlib import Path

from conformance.cli import stored
from conformance.run.output_directory import write_run
from tests.cli.commands import assert_refused, execute
from tests.results.runs import mixed_run

CAPPED = "bash", "-c", 'ulimit -d 100000; exec "$@"', "-", sys.executable, "-m", "conformance"


def test_results_under_a_memory_cap():
    write_run(mixed_run(), "out")
    assert execute(*CAPPED, "report", "out").code == 0
    Path("out/results.json").write_text("[" + "[]," * 2**22 + "[]]")
    assert_refused(execute(*CAPPED, "report", "out"), "results.json: not enough memory")


def test_running_out_later(glpoint, monkeypatch):
    write_run(mixed_run(), "out")
    monkeypatch.setattr(stored, "render_report", lambda run: bytes(2**62))
    assert_refused(glpoint("report", "out"), "out of memory")
