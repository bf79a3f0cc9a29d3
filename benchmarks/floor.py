"""The floor: a level's scenes and scripts, drawn and read back, with nothing judged or written.

Run as ``python -m benchmarks.floor LEVEL JOBS`` in the environment of the driver.
"""

import multiprocessing
import os
import sys
from collections import deque
from functools import cache

from conformance.cases import Case, all_cases
from conformance.driver.options import DriverOptions
from conformance.driver.session import Sessions
from conformance.judge.inspection import Inspection
from conformance.judge.scripts import Step
from conformance.run.selection import select
from conformance.run.settings import Settings
from conformance.run.workers.pool import batches_of
from conformance.worker.execution import Executor
from reference.api import Api
from reference.scenes.calls import Script
from reference.scenes.scene import Scene


class Drawer(Executor):
    def inspections(self, case: Case, group: list[Scene], reads: int = 0) -> list[Inspection]:
        for scene in group:
            deque(self.drawing(case, scene).pages, maxlen=0)
        return []

    def steps(self, api: Api, script: Script) -> list[Step]:
        self.observations(api, script)
        return []


@cache
def _drawer() -> Drawer:
    return Drawer(Sessions(DriverOptions("llvmpipe")))


def _draw(names: list[str]) -> None:
    for name in names:
        _drawer().verdict(all_cases()[name])


def main(level: str, jobs: int) -> None:
    names = [case.name for case in select(Settings(DriverOptions("llvmpipe"), level=level))]
    # Forked, so that unlike a run's workers they share one start-up.
    with multiprocessing.get_context("fork").Pool(jobs) as pool:
        deque(pool.imap_unordered(_draw, batches_of(names)), maxlen=0)
    os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
