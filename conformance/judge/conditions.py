"""The conditions that points were drawn in, as short phrases. Failures are grouped by them."""

from collections.abc import Iterable, Iterator

from conformance.judge.scene_in_words import unusual, worded
from reference.api import LEGACY
from reference.arrays import Flags
from reference.raster.allowed import Allowed
from reference.scenes.calls import Call

# Those of a point's own, those that its shape stands for, and those that are no state.
_NO_CONDITION = ("size", "centres", "smooth", "sprite", "needs", "alone", "eye", "program_size")
_LARGE = 16


def of_points(allowed: Allowed, wrong: Flags | None = None) -> set[str]:
    """Return what holds of all the wrong points; with none given, what holds of any point."""
    scene, api = allowed.scene, allowed.limits.api
    sizes = scene.sizes if wrong is None else scene.sizes[wrong]
    distinct, holds = set(sizes.tolist()), any if wrong is None else all
    kind = f"{allowed.shape.value} points" if scene.draws_points else "lines or triangles"
    found = {kind, *_state(allowed)}
    if scene.sized_by_shader(api):
        found.add("sizes from a shader")
    elif api in LEGACY and scene.program is None:
        found.add("fixed function")
    kinds = {
        "fractional sizes": holds(size % 1 > 0 for size in distinct),
        "even sizes": holds(size % 2 == 0 for size in distinct),
        "odd sizes": holds(size % 2 == 1 for size in distinct),
        "sizes up to 1": holds(size <= 1 for size in distinct),
        "large sizes": holds(size >= _LARGE for size in distinct),
        "sizes beyond the maximum": holds(size > allowed.limits.largest_known for size in distinct),
    }
    return found | {kind for kind, applies in kinds.items() if applies}


def of_calls(calls: Iterable[Call]) -> set[str]:
    return {
        " ".join([call.name, *(word for word in call.arguments[:1] if isinstance(word, str))])
        for call in calls
        if not call.is_query and call.name != "draw"
    }


def _state(allowed: Allowed) -> Iterator[str]:
    of_tiles = ("in_part", "viewport") if allowed.scene.in_part else ()
    for name, value in unusual(allowed.scene, _NO_CONDITION + of_tiles):
        if name == "setup":
            yield from of_calls(value)
        elif name == "program":
            yield from (f"{part} {worded(how)}" for part, how in unusual(value))
        elif hasattr(value, "name") or value is False:
            yield f"{name} {worded(value)}"
        else:
            yield name
