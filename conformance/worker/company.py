"""Which cases may share a context.

Drivers compile some state into shaders, and some reuse those under other state. A case's result
would then depend on the cases before it, and spoil those after it. The rule ``memory.order`` has a
case for each such defect; other cases share a context only if they agree on that state.
"""

from collections.abc import Hashable, Iterable

from conformance.cases import Case
from reference.rules import CONTEXT_TEARDOWN
from reference.scenes.gl_state import Paint, Storage, Target
from reference.scenes.scene import Scene

COMMON, ALONE = "common", "alone"


def company_of(case: Case, scenes: Iterable[Scene]) -> Hashable:
    """Return `COMMON`, `ALONE`, or what the cases have in common that this one may be among."""
    if case.rule is CONTEXT_TEARDOWN:  # its context must end within the case
        return ALONE
    companies = {_company(scene) for scene in scenes} or {COMMON}
    return companies.pop() if len(companies) == 1 else ALONE


def _company(scene: Scene) -> Hashable:
    if scene.program and scene.program.evaluation and not scene.program.control:
        return ALONE  # the driver adds a control shader
    if scene.extra and scene.extra.what.startswith("the vertex program"):
        return ALONE  # each gives its text to the one default program
    if scene.paint is Paint.REPLACED or (scene.extra and "replacement" in scene.extra.what):
        return ALONE
    if scene.smooth and scene.sampled and not scene.sprite:
        return ALONE
    is_offscreen = scene.target is not Target.SURFACE or scene.storage != Storage()
    way_up = is_offscreen or scene.sampled, scene.sampled, scene.lower_left, scene.flipped
    # Even a point that reads no coordinate can turn over those of the next one.
    return way_up if any(way_up) or scene.paint is Paint.POINT_COORD else COMMON
