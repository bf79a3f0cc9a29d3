"""The worker behind ``glpoint doctor``: tries one way to a driver, and every API on it."""

import ctypes
from collections.abc import Iterator
from contextlib import closing

from conformance.driver.contexts import Context, Platform, open_platform, routes, verified
from conformance.driver.functions import Unavailable, constant
from conformance.driver.options import DriverOptions
from conformance.driver.process import Message, serve
from conformance.errors import GlpointError
from reference.api import Api


def handle(request: Message) -> Iterator[Message]:
    """List a kind's routes; or try a route, which without a kind is the one a run would take.

    A try answers with the renderer, then once for each API.
    """
    options = DriverOptions.from_json(request["options"])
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
    yield {"renderer": platform.renderer(), "kind": platform.name, "apis": len(Api)}
    for api in Api:
        yield {"api": api, **_try_api(platform, api)}


def _try_api(platform: Platform, api: Api) -> Message:
    try:
        with closing(platform.create(api)) as context:
            if not _reads_back(context):
                return {"failure": "a cleared framebuffer does not read back"}
            return {"version": context.string("GL_VERSION")}
    except Unavailable as error:
        return {"failure": str(error)}


def _reads_back(context: Context) -> bool:
    """A hidden window need not own its pixels, and then nothing drawn in it can be judged."""
    gl, pixel = context.gl, ctypes.create_string_buffer(4)
    gl.glClearColor(1, 0, 1, 1)
    gl.glClear(constant("GL_COLOR_BUFFER_BIT"))
    gl.glReadPixels(0, 0, 1, 1, constant("GL_RGBA"), constant("GL_UNSIGNED_BYTE"), pixel)
    return pixel.raw == b"\xff\x00\xff\xff"


if __name__ == "__main__":
    serve(handle)
