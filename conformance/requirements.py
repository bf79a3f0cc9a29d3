"""Whether the driver that answered is the one that the user meant."""

from conformance.errors import GlpointError
from conformance.pool import Pool
from conformance.settings import APIS, Settings


def check_driver(settings: Settings, pool: Pool) -> None:
    """Raise GlpointError, before any case runs, unless the driver is as the options demand."""
    renderer, version = settings.renderer_check, settings.version_check
    if not (renderer or version or settings.required_apis):
        return
    driver = pool.describe(dict.fromkeys([*(settings.apis or APIS), *settings.required_apis]))
    for api in settings.required_apis:
        if api not in driver.apis:
            raise GlpointError(f"--require-api {api}: {driver.unavailable[api]}")
    for info in driver.apis.values():
        if renderer and not renderer.search(info.renderer):
            raise GlpointError(
                f"--renderer-check {renderer.pattern!r} does not match {info.renderer!r}"
            )
    # Each API words its version in its own way, so one match is enough.
    versions = [info.version for info in driver.apis.values()]
    if version and versions and not any(map(version.search, versions)):
        raise GlpointError(
            f"--version-check {version.pattern!r} matches none of {', '.join(map(repr, versions))}"
        )
