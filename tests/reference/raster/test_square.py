"""The square rules, by worked example and against an enumeration of sizes and centres."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from reference.arrays import Interval
from reference.raster.square import Squares, box, first_pixel, sprite_coordinate
from reference.scenes.rect import Rect

WIDE_OPEN = Rect(0, 0, 64, 64)


def admits(centre, sizes, first, end, *, whole, slack=1 / 256, window=WIDE_OPEN):
    low, high = (np.array([float(size)]) for size in sizes)
    squares = Squares(np.array([centre], dtype=float), slack, Interval(low, high), whole)
    return bool(squares.admit(np.array([first]), np.array([end]), window)[0])


@pytest.mark.parametrize("width", range(1, 9))
def test_one_formula_is_both_aliased_rules(width):
    centres = np.arange(-64, 65) / 16
    middle = np.floor(centres) + 0.5 if width % 2 else np.floor(centres + 0.5)
    assert np.array_equal(first_pixel(centres, np.array(float(width))), middle - width / 2)


@pytest.mark.parametrize(
    ("centre", "size", "first", "end"),
    [
        ((20.125, 20.125), 1.375, (19, 19), (21, 21)),  # from 19.4375 to 20.8125
        ((20.5, 20.125), 1.375, (20, 19), (21, 21)),
        ((10.25, 10.75), 4.0, (8, 9), (12, 13)),
        ((10.5, 10.5), 0.25, (10, 10), (11, 11)),
        ((10.125, 10.125), 0.5, (10, 10), (10, 10)),  # holds no pixel's centre
    ],
)
def test_sprite_box(centre, size, first, end):
    got = box(np.array([centre]), np.array([size]))
    assert [tuple(corner[0]) for corner in got] == [first, end]


def test_sprite_coordinates_use_the_unrounded_centre():
    got = sprite_coordinate(np.arange(8.0, 12.0), np.array(10.25), np.array(4.0))
    assert got.tolist() == [0.0625, 0.3125, 0.5625, 0.8125]


def test_a_centre_on_a_boundary_goes_either_way_but_not_both():
    def drawn(left, right):
        return admits((10.0, 10.5), (3, 3), (left, 9), (right, 12), whole=True)

    assert drawn(8, 11) and drawn(9, 12)
    assert not drawn(8, 12) and not drawn(9, 11)


def test_a_tied_size_goes_either_way_on_both_axes_at_once():
    def drawn(first, end):
        return admits((10.25, 10.25), (2, 3), first, end, whole=True)

    assert drawn((9, 9), (11, 11)) and drawn((9, 9), (12, 12))
    assert not drawn((9, 9), (11, 12))


def test_the_windows_edge_does_not_excuse_an_extra_column():
    assert admits((2.0, 10.5), (3, 3), (0, 9), (3, 12), whole=True)
    assert not admits((2.0, 10.5), (3, 3), (0, 9), (4, 12), whole=True)


@pytest.mark.parametrize("whole", [False, True])
def test_nothing_shows_through_an_empty_window(whole):
    assert admits((10.5, 10.5), (9, 9), (0, 0), (0, 0), whole=whole, window=Rect(10, 10, 0, 4))


# Inputs are eighths. Every bound is then a multiple of 1/16, so a grid of sixteenths meets each
# corner of the allowed region, and the enumeration is exact.
GRID = 16
SIDE = 6
SPANS = [(first, end) for first in range(-1, SIDE + 1) for end in range(first + 1, SIDE + 2)]
NOTHING = ((0, 0), (0, 0))
BOXES = [*itertools.product(SPANS, SPANS), NOTHING]
FIRSTS, ENDS = (np.array(BOXES)[:, :, edge] for edge in (0, 1))


def steps(low, high):
    return [step / GRID for step in range(round(low * GRID), round(high * GRID) + 1)]


def aliased_spans(centre, width):
    """Apply the odd or the even rule. A centre on the rule's boundary falls to either side."""
    for nudged in (centre - 1e-6, centre + 1e-6):
        middle = math.floor(nudged) + 0.5 if width % 2 else math.floor(nudged + 0.5)
        yield round(middle - width / 2), round(middle + width / 2)


def sprite_spans(centre, size):
    """Find the pixel centres between the edges. One exactly on an edge may be in or out."""
    for left, right in itertools.product((-1e-6, 1e-6), repeat=2):
        low, high = centre - size / 2 + left, centre + size / 2 + right
        yield math.ceil(low - 0.5), math.floor(high - 0.5) + 1


def enumerated(centre, slack, sizes, whole, window):
    spans_of = aliased_spans if whole else sprite_spans
    boxes = set()
    for size in sizes if whole else steps(*sizes):
        axes = [
            {
                (max(first, start), min(end, start + length))
                for moved in steps(middle - slack, middle + slack)
                for first, end in spans_of(moved, size)
            }
            for middle, start, length in zip(centre, window[:2], window[2:], strict=True)
        ]
        for spans in itertools.product(*axes):
            boxes.add(spans if all(first < end for first, end in spans) else NOTHING)
    return boxes


def eighths(low, high):
    return st.integers(round(low * 8), round(high * 8)).map(lambda count: count / 8)


@st.composite
def windows(draw):
    left, bottom, right, top = (draw(st.integers(0, limit)) for limit in (2, 2, 4, 3))
    return Rect(left, bottom, SIDE - left - right, SIDE - bottom - top)


def assert_admits_exactly(centre, slack, sizes, whole, window):
    interval = Interval(*(np.full(len(BOXES), float(size)) for size in sizes))
    squares = Squares(np.tile(centre, (len(BOXES), 1)), slack, interval, whole)
    admitted = {BOXES[index] for index in np.flatnonzero(squares.admit(FIRSTS, ENDS, window))}
    assert admitted == enumerated(centre, slack, sizes, whole, window)


CENTRES = st.tuples(eighths(-1, SIDE + 1), eighths(0, SIDE))


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(CENTRES, eighths(0, 0.25), st.integers(1, 7), st.integers(0, 1), windows())
@example((2.0, 3.5), 0.125, 3, 0, Rect(0, 0, SIDE, SIDE))
def test_aliased_boxes_are_exactly_those_enumerated(centre, slack, width, tie, window):
    assert_admits_exactly(centre, slack, (width, width + tie), True, window)


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(CENTRES, eighths(0, 0.25), eighths(0, 7), eighths(0, 1.5), windows())
@example((3.0, 3.0), 0.25, 2.75, 0, Rect(0, 0, SIDE, SIDE))  # slack moves it but cannot widen it
@example((3.25, 3.5), 0.25, 0.75, 0, Rect(0, 0, SIDE, SIDE))  # dark only thanks to the slack
def test_sprite_boxes_are_exactly_those_enumerated(centre, slack, size, spread, window):
    assert_admits_exactly(centre, slack, (size, size + spread), False, window)
