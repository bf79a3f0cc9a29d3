"""summary.md: the summary for a CI job page."""

import re

from conformance.printing import first_lines, printable, shortened
from conformance.results import standings
from conformance.results.formats.terminal import totals_line
from conformance.results.model import CaseResult, Run
from conformance.results.standings import State, Tally

SIGNATURE = "<!-- written by glpoint -->"
_LISTED = 25
_TEXT_LENGTH = 400


def markdown_summary(run: Run) -> str:
    rules = standings.tallies(run)
    verdict = standings.conclusion(run, rules)
    lines = [SIGNATURE, "", f"## {verdict.title}: {_code(run.driver.name)}", ""]
    lines += [f"{_escaped(verdict.detail)}.", "", f"{totals_line(run)}."]
    for title, state in ("Broken rules", State.BROKEN), ("Warnings", State.WARNED):
        if rows := [_row(found) for found in rules if found.state is state]:
            lines += ["", f"### {title}", "", "| Rule | Cases | Example |", "|---|---|---|", *rows]
    if run.baseline is not None:
        lines += ["", f"### Against the baseline {_code(run.baseline)}", ""]
        lines += [f"{standings.baseline_line(run).capitalize()}."]
        lines += _bullets([_case(case) for case in standings.unexpected(run)])
    unavailable = [f"{api}: {why}" for api, why in run.driver.unavailable.items()]
    for title, items in (
        ("Flaky", [_case(case) for case in run.cases if case.flaky]),
        ("Notes", [_code(note) for note in (*unavailable, *run.notes)]),
    ):
        if items:
            lines += ["", f"### {title}", *_bullets(items)]
    return "\n".join(lines) + "\n"


def _row(found: Tally) -> str:
    example = found.example
    diagnosis = f"{_code(example.name)}<br>{_code(example.verdict.diagnosis)}"
    cells = _code(found.rule.id), _escaped(found.extent), diagnosis
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _case(case: CaseResult) -> str:
    return _code(f"{case.name},{case.status}")


def _bullets(items: list[str]) -> list[str]:
    return ["", *(f"- {item}" for item in first_lines(items, _LISTED))] if items else []


def _code(text: str) -> str:
    """A code span is the one place where no Markdown dialect makes links, mentions or tags."""
    text = printable(shortened(text, _TEXT_LENGTH))
    if "`" not in text:
        return text and f"`{text}`"
    fence = "`" * (1 + max(map(len, re.findall("`+", text))))
    return f"{fence} {text} {fence}"


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>&~$]", r"\\\g<0>", printable(text))
