"""The worker behind ``glpoint doctor``: tries one way to a driver, and every API on it."""

from collections.abc import Iterator
from contextlib import closing

from conformance.driver.calls.entry_points import Unavailable
from conformance.driver.contexts import Platform, open_platform, routes, verified
from conformance.driver.options import DriverOptions
from conformance.worker.channel import Message, serve
from glpoint.errors import GlpointError
from reference.api import ALL, Api


def handle(request: Message) -> Iterator[Message]:
    """List a kind's routes; or try a route, which without a kind is the one a run would take.

    A try answers with the renderer, then once for each API.
    """
    options = DriverOptions(**request["options"])
    kind, label = request.get("kind"), request.get("label")
    if kind and not label:
        yield {"labels": [label for label, _ in routes(kind, options)]}
        return
    try:
        if kind and label:
            platform = verified(dict(routes(kind, options))[label], options)
        else:
            platform = open_platform(options)
    except (Unavailable, GlpointError) as error:
        yield {"failure": str(error)}
        return
    found = {"renderer": platform.renderer(), "kind": platform.name, "fallback": platform.fallback}
    yield {**found, "apis": len(ALL)}
    for api in ALL:
        yield {"api": api, **_try_api(platform, api)}


def _try_api(platform: Platform, api: Api) -> Message:
    try:
        with closing(platform.create(api)) as context:
            return {"version": context.string("GL_VERSION")}
    except Unavailable as error:
        return {"failure": str(error)}


if __name__ == "__main__":
    serve(handle)
