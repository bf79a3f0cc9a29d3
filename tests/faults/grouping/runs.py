"""Runs of the standard level with one injected fault, of whose sweeps a few cases are kept."""

import json
import re
import zlib
from collections import defaultdict

from conformance.cases import all_cases
from conformance.driver.options import DriverOptions
from conformance.judge.verdict import Outcome, Verdict
from conformance.results.formats.results_json import verdict_from_json, verdict_to_json
from conformance.results.model import FAILURES, CaseResult, Status
from conformance.run.workers.process import WorkerDied, WorkerHung, WorkerProcess
from conformance.run.workers.supervisor import verdict_on
from conformance.worker.channel import serve
from tests.faults.bench import _executor, _taps
from tests.faults.catalogue import FAULTS
from tests.faults.model import standard_cases

_OPTIONS = DriverOptions("llvmpipe")
_KEPT = 4


def _thinned(api, families):
    sweeps = defaultdict(list)
    for case in standard_cases(" ".join(f"{api}.{family}.*" for family in families)):
        sweeps[re.sub(r"\.(size|start|tie)_\d+(p\d+)?$", "", case.name)].append(case.name)
    steps = {name: -(-len(names) // _KEPT) | 1 for name, names in sweeps.items()}
    return [name for sweep, names in sweeps.items() for name in names[:: steps[sweep]]]


def _verdicts(driver, fault, names):
    found = {}
    while rest := [name for name in names if name not in found]:
        with WorkerProcess(__name__, _OPTIONS.environment()) as worker:
            worker.send({"driver": driver, "name": fault, "cases": rest})
            for name in rest:
                try:
                    found[name] = worker.receive(60)
                except (WorkerDied, WorkerHung) as death:
                    found[name] = verdict_to_json(verdict_on(death))
                    break
    return found


def _kept(folder, driver, fault, names):
    taps = FAULTS[fault].on
    key = fault if driver == "faulty" else next(n for n, f in FAULTS.items() if f.on == taps)
    path = folder / f"{driver}-{names[0].partition('.')[0]}-{zlib.crc32(key.encode()):08x}.json"
    if not path.exists():
        path.write_text(json.dumps(_verdicts(driver, fault, names)))
    return {name: verdict_from_json(data) for name, data in json.loads(path.read_text()).items()}


def new_results(folder, fault, families=("*",)):
    """Return the cases that llvmpipe gets right without the fault, as they end with it.

    They are those of the fault's first API. The folder keeps the verdicts for the next time.
    """
    api = FAULTS[fault].cases[0].api
    own = [case.name for case in FAULTS[fault].cases if case.api is api]
    names = list(dict.fromkeys([*_thinned(api, families), *own]))
    names.sort(key={name: index for index, name in enumerate(all_cases())}.get)
    sound = _kept(folder, "sound", fault, _thinned(api, families))
    faulty = _kept(folder, "faulty", fault, names)
    return [
        CaseResult(name, all_cases()[name].rule.id, Status(verdict.outcome), verdict)
        for name, verdict in faulty.items()
        if not _is_accident(verdict, FAULTS[fault])
        and (name not in sound or sound[name].outcome not in FAILURES)
    ]


def _is_accident(verdict, fault):
    """A tap is written for some cases, and its own calls may be refused in the others."""
    refused = re.search(r"\) raised GL_|not compile|not link", verdict.diagnosis)
    return verdict.outcome is Outcome.MISSING or (refused and not fault.says)


def _handle(request):
    with _executor(_OPTIONS, _taps(request["driver"], request["name"])) as executor:
        for case in map(all_cases().get, request["cases"]):
            try:
                verdict = executor.verdict(case)
            except Exception:  # a tap that was not written for such a case
                executor.sessions.discard(case.api)
                verdict = Verdict(Outcome.MISSING)
            yield verdict_to_json(verdict)


if __name__ == "__main__":
    serve(_handle)
