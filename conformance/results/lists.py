"""The lists that a CI job keeps beside a driver: baselines, skips and flakes."""

import re
import warnings
from bisect import bisect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from conformance.errors import GlpointError, suggestion
from conformance.results.model import Status
from conformance.results.reading import read_text
from conformance.results.text import printable, shortened

LIMIT_MIB = 8
_MAX_SUGGESTIONS = 20
_QUOTES = "\"'\u2018\u2019\u201c\u201d"
_SEPARATORS = re.compile(rf"[\s,;|{_QUOTES}]+")
_STATUSES = {status.lower(): status for status in Status}
_COLUMN_TITLES = {"status", "result", "outcome"}


@dataclass(frozen=True)
class Baseline:
    """The status expected of each listed case."""

    name: str
    file: str
    entries: dict[str, tuple[Status, int]]  # lower-case name -> status, line

    def expected(self, name: str) -> Status | None:
        entry = self.entries.get(name.lower())
        return entry[0] if entry else None

    def unmatched(self, all_case_names: Iterable[str]) -> list[str]:
        """One note for each entry that names no case."""
        names = {name.lower() for name in all_case_names}
        stale = [(name, line) for name, (_, line) in self.entries.items() if name not in names]
        if not stale:
            return []
        forwards, backwards = sorted(names), sorted(name[::-1] for name in names)
        notes = []
        for index, (name, line) in enumerate(stale):
            note = f"{self.file}:{line}: {_shown(name)} matches no case"
            if index < _MAX_SUGGESTIONS:
                # A typo leaves the start or the end intact; comparing with every name is slow.
                ends = [other[::-1] for other in _neighbours(backwards, name[::-1])]
                note += suggestion(name[:200], _neighbours(forwards, name) + ends)
            notes.append(note)
        return notes


@dataclass(frozen=True)
class Patterns:
    """Unanchored regular expressions over case names."""

    name: str
    entries: tuple[tuple[re.Pattern[str], int], ...]  # pattern, line

    def matches(self, name: str) -> bool:
        return any(pattern.search(name) for pattern, _ in self.entries)

    def unmatched(self, all_case_names: Iterable[str]) -> list[str]:
        """One note for each pattern that matches no case."""
        names = list(all_case_names)
        return [
            f"{self.name}:{line}: {_shown(pattern.pattern)} matches no case"
            for pattern, line in self.entries
            if not any(map(pattern.search, names))
        ]


def read_baseline(path: Path | str) -> Baseline:
    entries: dict[str, tuple[Status, int]] = {}
    for line, content in _lines(path):
        words = [word for word in _SEPARATORS.split(content.lower()) if word]
        if not words or (not entries and _is_header(words)):
            continue
        name, status = _baseline_entry(words, f"{path}:{line}")
        earlier, earlier_line = entries.setdefault(name, (status, line))
        if earlier is not status:
            raise GlpointError(
                f"{path}:{line}: {_shown(name)} is {status} here"
                f" but {earlier} on line {earlier_line}"
            )
    return Baseline(str(path), str(path), entries)


def read_patterns(path: Path | str) -> Patterns:
    entries = []
    for line, content in _lines(path):
        # A spreadsheet adds quotes and empty cells; no case name holds either.
        if expression := content.strip(_QUOTES + ",; \t"):
            entries.append((_pattern(expression, f"{path}:{line}"), line))
    return Patterns(str(path), tuple(entries))


def _lines(path: Path | str) -> Iterator[tuple[int, str]]:
    # Files joined with cat keep their byte-order marks; DOS tools end theirs with Ctrl-Z.
    text = read_text(Path(path), LIMIT_MIB).replace("\ufeff", "").rstrip("\x1a")
    for line, content in enumerate(re.split(r"\r\n?|\n", text), 1):
        yield line, content.partition("#")[0].strip()


def _is_header(words: list[str]) -> bool:
    return words[0] == "sep=" or ("." not in words[0] and not _COLUMN_TITLES.isdisjoint(words))


def _baseline_entry(words: list[str], place: str) -> tuple[str, Status]:
    if len(words) < 2:
        raise GlpointError(f"{place}: expected name,Status but found {_shown(words[0])}")
    name, status, *rest = words
    if status not in _STATUSES:
        hint = suggestion(status[:40], Status) or "; expected name,Status"
        raise GlpointError(f"{place}: unknown status {_shown(status)}{hint}")
    if len(rest) > 1 and "." in rest[0] and rest[1] in _STATUSES:
        raise GlpointError(f"{place}: two entries on one line; put {_shown(rest[0])} on its own")
    return name, _STATUSES[status]


def _pattern(expression: str, place: str) -> re.Pattern[str]:
    if not _STATUSES.keys().isdisjoint(re.split(r"\s*[,;]\s*", expression.lower())[1:]):
        raise GlpointError(f"{place}: this is a baseline line; leave out the status")
    try:
        # Python only warns of [[:digit:]], then reads it otherwise than deqp-runner does.
        with warnings.catch_warnings(action="error", category=FutureWarning):
            return re.compile(expression, re.IGNORECASE)
    except (re.error, FutureWarning, OverflowError, RecursionError) as error:
        raise GlpointError(
            f"{place}: bad regular expression {_shown(expression)}: {printable(str(error))}"
        ) from None


def _neighbours(ordered: list[str], word: str) -> list[str]:
    index = bisect(ordered, word)
    return ordered[max(0, index - 4) : index + 4]


def _shown(text: str) -> str:
    return printable(shortened(text, 120))
