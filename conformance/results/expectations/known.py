"""The known-defect lists shipped in the package."""

import re
from dataclasses import replace
from pathlib import Path

from conformance.results.expectations.lists import Baseline, read_baseline
from conformance.results.model import DriverInfo

FOLDER = Path(__file__).with_name("known")


def known_baseline(driver: DriverInfo) -> Baseline | None:
    """Return the list whose ``# renderer:`` matches, whatever the driver's version."""
    for path in sorted(FOLDER.glob("*.txt")):
        if re.search(_header(path.read_text(encoding="utf-8"), "renderer"), driver.name):
            return replace(read_baseline(path), name=f"known ({path.stem.partition('-')[0]})")
    return None


def _header(text: str, key: str) -> str:
    """A list without the header matches no driver."""
    match = re.search(rf"^# *{key}: *(.*\S)", text, re.MULTILINE)
    return match[1] if match else "(?!)"
