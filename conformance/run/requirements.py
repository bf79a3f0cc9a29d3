"""Whether the driver that answered is the one that the user meant."""

from conformance.results.expectations.expressions import Expression
from conformance.run.settings import Settings
from conformance.run.workers.pool import Pool
from glpoint.errors import GlpointError


class Requirements:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        checks = {"renderer": settings.renderer_check, "version": settings.version_check}
        self._patterns = [text and Expression(text, f"--{of}-check") for of, text in checks.items()]

    def check(self, pool: Pool) -> None:
        """Raise GlpointError, before any case runs, unless the driver is as demanded."""
        settings, (renderer, version) = self._settings, self._patterns
        if not (renderer or version or settings.require_api):
            return
        apis = [*(settings.api or settings.driver.apis), *settings.require_api]
        driver = pool.describe(dict.fromkeys(apis))
        for api in settings.require_api:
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
            raise GlpointError(f"--version-check {version.pattern!r} matches none of {versions}")
