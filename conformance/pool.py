"""Several workers, sharing out a list of cases."""

import threading
from collections import Counter, deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from itertools import groupby
from typing import Self

from conformance.client import DEATHS, Attempt, Client, joined
from conformance.errors import GlpointError
from conformance.judge.verdict import Outcome, Verdict
from conformance.results.model import DriverInfo
from conformance.settings import Settings

_BATCH = 24
_SUSPICIOUS_DEATHS = 3
# A few plain points. A driver that dies on this too has nothing more to tell.
_SIMPLEST_CASE = "{api}.interaction.transform.untouched"

Report = Callable[[str, Attempt], None]


class Pool:
    def __init__(self, settings: Settings, jobs: int, started: int = 1) -> None:
        """Start some workers now; the rest, up to ``jobs``, start when there is work for them."""
        self._settings, self._jobs = settings, jobs
        self._clients: list[Client] = []
        self._deaths_in_a_row: Counter[str] = Counter()
        self._stopping = threading.Event()
        self.given_up: dict[str, str] = {}  # API -> why
        self._grow(started)

    @property
    def driver(self) -> DriverInfo:
        return reduce(joined, (client.driver for client in self._clients))

    def run(self, names: Sequence[str], report: Report) -> None:
        """Report an attempt at each case, from any thread."""
        batches = deque(batches_of(names))
        self._grow(len(batches))
        if len(batches) == 1:
            self._work(self._clients[0], batches, report)
            return
        with ThreadPoolExecutor(len(self._clients)) as threads:
            try:
                for done in [
                    threads.submit(self._work, one, batches, report) for one in self._clients
                ]:
                    done.result()
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._stopping.set()
        for client in self._clients:
            client.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _grow(self, wanted: int) -> None:
        while len(self._clients) < min(wanted, self._jobs):
            self._clients.append(Client(self._settings.driver, self._settings.timeout))

    def _work(self, client: Client, batches: deque[list[str]], report: Report) -> None:
        while not self._stopping.is_set():
            try:
                names = batches.popleft()
            except IndexError:
                return
            api, finished = names[0].partition(".")[0], 0
            if api in self.given_up:
                for name in names:
                    report(name, Attempt(Verdict(Outcome.MISSING, self.given_up[api])))
                continue
            try:
                for finished, attempt in enumerate(client.run(names), 1):
                    if self._stopping.is_set():  # we killed it
                        return
                    report(names[finished - 1], attempt)
                    died = attempt.verdict.outcome in DEATHS
                    self._deaths_in_a_row[api] = self._deaths_in_a_row[api] + 1 if died else 0
            except GlpointError:
                batches.clear()
                raise
            if names[finished:]:
                batches.appendleft(names[finished:])
            if self._deaths_in_a_row[api] >= (1 if self.given_up else _SUSPICIOUS_DEATHS):
                self._try_simplest(client, api)

    def _try_simplest(self, client: Client, api: str) -> None:
        self._deaths_in_a_row[api] = 0
        ((verdict, _),) = client.run([_SIMPLEST_CASE.format(api=api)])
        if verdict.outcome in DEATHS and not self._stopping.is_set():
            self.given_up[api] = (
                f"gave up on {api}: the driver dies on every case tried; {verdict.diagnosis}"
            )


def batches_of(names: Sequence[str]) -> list[list[str]]:
    """Keep a family's cases together, since they share shaders."""
    families = (list(family) for _, family in groupby(names, lambda name: name.split(".")[:2]))
    return [family[at : at + _BATCH] for family in families for at in range(0, len(family), _BATCH)]
