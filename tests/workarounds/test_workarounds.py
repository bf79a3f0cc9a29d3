"""Each finding's workaround, on each real driver that has the finding."""

import pytest

from conformance.results.expectations.findings import findings
from conformance.run.workers.process import WorkerDied, WorkerHung, WorkerProcess
from tests.drivers import DRIVERS, mesa_has_es1, options_for, version_of
from tests.workarounds.canvas import applications

PAIRS = [(name, driver) for driver in DRIVERS for name in applications()]
PAIRS = [(name, driver) for name, driver in PAIRS if driver in findings()[name].seen]


@pytest.fixture(scope="module")
def drawn():
    """Run an application, and say "right", "wrong", "crash" or "hang". Workers are shared."""
    workers = {}

    def run(options, name, api, cure, timeout=60, spoils=False):
        if options not in workers:
            workers[options] = WorkerProcess("tests.driver.remote", options.environment())
        function = ["tests.workarounds.canvas", "is_right"]
        request = {"name": function, "options": options.to_json(), "arguments": [name, api, cure]}
        workers[options].send(request)
        try:
            return "right" if workers[options].receive(timeout)["value"] else "wrong"
        except (WorkerDied, WorkerHung) as death:
            del workers[options]
            assert not getattr(death, "by_exception", False), death
            return "crash" if isinstance(death, WorkerDied) else "hang"
        finally:
            if spoils and options in workers:
                workers.pop(options).close()

    yield run
    for worker in workers.values():
        worker.close()


@pytest.mark.parametrize(("name", "driver"), PAIRS)
def test_the_defect_shows_without_the_workaround_and_not_with_it(name, driver, drawn, request):
    finding, options = findings()[name], options_for(driver, request)
    api = "gles1" if driver == "angle" and "gles1" in applications()[name].apis else None
    api = api or applications()[name].apis[0]
    if api == "gles1" and driver != "angle" and not mesa_has_es1():
        pytest.skip("this Mesa has no ES 1.1")
    assert drawn(options, name, api, True) == "right"
    if version_of(options) not in finding.seen[driver].split(", "):
        return
    if "crash" in finding.symptoms:  # a process may survive its use of freed memory
        assert "crash" in (drawn(options, name, api, False, spoils=True) for _ in range(15))
    elif "hang" in finding.symptoms:
        assert drawn(options, name, api, False, 1) == "hang"
    else:
        assert drawn(options, name, api, False) == "wrong"


def test_every_workaround_of_a_native_driver_is_shown_to_work():
    native = (one for one in findings().values() if not set(one.seen).isdisjoint(DRIVERS))
    assert {finding.id for finding in native if finding.workaround} == set(applications())
