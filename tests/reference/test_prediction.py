"""Single points, worked out by hand from the rules."""

import math

import numpy as np
import pytest

from reference import Limits, predict


@pytest.mark.parametrize(
    ("size", "at", "origin", "width"),
    [
        (1, (10.9, 10.1), (10, 10), 1),
        (3, (10.9, 10.1), (9, 9), 3),  # odd: around the pixel (10, 10)
        (2, (10.9, 10.1), (10, 9), 2),  # even: around the corner (11, 10)
        (4, (10.4, 10.6), (8, 9), 4),
        (3, (-0.25, -1.75), (-2, -3), 3),
        (1.375, (20.125, 20.125), (20, 20), 1),
        (1.625, (20.125, 20.125), (19, 19), 2),
        (2.5, (20.125, 20.125), (19, 19), 3),  # ties round up
        (0.01, (20.125, 20.875), (20, 20), 1),
    ],
)
def test_aliased(size, at, origin, width):
    point = predict(size, at)
    assert point.origin == origin
    assert np.array_equal(point.coverage, np.ones((width, width)))


def test_a_clamped_size_is_placed_by_the_rule_of_the_maximum():
    point = predict(9, (10.75, 10.25), limits=Limits(aliased_range=(1, 4)))
    assert (point.origin, point.coverage.shape) == ((9, 8), (4, 4))


def test_smooth_rows_run_bottom_up():
    point = predict(1, (10.5, 20.75), smooth=True)
    cap = (math.pi / 3 - math.sqrt(3) / 4) / 4  # beyond a chord at half the radius
    assert point.origin == (10, 20)
    assert point.coverage == pytest.approx(np.array([[math.pi / 4 - cap], [cap]]))


@pytest.mark.parametrize(("size", "drawn"), [(0.2, 1), (2.2, 2), (2.3, 2.5), (50, 8)])
def test_smooth_takes_the_nearest_supported_size(size, drawn):
    limits = Limits(smooth_range=(1, 8), granularity=0.5)
    point = predict(size, (-3.3, 7.1), smooth=True, limits=limits)
    assert point.coverage.sum() == pytest.approx(math.pi * drawn**2 / 4)


@pytest.mark.parametrize("size", [0, -1, math.nan, math.inf, 4097])
def test_a_bad_size_is_refused(size):
    with pytest.raises(ValueError, match="size"):
        predict(size, (0, 0))


@pytest.mark.parametrize("x", [math.nan, -math.inf, 2**25])
def test_a_bad_coordinate_is_refused(x):
    with pytest.raises(ValueError, match="coordinates"):
        predict(1, (0, x))


@pytest.mark.parametrize(
    ("size", "at", "origin", "rows_and_columns"),
    [
        (1.375, (20.125, 20.375), (19, 20), (1, 2)),  # x from 19.44 to 20.81, y from 19.69 to 21.06
        (2, (10.9, 10.1), (10, 9), (2, 2)),
        (0.25, (4.5, 4.5), (4, 4), (1, 1)),
        (0.25, (4.25, 4.25), (4, 4), (0, 0)),
    ],
)
def test_a_sprite_lights_the_centres_in_its_square(size, at, origin, rows_and_columns):
    for smooth in (False, True):
        point = predict(size, at, smooth, sprite=True)
        assert point.origin == origin
        assert np.array_equal(point.coverage, np.ones(rows_and_columns))


def test_a_sprite_is_clamped_to_the_drivers_range():
    limits = Limits(aliased_range=(1.0, 8.0))
    widths = [len(predict(s, (4.25, 4.25), False, limits, sprite=True).coverage) for s in (0.1, 50)]
    assert widths == [1, 8]
