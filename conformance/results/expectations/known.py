"""The cases that a driver's findings bear on, in the shape of a baseline."""

from typing import Any

from conformance.results.expectations.findings import findings_of
from conformance.results.model import DriverInfo, Status


class _Known:
    def __init__(self, driver: DriverInfo) -> None:
        self.findings = findings_of(driver)

    def expected(self, name: str) -> Status | None:
        return Status.FAIL if any(finding.bears_on(name) for finding in self.findings) else None


def known_baseline(driver: DriverInfo) -> Any:
    return known if (known := _Known(driver)).findings else None
