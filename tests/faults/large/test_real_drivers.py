"""With tiles made tiny, a real driver's points get the verdicts that they get whole."""

from types import SimpleNamespace

import pytest

from tests.driver.remote import on_driver
from tests.drivers import options_for
from tests.faults.large import bench
from tests.worker.repro.programs import outcome

_DISCS = [f"smooth.{check}.size_100" for check in ("fragments", "extent", "subset", "ideal")]
_LEGACY = ["aliased.whole_grid.size_40", "aliased.boundary.tie_127p5"]
CASES = {
    "llvmpipe": [
        *(f"gl.{name}" for name in (*_LEGACY, *_DISCS, "smooth.diameter.size_100")),
        *("gles2.sprite.whole_grid.size_102", "gles2.sprite.coordinates_at_maximum"),
    ],
    "softpipe": ["gles2.sprite.whole_grid.size_41", "gles2.sprite.large.size_127p125"],
    "angle": [f"gles1.{name}" for name in _LEGACY],
}


@pytest.mark.parametrize("driver", CASES)
def test_parts_say_what_the_whole_says(driver, request):
    names = CASES[driver]
    both = on_driver(bench.whole_and_in_parts, options_for(driver, request), None, names)
    for name, whole, parts in zip(names, *both, strict=True):
        assert whole["outcome"] != "Skip", name
        for field in "outcome", "points", "symptoms", "conditions", "shows":
            assert whole[field] == parts[field], name


@pytest.mark.parametrize(
    ("driver", "name", "code"),
    [
        ("llvmpipe", "gles2.sprite.whole_grid.size_102", 0),
        ("llvmpipe", "gl.smooth.diameter.size_100", 0),
        ("llvmpipe", "gl.smooth.ideal.size_100", 1),
        ("angle", "gles1.aliased.boundary.tie_127p5", 1),
    ],
)
def test_the_reproducer_of_a_point_in_parts(driver, name, code, request, tmp_path):
    source = on_driver(bench.cramped_reproducer, options_for(driver, request), None, name)
    ended, output = outcome(SimpleNamespace(ask=lambda _: {"source": source}), name, tmp_path)
    assert ended == code and "expected" in output, output
