"""With tiles made tiny, a real driver's points get the verdicts that they get whole."""

from types import SimpleNamespace

import pytest

from tests.driver.remote import on_driver
from tests.drivers import options_for
from tests.faults.large import bench
from tests.worker.repro.programs import outcome

_SPRITES = """gles2.sprite.whole_grid.size_41 gles2.sprite.large.size_127p125
    gles2.sprite.whole_grid.size_102"""
_LEGACY = """{0}.aliased.whole_grid.size_40 {0}.aliased.boundary.tie_127p5 {0}.aliased.whole.size_200
    {0}.smooth.fragments.size_100 {0}.smooth.extent.size_100 {0}.smooth.subset.size_100
    {0}.smooth.ideal.size_100 {0}.smooth.diameter.size_100"""
_OF_MESA = f"{_SPRITES} {_LEGACY.format('gl')} gles2.sprite.coordinates_at_maximum"
CASES = {
    **dict.fromkeys(("llvmpipe", "softpipe", "zink"), _OF_MESA),
    "angle": f"{_SPRITES} {_LEGACY.format('gles1')}",
}


@pytest.mark.parametrize("driver", CASES)
def test_parts_say_what_the_whole_says(driver, request):
    names = CASES[driver].split()
    both = on_driver(bench.whole_and_in_parts, options_for(driver, request), None, names)
    for name, whole, parts in zip(names, *both, strict=True):
        print(name, whole["diagnosis"], parts["diagnosis"], sep="\n  ")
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
