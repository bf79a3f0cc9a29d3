"""Measure how many defects each injected fault comes out as: python -m tests.faults.grouping [DIR]

Each fault runs on the standard level, of whose sweeps of one number only a few cases are kept.
DIR keeps the verdicts, so that a change to the grouping can be measured without drawing again.
"""

import json
import re
import sys
import zlib
from collections import Counter, defaultdict
from pathlib import Path

from conformance.cases import all_cases
from conformance.driver.options import DriverOptions
from conformance.judge.verdict import Outcome, Verdict
from conformance.results.formats.results_json import verdict_from_json, verdict_to_json
from conformance.results.model import FAILURES, CaseResult, Status
from conformance.run.process import WorkerDied, WorkerHung, WorkerProcess
from conformance.run.supervisor import verdict_on
from conformance.worker.channel import serve
from tests.faults.bench import _executor, _taps
from tests.faults.catalogue import FAULTS
from tests.faults.model import standard_cases

_OPTIONS = DriverOptions("llvmpipe")
_KEPT = 4


def thinned():
    sweeps = defaultdict(list)
    for case in standard_cases("*"):
        sweeps[re.sub(r"\.(size|start|tie)_\d+(p\d+)?$", "", case.name)].append(case.name)
    steps = {name: -(-len(names) // _KEPT) | 1 for name, names in sweeps.items()}
    return [name for sweep, names in sweeps.items() for name in names[:: steps[sweep]]]


def verdicts(driver, fault, names):
    found = {}
    while rest := [name for name in names if name not in found]:
        with WorkerProcess(
            "tests.faults.grouping",
            _OPTIONS.environment(),
        ) as worker:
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
    path = folder / f"{driver}-{zlib.crc32(key.encode()):08x}.json"
    if not path.exists():
        path.write_text(json.dumps(verdicts(driver, fault, names)))
    return {name: verdict_from_json(data) for name, data in json.loads(path.read_text()).items()}


def new_results(folder, fault):
    """Return the cases that llvmpipe gets right without the fault, as they end with it."""
    names = list(dict.fromkeys([*thinned(), *(case.name for case in FAULTS[fault].cases)]))
    names.sort(key={name: index for index, name in enumerate(all_cases())}.get)
    sound, faulty = _kept(folder, "sound", fault, thinned()), _kept(folder, "faulty", fault, names)
    return [
        CaseResult(name, all_cases()[name].rule.id, Status(verdict.outcome), verdict)
        for name, verdict in faulty.items()
        if verdict.outcome is not Outcome.MISSING
        and (name not in sound or sound[name].outcome not in FAILURES)
    ]


def _handle(request):
    with _executor(_OPTIONS, _taps(request["driver"], request["name"])) as executor:
        for case in map(all_cases().get, request["cases"]):
            try:
                verdict = executor.verdict(case)
            except Exception:  # a tap that was not written for such a case
                executor.sessions.discard(case.api)
                verdict = Verdict(Outcome.MISSING)
            yield verdict_to_json(verdict)


def main(folder="build/grouping"):
    from conformance.results.defects.grouping import grouped

    Path(folder).mkdir(parents=True, exist_ok=True)
    counts = Counter()
    for name in (name for name, fault in FAULTS.items() if fault.rule.required):
        results = new_results(Path(folder), name)
        count = len(grouped([case for case in results if case.status.unexpected], results))
        counts[count] += 1
        if count != 1:
            print(f"{count} defects: {name}", flush=True)
    print(f"{counts[1]} of {counts.total()} faults are one defect; all: {sorted(counts.items())}")


if __name__ == "__main__":
    serve(_handle) if sys.flags.safe_path else main(*sys.argv[1:])  # workers start with -P
