"""The known-defect lists shipped in the package."""

import re
from dataclasses import replace
from pathlib import Path

from conformance.results.lists import Baseline, read_baseline
from conformance.results.model import DriverInfo

FOLDER = Path(__file__).with_name("known")


def known_baseline(driver: DriverInfo) -> Baseline | None:
    """Return the list whose ``# renderer:`` and ``# version:`` both match one of the APIs."""
    for path in sorted(FOLDER.glob("*.txt")):
        text = path.read_text(encoding="utf-8")
        renderer, version = _header(text, "renderer"), _header(text, "version")
        if any(
            re.search(renderer, api.renderer) and re.search(version, api.version)
            for api in driver.apis.values()
        ):
            name = f"known ({path.stem})"
            return replace(read_baseline(path), name=name, file=path.name)
    return None


def _header(text: str, key: str) -> str:
    """A list without the header matches no driver."""
    match = re.search(rf"^# *{key}: *(.*\S)", text, re.MULTILINE)
    return match[1] if match else "(?!)"
