"""What a run was asked to do."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from conformance.driver.options import DriverOptions
from glpoint.options import DriverChoice, Judging, Selection, Supervision, parsed


@dataclass(frozen=True)
class Settings(Supervision, Selection, Judging):
    driver: DriverOptions

    @property
    def wants_known_baseline(self) -> bool:
        return "known" in map(str.lower, self.baseline)

    @property
    def baseline_files(self) -> list[str]:
        return [name for name in self.baseline if name.lower() != "known"]


def settings_from(given: Mapping[str, Any]) -> Settings:
    driver = DriverOptions(**parsed(given, DriverChoice))
    settings = Settings(driver, **parsed(given, Supervision, Selection, Judging))
    for api in (*settings.api, *settings.require_api):
        driver.check_api(api)
    return settings
