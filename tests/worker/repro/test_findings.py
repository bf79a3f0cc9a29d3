from contextlib import closing

import pytest

from conformance.judge.verdict import Outcome
from conformance.results.expectations.findings import findings, recognise
from conformance.run.workers.supervisor import DEATHS, Client
from tests.drivers import DRIVERS, driver_for, options_for, version_of
from tests.worker.repro.programs import outcome

PAIRS = [
    (name, driver) for name, one in findings().items() for driver in one.seen if driver in DRIVERS
]


@pytest.mark.parametrize(("name", "driver"), PAIRS)
def test_a_findings_example_fails_as_described_and_so_does_its_reproducer(
    name, driver, request, tmp_path
):
    finding, options = findings()[name], options_for(driver, request)
    example, version = finding.example_on(driver), version_of(options)
    if driver_for(driver, example) != driver:
        pytest.skip("this Mesa has no ES 1.1")
    with closing(Client(options, 4 if "hang" in finding.symptoms else 30)) as client:
        (attempt,) = client.run([example])
        verdict = attempt.verdict
        fails = verdict.outcome in (Outcome.FAIL, *DEATHS)
        if version in finding.seen[driver].split(", "):
            assert fails and recognise(client.driver, example, verdict) is finding, verdict
        assert not (fails and version in finding.gone.get(driver, "").split(", "))
        if fails:
            death = verdict.outcome if verdict.outcome in DEATHS else ""
            code, output = outcome(client, example, tmp_path, death)
            assert code == 1 and "expected" in output and "got" in output, output
