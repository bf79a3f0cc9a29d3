import re
import shlex
from contextlib import closing
from pathlib import Path

import pytest

from conformance.cases import all_cases
from conformance.judge.verdict import Outcome
from conformance.run.supervisor import Client
from tests.drivers import DRIVERS, driver_for, is_as_listed, listed, options_for, verdicts
from tests.worker.repro.programs import outcome

REPORTS = Path(__file__).parents[3] / "reports"
SECTIONS = dict(
    re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", (REPORTS / "findings.md").read_text("utf-8"), re.M)
)


def reproducers(driver):
    """Return each finding's example on a driver, from the commands that the page gives."""
    commands = (
        (title, shlex.split(line))
        for title, text in SECTIONS.items()
        for line in re.findall(r"^glpoint repro (.*)", text, re.M)
    )
    return {title: words[0] for title, words in commands if driver in words[2]}


@pytest.mark.parametrize("driver", DRIVERS)
def test_every_known_defect_belongs_to_a_finding_of_its_driver(driver):
    lines, examples = listed(driver), reproducers(driver)
    assert {finding for finding, _ in lines.values()} == set(examples) != set()
    assert all(lines[name][0] == title for title, name in examples.items())
    assert set(lines) <= set(all_cases())


def test_every_picture_is_there():
    shown = {
        path for text in SECTIONS.values() for path in re.findall(r"\]\((pictures/.*)\)", text)
    }
    assert shown == {f"pictures/{path.name}" for path in (REPORTS / "pictures").iterdir()}


@pytest.mark.parametrize("driver", DRIVERS)
def test_every_findings_reproducer_exits_1_while_the_defect_is_there(driver, request, tmp_path):
    for name in reproducers(driver).values():
        used = driver_for(driver, name)
        options, status = options_for(used, request), listed(driver)[name][1]
        if used != driver or not is_as_listed(driver, options):
            status = verdicts(options, [name], timeout=8)[name].outcome
        death = status if status in (Outcome.CRASH, Outcome.TIMEOUT) else ""
        with closing(Client(options, 30)) as client:
            code, output = outcome(client, name, tmp_path, death)
        assert code == (status != Outcome.PASS), f"{name}: {output}"
        assert "expected" in output and "got" in output, f"{name}: {output}"
