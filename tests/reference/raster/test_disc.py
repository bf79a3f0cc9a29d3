"""Disc coverage, against closed forms, shapely and its own symmetries."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from reference.raster import disc

SIDE = 24
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
centres = st.tuples(st.floats(10, 12), st.floats(10, 12))
diameters = st.floats(0.01, 16)


def coverage(centre, diameter, side=SIDE):
    return disc.coverage(np.array([centre], dtype=float), np.array([float(diameter)]), side)[0]


def test_a_disc_inside_one_pixel():
    expected = np.zeros((3, 3))
    expected[1, 2] = math.pi / 4
    assert coverage((2.5, 1.5), 1, 3) == pytest.approx(expected, abs=1e-12)


def test_a_disc_on_a_corner_is_four_quarters():
    assert coverage((1, 1), 2, 2) == pytest.approx(np.full((2, 2), math.pi / 4))


def test_a_disc_through_a_pixels_corners_leaves_a_segment_in_each_neighbour():
    segment = (math.pi / 2 - 1) / 4
    expected = np.array([[0, segment, 0], [segment, 1, segment], [0, segment, 0]])
    assert coverage((1.5, 1.5), math.sqrt(2), 3) == pytest.approx(expected, abs=1e-12)


def test_a_disc_of_no_size_covers_nothing():
    assert coverage((1.5, 1.0), 0, 3) == pytest.approx(np.zeros((3, 3)), abs=1e-30)


@pytest.mark.parametrize(
    ("centre", "diameter"),
    [
        ((4.3, 4.9), 0.3),
        ((4.0, 4.0), 3),
        ((4.5, 4.0), 5),
        ((4.25, 4.625), 5.5),
        ((3.99, 4.01), 7.9),
        ((-1.2, 7.7), 9),  # partly outside the pixels asked for
        ((-14.0, 3.3), 37.7),
    ],
)
def test_coverage_matches_shapely(centre, diameter):
    # With 4 × 4096 sides the polygon lies within 4e-7 of the largest circle here.
    circle = shapely.Point(centre).buffer(diameter / 2, quad_segs=4096)
    expected = [
        [shapely.clip_by_rect(circle, x, y, x + 1, y + 1).area for x in range(9)] for y in range(9)
    ]
    assert np.abs(coverage(centre, diameter, 9) - expected).max() < 1e-6


def test_the_largest_discs_keep_their_precision():
    centre, radius = (-2044.3, 3.6), 2048
    # Only the arc that crosses the pixels needs to be fine.
    angles = np.linspace(-0.01, 0.01, 4001)
    arc = centre + radius * np.column_stack([np.cos(angles), np.sin(angles)])
    sector = shapely.Polygon([centre, *arc])
    expected = [
        [shapely.clip_by_rect(sector, x, y, x + 1, y + 1).area for x in range(8)] for y in range(8)
    ]
    assert np.abs(coverage(centre, 2 * radius, 8) - expected).max() < 1e-6


def test_points_of_a_batch_are_independent():
    points, sizes = np.array([[3.2, 4.1], [5.5, 2.0]]), np.array([2.5, 3.75])
    for got, centre, size in zip(disc.coverage(points, sizes, 8), points, sizes, strict=True):
        assert got == pytest.approx(coverage(centre, size, 8), abs=1e-12)


@seeded
@given(centres, diameters)
def test_coverage_adds_up_to_the_discs_area(centre, diameter):
    assert coverage(centre, diameter).sum() == pytest.approx(math.pi * diameter**2 / 4, abs=1e-9)


@seeded
@given(centres, diameters)
def test_coverage_has_the_grids_symmetries(centre, diameter):
    x, y = centre
    original = coverage(centre, diameter)
    assert np.abs(coverage((y, x), diameter) - original.T).max() < 1e-9
    assert np.abs(coverage((SIDE - x, y), diameter) - original[:, ::-1]).max() < 1e-9


@seeded
@given(centres, diameters, st.tuples(st.integers(-2, 4), st.integers(-2, 4)))
def test_coverage_moves_with_the_centre(centre, diameter, step):
    moved = coverage(np.add(centre, step), diameter)
    assert np.abs(moved - np.roll(coverage(centre, diameter), step, axis=(1, 0))).max() < 1e-9


@seeded
@given(centres, diameters, st.floats(0, 2))
def test_a_larger_disc_covers_no_pixel_less(centre, diameter, growth):
    assert (coverage(centre, diameter + growth) >= coverage(centre, diameter) - 1e-9).all()


@seeded
@given(centres, diameters)
def test_meets_and_covers_separate_empty_partial_and_full_pixels(centre, diameter):
    def pixels(test, size):
        return test(np.array([centre]), np.array([size]), SIDE)[0]

    covered = coverage(centre, diameter)
    assert (covered[~pixels(disc.meets, diameter)] < 1e-9).all()
    assert (covered[pixels(disc.covers, diameter)] > 1 - 1e-9).all()
    partial = covered[pixels(disc.meets, diameter - 2e-3) & ~pixels(disc.covers, diameter + 2e-3)]
    assert ((partial > 1e-9) & (partial < 1 - 1e-9)).all()


@pytest.mark.parametrize(("square", "near", "far"), [(False, 5, 41**0.5), (True, 4, 5)])
def test_the_sizes_that_reach_one_pixel(square, near, far):
    for test, radius in (disc.meets, near), (disc.covers, far):
        sizes = 2 * radius + np.array([-1e-6, 1e-6])
        assert test(np.array([[1.0, 2.0]] * 2), sizes, 8, square)[:, 6, 4].tolist() == [False, True]


@seeded
@given(centres, diameters, st.booleans())
def test_chords_count_along_the_centres_row_and_column(centre, diameter, square):
    given = np.array([centre]), np.array([diameter]), SIDE, square
    column, row = map(int, centre)
    for test, wholly in (disc.meets, False), (disc.covers, True):
        pixels = test(*given)[0]
        counts = [pixels[row].sum(), pixels[:, column].sum()]
        assert disc.chords(*given, wholly)[:, 0].tolist() == counts
