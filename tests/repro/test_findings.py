import re
import shlex
from contextlib import closing
from pathlib import Path

import pytest

from conformance.cases import all_cases
from conformance.client import Client
from conformance.results import known
from tests.drivers import DRIVERS, options_for
from tests.repro.programs import outcome

REPORTS = Path(__file__).parents[2] / "reports"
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
def test_every_findings_reproducer_exits_1(driver, request, tmp_path):
    lines = listed(driver)
    with closing(Client(options_for(driver, request), 30)) as client:
        for name in reproducers(driver).values():
            death = "" if lines[name][1] == "Fail" else lines[name][1]
            code, output = outcome(client, name, tmp_path, death)
            assert code == 1 and "expected" in output and "got" in output, f"{name}: {output}"
