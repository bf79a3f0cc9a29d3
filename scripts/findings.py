"""Write reports/findings.md, its pictures and the known-defect lists, from reports/findings.toml.

Usage: python scripts/findings.py DIR...

Each DIR holds an exhaustive run of one driver, or a later run of some of its cases. A failure that
no finding explains stops the script: reproduce it with plain GL calls, then describe it there.
"""

import re
import sys
import tomllib
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from conformance.cases import all_cases
from conformance.judge.verdict import Picture
from conformance.results.expectations import known
from conformance.results.files.stored import read_run
from conformance.results.model import FAILURES, CaseResult

REPORTS = Path(__file__).parent.parent / "reports"
_PANEL = 192
_CAPTION = 16
_INTRODUCTION = """\
# Findings

The defects that glpoint finds in four software drivers, at the exhaustive level. Each was
reproduced with plain GL calls: its command writes a C program, which exits 1 while the fault is
there. Every line of the shipped known-defect lists belongs to one finding. Pictures show the
expected pixels, the drawn ones, and in red those outside what is allowed.

`scripts/findings.py` writes this page from `findings.toml`.
"""

Entry = dict[str, Any]
Results = dict[str, dict[str, CaseResult]]  # by driver, then by case


def main(directories: list[str]) -> None:
    catalogue = tomllib.loads((REPORTS / "findings.toml").read_text(encoding="utf-8"))
    drivers, findings = catalogue["drivers"], catalogue["findings"]
    results = _read(directories, drivers)
    explained = {driver: _explained(driver, results[driver], findings) for driver in drivers}
    known.FOLDER.mkdir(exist_ok=True)
    for driver, details in drivers.items():
        text = _known_list(details, explained[driver], findings)
        (known.FOLDER / f"{details['list']}.txt").write_text(text, encoding="utf-8")
    lines = [
        _INTRODUCTION,
        f"| Failing cases | {' | '.join(drivers)} |",
        "|---" + "|--:" * len(drivers) + "|",
    ]
    for name, finding in findings.items():
        counts = (str(len(explained[driver].get(name, ())) or "") for driver in drivers)
        lines.append(
            f"| [{finding['title']}](#{_anchor(finding['title'])}) | {' | '.join(counts)} |"
        )
    for name, finding in findings.items():
        lines += _section(name, finding, drivers, results)
    (REPORTS / "findings.md").write_text("\n".join(lines) + "\n", encoding="utf-8")


def example_of(finding: Entry, driver: str) -> str:
    return str(finding["example"].replace("API", "gles1" if driver == "angle" else "gl"))


def _read(directories: list[str], drivers: dict[str, Entry]) -> Results:
    results: Results = {driver: {} for driver in drivers}
    for run in map(read_run, directories):
        for driver, details in drivers.items():
            if re.search(details["renderer"], run.driver.name):
                results[driver] |= {
                    case.name: case for case in run.cases if case.name in all_cases()
                }
    for driver, cases in results.items():
        apis = {case.api for case in cases.values()}
        absent = [
            name for name, case in all_cases().items() if case.api in apis and name not in cases
        ]
        if absent or not cases:
            sys.exit(f"{driver}: no result for {', '.join(absent[:5]) or 'any case'}")
    return results


def _explained(
    driver: str, cases: dict[str, CaseResult], findings: dict[str, Entry]
) -> dict[str, list[CaseResult]]:
    explained: dict[str, list[CaseResult]] = {
        name: [] for name, finding in findings.items() if driver in finding["drivers"]
    }
    for case in sorted(cases.values(), key=lambda case: case.name):
        if case.verdict.outcome in FAILURES:
            fitting = (
                name
                for name in explained
                if any(fnmatchcase(case.name, glob) for glob in findings[name]["cases"])
            )
            if (name := next(fitting, None)) is None:
                sys.exit(f"{driver}: no finding explains {case.name}: {case.verdict.diagnosis}")
            explained[name].append(case)
    for name, failures in explained.items():
        if example_of(findings[name], driver) not in (case.name for case in failures):
            sys.exit(f"{driver}: the example of {name} is not among its failures")
    return explained


def _known_list(
    driver: Entry, explained: dict[str, list[CaseResult]], findings: dict[str, Entry]
) -> str:
    lines = [
        f"# Known defects of {driver['title']}. Written by scripts/findings.py.",
        f"# renderer: {driver['renderer']}",
        f"# version: {driver['version']}",
    ]
    for name, cases in explained.items():
        lines += ["", f"# finding: {findings[name]['title']}"]
        lines += [f"{case.name},{case.verdict.outcome}" for case in cases]
    return "\n".join(lines) + "\n"


def _section(name: str, finding: Entry, drivers: dict[str, Entry], results: Results) -> list[str]:
    first = finding["drivers"][0]
    case = results[first][example_of(finding, first)]
    rule, evidence = all_cases()[case.name].rule, case.verdict.evidence
    lines = [
        *("", f"## {finding['title']}", "", finding["text"], ""),
        f"- **Drivers:** {'; '.join(drivers[driver]['title'] for driver in finding['drivers'])}",
        f"- **Rule:** `{rule.id}`. {rule.statement} ({rule.source})",
    ]
    if evidence:
        scene = re.sub(r" point \d+ of \d+", " point", evidence.scene).replace("\n", "; ")
        lines.append(f"- **Scene:** `{scene}`")
    lines += [f"- **Seen on {first}:** {case.verdict.diagnosis}", ""]
    if evidence and evidence.picture:
        (REPORTS / "pictures").mkdir(exist_ok=True)
        _image(evidence.picture).save(REPORTS / "pictures" / f"{name}.png", optimize=True)
        lines += [f"![Expected, drawn and wrong pixels](pictures/{name}.png)", ""]
    commands = (
        f"glpoint repro {example_of(finding, driver)} {drivers[driver]['arguments']}"
        for driver in finding["drivers"]
    )
    return [*lines, "```sh", *commands, "```"]


def _image(picture: Picture) -> Image.Image:
    expected, low, high, actual = (
        np.frombuffer(plane, np.uint8).reshape(picture.height, picture.width)[::-1]
        for plane in (picture.expected, picture.low, picture.high, picture.actual)
    )
    rows, columns = np.nonzero(expected | actual)
    shown = np.s_[
        max(rows.min() - 2, 0) : rows.max() + 3, max(columns.min() - 2, 0) : columns.max() + 3
    ]
    expected, low, high, actual = (plane[shown] for plane in (expected, low, high, actual))
    wrong = (actual < low) | (actual > high)
    wrong = wrong if wrong.any() else actual != expected  # the point is wrong only as a whole
    marked = np.where(wrong[..., None], (255, 64, 32), actual[..., None] // 3).astype(np.uint8)
    zoom = _PANEL // max(actual.shape)
    height, width = (length * zoom for length in actual.shape)
    image = Image.new("RGB", (3 * (_PANEL + 8), height + _CAPTION), "white")
    pen = ImageDraw.Draw(image)
    for index, (title, plane) in enumerate(
        (("expected", expected), ("drawn", actual), ("wrong", marked))
    ):
        panel = np.array(
            Image.fromarray(plane).convert("RGB").resize((width, height), Image.Resampling.NEAREST)
        )
        panel[::zoom] = panel[:, ::zoom] = 96
        image.paste(Image.fromarray(panel), (index * (_PANEL + 8), _CAPTION))
        pen.text((index * (_PANEL + 8), 2), f"{title} ({picture.channel})", fill="black")
    return image


def _anchor(title: str) -> str:
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


if __name__ == "__main__":
    main(sys.argv[1:])
