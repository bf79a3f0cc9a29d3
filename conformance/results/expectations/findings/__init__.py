"""The known defects of real drivers, and how to recognise each on any version. Any process."""

import re
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

import msgspec

from conformance.judge.verdict import Verdict
from conformance.results.model import DriverInfo, symptoms_of

_PROSE = {"text", "workaround"}


class KnownDriver(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    id: str
    title: str
    renderer: str
    arguments: str
    beneath: tuple[str, ...] = ()


class Signature(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    """How a finding shows. Each tuple but `masked` is of globs."""

    symptoms: tuple[str, ...]
    cases: tuple[str, ...] = ()  # none: any that comes `after`, as on a corrupted heap
    mistake: str = ""  # that explains every point
    masked: tuple[str, ...] = ()  # drivers on which another defect hides the mistake
    after: tuple[str, ...] = ()  # an earlier case that brings it on

    def fits(self, name: str, verdict: Verdict, driver: str) -> bool:
        if self.after and not any(_matches(earlier, self.after) for earlier in verdict.after):
            return False
        is_mistake = self.mistake in verdict.mistake or driver in self.masked
        return is_mistake and (_matches(name, self.cases) if self.cases else bool(self.after))


class Finding(Signature, frozen=True, kw_only=True):
    id: str
    title: str
    text: str
    example: str  # "API." stands for gl, or for gles1 on a driver without it, or for webgl2
    also: tuple[Signature, ...] = ()  # for the cases in which it looks otherwise
    seen: dict[str, str]  # driver -> versions
    gone: dict[str, str] = {}
    workaround: str = ""

    @property
    def signatures(self) -> tuple[Signature, ...]:
        return self, *self.also

    def example_on(self, driver: str) -> str:
        if driver.startswith("browser-"):
            return re.sub(r"^(API|gles2)", "webgl2", self.example)
        return self.example.replace("API", "gles1" if driver == "angle" else "gl")

    def is_example(self, name: str) -> bool:
        glob = self.example.replace("API", "*")
        return fnmatchcase(name, glob) or fnmatchcase(re.sub(r"^webgl.", "gles2", name), glob)

    def bears_on(self, name: str) -> bool:
        return any(_matches(name, one.cases) for one in self.signatures)

    def explains(self, name: str, verdict: Verdict, driver: str) -> set[str]:
        """Return the symptoms that it accounts for."""
        fitting = (one for one in self.signatures if one.fits(name, verdict, driver))
        globs = tuple(glob for one in fitting for glob in one.symptoms)
        return {symptom for symptom in symptoms_of(verdict) if _matches(symptom, globs)}

    def is_gone_from(self, driver: DriverInfo) -> bool:
        """Was it found absent from this very version? Then to meet it there is news."""
        return _version(driver) in _listed(self.gone, driver)

    def is_due_in(self, driver: DriverInfo) -> bool:
        """Is the newest version that was tried, up to this one, a version that had it?"""
        seen, version = _listed(self.seen, driver), _version(driver)
        if not (seen and version):
            return not driver.browser  # which hides many faults of the driver beneath it
        tried = [one for one in seen + _listed(self.gone, driver) if one <= version]
        return max(tried, default=None) in seen


@cache
def drivers() -> dict[str, KnownDriver]:
    return msgspec.convert(_tables(of_drivers=True), dict[str, KnownDriver])


@cache
def findings() -> dict[str, Finding]:
    return msgspec.convert(_tables(of_drivers=False), dict[str, Finding])


def known_driver(driver: DriverInfo) -> KnownDriver | None:
    identity = f"{driver.browser}: {driver.name}" if driver.browser else driver.name
    return next((one for one in drivers().values() if re.search(one.renderer, identity)), None)


def findings_of(driver: DriverInfo) -> list[Finding]:
    known = known_driver(driver)
    ids = {known.id, *known.beneath} if known else set()
    return [finding for finding in findings().values() if not ids.isdisjoint(finding.seen)]


def recognise(driver: DriverInfo, name: str, verdict: Verdict) -> Finding | None:
    """Return the finding that a failure is, if findings account for every way in which it fails."""
    candidates = [one for one in findings_of(driver) if verdict.after or one.bears_on(name)]
    if not candidates or not (known := known_driver(driver)):
        return None
    if verdict.evidence and not verdict.symptoms:  # stored before verdicts had symptoms
        return candidates[0]
    explained = [(finding.explains(name, verdict, known.id), finding) for finding in candidates]
    if set().union(*(symptoms for symptoms, _ in explained)) != symptoms_of(verdict):
        return None
    # Of those that explain the most, the one that claims the least.
    return max(
        explained, key=lambda pair: (len(pair[0]), pair[1].is_example(name), -len(pair[1].symptoms))
    )[1]


def _version(driver: DriverInfo) -> tuple[int, ...]:
    if driver.browser:
        return _numbers(driver.browser)
    versions = " ".join(api.version for api in driver.apis.values())
    return _numbers("".join(re.split("Mesa |ANGLE ", versions)[1:2]))


def _listed(versions: dict[str, str], driver: DriverInfo) -> list[tuple[int, ...]]:
    listed = versions.get(known.id, "") if (known := known_driver(driver)) else ""
    return list(filter(None, map(_numbers, listed.split(", "))))


def _numbers(text: str) -> tuple[int, ...]:
    found = re.search(r"\d{1,9}(\.\d{1,9})*", text)
    return tuple(map(int, found[0].split("."))) if found else ()


def _matches(text: str, globs: tuple[str, ...]) -> bool:
    return any(fnmatchcase(text, glob) for glob in globs)


def _tables(of_drivers: bool) -> dict[str, Any]:
    paths = sorted(Path(__file__).parent.glob("*.toml"))
    return {
        name: table
        | {"id": name}
        | {key: " ".join(table[key].split()) for key in _PROSE & table.keys()}
        for path in paths
        if path.name.startswith("drivers") == of_drivers
        for name, table in msgspec.toml.decode(path.read_bytes()).items()
    }
