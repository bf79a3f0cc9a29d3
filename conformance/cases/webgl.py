"""The cases of WebGL: those of ES 2.0 and later, under other names."""

from collections.abc import Iterable

from conformance.cases.declaration import Case
from reference.api import WEBGL, Api


def twins(cases: Iterable[Case]) -> list[Case]:
    of_es = [case for case in cases if case.api is Api.GLES2]
    return [
        case._replace(name=api + case.name.removeprefix(case.api), api=api)
        for api in WEBGL
        for case in of_es
    ]
