"""The cases of WebGL: those of ES 2.0 and later, under other names."""

from collections.abc import Iterable

from conformance.cases.declaration import Case
from reference.api import WEBGL, Api
from reference.limits import Limits
from reference.scenes.calls import Script
from reference.scenes.needs import needs
from reference.scenes.scene import Scene

_GENEROUS = {
    api: Limits(Api.GLES2, version, aliased_range=(1.0, 1024.0), smooth_range=None, webgl=True)
    for api, version in zip(WEBGL, ((2, 0), (3, 0)), strict=True)
}


def twins(cases: Iterable[Case]) -> list[Case]:
    of_es = [case for case in cases if case.api is Api.GLES2]
    return [
        case._replace(name=api + case.name.removeprefix(case.api), api=api)
        for api in WEBGL
        for case in of_es
    ]


def is_expressible(case: Case) -> bool:
    """Say whether its version of WebGL has all the features that a case needs."""
    limits = _GENEROUS[case.api]
    try:
        work = case.work(limits)
        if isinstance(work, Limits):
            return True
        if isinstance(work, Script):
            return all(map(limits.has, work.needs))
        first = work if isinstance(work, Scene) else next(iter(work))
    except Exception:  # a limit that some browser may have, or a bug that the run will name
        return True
    return all(map(limits.has, needs(first, Api.GLES2)))
