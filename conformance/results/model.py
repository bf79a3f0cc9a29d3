"""A run's results, as they are held in memory."""

from dataclasses import dataclass, field
from enum import StrEnum

from conformance.judge.verdict import Verdict


class Status(StrEnum):
    """An outcome seen through the baseline and the flake list, named as deqp-runner does."""

    PASS = "Pass"
    WARN = "Warn"
    SKIP = "Skip"
    EXPECTED_FAIL = "ExpectedFail"
    FLAKE = "Flake"
    KNOWN_FLAKE = "KnownFlake"
    FAIL = "Fail"
    CRASH = "Crash"
    TIMEOUT = "Timeout"
    MISSING = "Missing"
    IMPROVED_TO_PASS = "UnexpectedImprovement(Pass)"
    IMPROVED_TO_WARN = "UnexpectedImprovement(Warn)"
    IMPROVED_TO_SKIP = "UnexpectedImprovement(Skip)"
    IMPROVED_TO_FAIL = "UnexpectedImprovement(Fail)"

    @property
    def successful(self) -> bool:
        return self in _SUCCESSFUL


_SUCCESSFUL = {
    Status.PASS,
    Status.WARN,
    Status.SKIP,
    Status.EXPECTED_FAIL,
    Status.FLAKE,
    Status.KNOWN_FLAKE,
}


@dataclass(frozen=True)
class CaseResult:
    name: str  # API.family.rest
    rule: str
    status: Status
    verdict: Verdict
    seconds: float = 0.0


@dataclass(frozen=True)
class RuleInfo:
    """A rule as it stood when the run was made, so that stored results explain themselves."""

    id: str
    statement: str
    source: str  # documents and sections
    required: bool  # breaking it is a Fail, not a Warn


@dataclass(frozen=True)
class ApiInfo:
    vendor: str
    renderer: str
    version: str
    # By GL name, as reported. A broken driver's values may be NaN or infinite.
    limits: dict[str, tuple[float, ...]]


@dataclass(frozen=True)
class DriverInfo:
    context: str  # egl, glfw or osmesa
    apis: dict[str, ApiInfo]
    unavailable: dict[str, str] = field(default_factory=dict)  # API -> why
    # The command-line words that select this driver again, such as ("--driver", "zink").
    arguments: tuple[str, ...] = ()


@dataclass(frozen=True)
class Run:
    driver: DriverInfo
    rules: dict[str, RuleInfo]
    cases: tuple[CaseResult, ...]  # sorted by name
    level: str
    version: str  # of glpoint
    started: str  # ISO 8601, UTC
    seconds: float
    strict: bool = False
    baseline: str | None = None  # the name of the baseline that was applied
    shard: tuple[int, int] | None = None  # (K, N)
    notes: tuple[str, ...] = ()  # one line each: stale baseline entries, an interruption, ...
