"""Runs a test's function in a worker process, since the test process must load no GL."""

import importlib

from conformance.driver.contexts import Unavailable, open_platform
from conformance.driver.options import DriverOptions
from conformance.run.workers.process import WorkerProcess
from conformance.worker.channel import serve
from glpoint.errors import GlpointError
from reference.api import ALL
from tests.support import require


def call(function, options, environment=None, *arguments):
    """`function(options, *arguments)` there, with no display unless `environment` gives one."""
    inherited = {k: v for k, v in options.environment().items() if not k.endswith("DISPLAY")}
    with WorkerProcess(__name__, inherited | (environment or {})) as worker:
        name = [function.__module__, function.__name__]
        worker.send({"name": name, "options": options.to_json(), "arguments": arguments})
        reply = worker.receive(60)
    if "error" in reply:
        raise GlpointError(reply["error"])
    return reply["value"]


def on_driver(function, options, environment=None, *arguments):
    """Like `call`, where the driver is a requirement of the test and not its subject."""
    try:
        return call(function, options, environment, *arguments)
    except GlpointError as error:
        return require(False, f"{error}\nA driver")


def contexts_of(platform, samples=0):
    for api in ALL:
        try:
            yield api, platform.create(api, samples)
        except Unavailable:
            continue


def reach(options):
    platform = open_platform(options)
    return platform.name, [api for api, _ in contexts_of(platform)]


def _handle(request):
    module, name = request["name"]
    function = getattr(importlib.import_module(module), name)
    try:
        options = DriverOptions(**request["options"])
        yield {"value": function(options, *request["arguments"])}
    except GlpointError as error:
        yield {"error": str(error)}


if __name__ == "__main__":
    serve(_handle)
