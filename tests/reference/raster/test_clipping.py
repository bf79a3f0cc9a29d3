"""Which points are drawn, and through which windows."""

import pytest

from reference import Api, Limits
from reference.raster.clipping import fate, windows
from reference.scenes.rect import Rect
from reference.scenes.scene import Scene

VIEWPORT = Rect(16, 8, 32, 24)
DRAWN, DISCARDED, EITHER = (True, False), (False, True), (True, True)
BESIDE = [(15.5, 20), (48.5, 20), (30, 7.5), (30, 32.5)]


def fate_of(centre=(30, 20), api=Api.GL, version=(4, 6), ideal=False, **state):
    scene = Scene(9, [centre], alone=64, **state)
    result = fate(scene, scene.offsets, Limits(api, version), 1 / 16, ideal)
    return result.may_draw[0], result.may_discard[0]


@pytest.mark.parametrize("centre", BESIDE)
@pytest.mark.parametrize(
    ("api", "version", "required", "ideal"),
    [
        (Api.GL, (2, 1), EITHER, DISCARDED),
        (Api.GLCORE, (4, 5), EITHER, DISCARDED),
        (Api.GL, (4, 6), EITHER, EITHER),
        (Api.GLCORE, (4, 6), EITHER, EITHER),
        (Api.GLES1, (1, 1), DISCARDED, DISCARDED),
        (Api.GLES2, (2, 0), DRAWN, DRAWN),
        (Api.GLES2, (3, 2), DRAWN, DRAWN),
    ],
)
def test_beside_the_viewport(centre, api, version, required, ideal):
    assert fate_of(centre, api, version, viewport=VIEWPORT) == required
    assert fate_of(centre, api, version, ideal=True, viewport=VIEWPORT) == ideal


@pytest.mark.parametrize("api", Api)
@pytest.mark.parametrize("centre", [(16.125, 8.125), (47.875, 31.875)])
def test_just_inside_the_viewport(api, centre):
    assert fate_of(centre, api, viewport=VIEWPORT) == DRAWN


def test_on_the_viewports_edge():
    assert fate_of((16, 20), Api.GLES1, (1, 1), viewport=VIEWPORT) == EITHER


@pytest.mark.parametrize("api", Api)
@pytest.mark.parametrize(
    ("depth", "expected"), [(-1.01, DISCARDED), (-0.99, DRAWN), (0.99, DRAWN), (1.01, DISCARDED)]
)
def test_near_and_far(api, depth, expected):
    assert fate_of(api=api, depth=depth) == expected


@pytest.mark.parametrize("depth", [-3, 3])
def test_depth_clamping_keeps_the_point(depth):
    assert fate_of(depth=depth, depth_clamp=True) == DRAWN


@pytest.mark.parametrize(("depth", "expected"), [(0.2, DRAWN), (0.3, DISCARDED)])
def test_the_depth_test(depth, expected):
    assert fate_of(depth=depth, depth_buffer=0.25) == expected


@pytest.mark.parametrize(("x", "expected"), [(29.5, DISCARDED), (30, EITHER), (30.5, DRAWN)])
def test_a_user_plane_goes_by_the_centre(x, expected):
    assert fate_of((x, 20), clip_left_of=30) == expected


def test_a_point_that_must_be_clipped_stays_clipped_beside_the_viewport():
    assert fate_of(BESIDE[0], viewport=VIEWPORT, depth=2) == DISCARDED


def windows_of(**state):
    return windows(Scene(9, [(30, 20)], alone=64, **state), 64)


def test_the_scissor_must_cut_and_the_viewport_may():
    scissor = Rect(-4, 20, 30, 100)
    assert windows_of() == [Rect(0, 0, 64, 64)]
    assert windows_of(viewport=VIEWPORT) == [Rect(0, 0, 64, 64), VIEWPORT]
    assert windows_of(scissor=scissor) == [Rect(0, 20, 26, 44)]
    assert windows_of(scissor=scissor, viewport=VIEWPORT) == [
        Rect(0, 20, 26, 44),
        Rect(16, 20, 10, 12),
    ]


def test_a_scissor_box_beside_the_viewport_leaves_an_empty_window():
    assert windows_of(scissor=Rect(0, 0, 8, 64), viewport=VIEWPORT)[1].width == 0
