"""What follows from a context's version, extensions and reported limits."""

import math

import pytest

from reference import Api, Limits, features


@pytest.mark.parametrize(
    ("limits", "feature", "present"),
    [
        (Limits(version=(1, 3)), features.POINT_PARAMETERS, False),
        (Limits(version=(1, 4)), features.POINT_PARAMETERS, True),
        (Limits(Api.GLES2, (3, 2)), features.POINT_PARAMETERS, False),
        (Limits(Api.GLCORE), features.ALIASED_RANGE, False),
        (Limits(Api.GLCORE, (3, 3)), features.TESSELLATION, False),
        (Limits(Api.GLES1, (1, 1)), features.SIZE_ARRAY, True),
        (Limits(Api.GLES2, (3, 2)), features.GEOMETRY, True),
        (Limits(Api.GLES2, (3, 2)), features.GEOMETRY_POINT_SIZE, False),
        (
            Limits(Api.GLES2, (3, 1), frozenset({"GL_OES_geometry_point_size"})),
            features.GEOMETRY_POINT_SIZE,
            True,
        ),
    ],
)
def test_features(limits, feature, present):
    assert limits.has(feature) == present


@pytest.mark.parametrize(
    "reported",
    [
        {"smooth_range": (1, 1), "granularity": 1},
        {"smooth_range": (1, 1), "granularity": 0},
        {"smooth_range": (0.1, 2), "granularity": 0.1},
        {"aliased_range": (0, 8191.875)},
        {"smooth_range": None, "granularity": None},
    ],
)
def test_legal_limits_have_no_fault(reported):
    assert Limits(**reported).range_faults() == []


@pytest.mark.parametrize(
    ("reported", "culprit"),
    [
        ({"aliased_range": (2, 64)}, "aliased range"),
        ({"aliased_range": (1, math.inf)}, "aliased range"),
        ({"smooth_range": (0, 0)}, "smooth range"),
        ({"smooth_range": (math.nan, 8)}, "smooth range"),
        ({"granularity": -0.125}, "granularity"),
        ({"granularity": math.nan}, "granularity"),
        ({"smooth_range": (1, 2), "granularity": 4}, "granularity"),
    ],
)
def test_impossible_limits_are_named(reported, culprit):
    (fault,) = Limits(**reported).range_faults()
    assert culprit in fault
