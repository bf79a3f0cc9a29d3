"""The size pipeline, by worked example."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reference import Api, Limits
from reference.raster.size import allowed_size, derived_size, nearest_step, nominal_size
from reference.scenes.program import Program
from reference.scenes.scene import Scene
from reference.scenes.submission import Setter

GL = Limits(aliased_range=(1, 64), smooth_range=(0.5, 10), granularity=0.25)
CORE = Limits(Api.GLCORE, aliased_range=None, smooth_range=(1, 64), granularity=0.25)
ES1 = Limits(Api.GLES1, (1, 1), aliased_range=(1, 64), smooth_range=(1, 1), granularity=None)
ES3 = Limits(Api.GLES2, (3, 2), aliased_range=(1, 512), smooth_range=None, granularity=None)
SLACK = 0.005  # just above 1/256 and float precision together


def point(size, **state):
    return Scene(size, [(0.25, 0.25)], **state)


def derived(size, limits=GL, **state):
    return derived_size(point(size, **state), limits)[0]


def allowed(size, limits=GL, ideal=False, **state):
    low, high = allowed_size(point(size, **state), limits, ideal)
    return low[0], high[0]


def about(low, high):
    return pytest.approx((low, high), abs=SLACK)


@pytest.mark.parametrize(
    ("size", "widths"),
    [
        (1, (1, 1)),
        (1.375, (1, 1)),
        (1.625, (2, 2)),
        (2.49, (2, 2)),
        (2.499, (2, 3)),  # within 1/256 of the tie
        (2.5, (2, 3)),
        (2.501, (2, 3)),
        (2.51, (3, 3)),
        (0.5, (1, 1)),
        (1e-20, (1, 1)),
        (63.5, (63, 64)),
        (64.5, (64, 64)),
        (1e30, (64, 64)),
    ],
)
def test_aliased_sizes_round_then_clamp(size, widths):
    assert allowed(size) == widths
    assert widths[0] <= nominal_size(point(size), GL)[0] <= widths[1]


def test_a_fractional_maximum_may_apply_before_or_after_rounding():
    assert allowed(100, Limits(aliased_range=(1, 63.875), smooth_range=(1, 1))) == (63, 64)


@pytest.mark.parametrize(("bits", "size", "widths"), [(4, 2.55, (2, 3)), (0, 2.57, (3, 3))])
def test_slack_follows_the_subpixel_bits_down_to_four(bits, size, widths):
    assert allowed(size, Limits(subpixel_bits=bits)) == widths


@pytest.mark.parametrize(
    ("coefficients", "eye", "expected"),
    [
        ((4, 0, 0), (0, 0, -9), 30),
        ((0, 1, 0), (0, 0, -9), 20),
        ((0, 0, 1), (4, 0, -3), 12),  # the distance is 5; the depth would give 20
        ((1, 2, 1), (1, 2, -2), 15),
    ],
)
def test_attenuation(coefficients, eye, expected):
    assert derived(60, attenuation=coefficients, eye=eye) == pytest.approx(expected)


def test_the_users_clamp_follows_attenuation():
    state = {"attenuation": (0, 0, 1), "eye": (0, 0, -10), "size_min": 3, "size_max": 8}
    assert [derived(size, **state) for size in (10, 50, 200)] == pytest.approx([3, 5, 8])


def test_the_drivers_clamp_follows_the_users():
    assert allowed(2, size_min=100, size_max=200) == (64, 64)
    assert allowed(2, size_max=0.125, smooth=True) == about(0.5, 0.5)


def test_a_size_above_the_maximum_is_attenuated_before_it_is_clamped():
    assert allowed(640, attenuation=(400, 0, 0), eye=(0, 0, -1)) == (32, 32)


@pytest.mark.parametrize(
    "state",
    [
        {"size_min": 5, "size_max": 4},
        {"attenuation": (0, 0, 0), "eye": (0, 0, -1)},
        {"attenuation": (1, -2, 0), "eye": (0, 0, -1)},
    ],
)
def test_undefined_sizes_are_nan(state):
    assert math.isnan(derived(4, **state))
    assert np.isnan(allowed(4, **state)).all()


@pytest.mark.parametrize("program_size", [False, True])
def test_a_shader_turns_attenuation_off(program_size):
    state = {"attenuation": (4, 0, 0), "eye": (0, 0, -1), "program_size": program_size}
    assert derived(8, program=Program(), **state) == 8


@pytest.mark.parametrize(
    ("size", "nearest"), [(0.1, 0.5), (1, 1), (3.1, 3), (3.2, 3.25), (9.9, 10), (99, 10)]
)
def test_nearest_step(size, nearest):
    assert nearest_step(np.array([size]), GL)[0] == nearest


@pytest.mark.parametrize(
    ("size", "expected"),
    [(3, (3, 3)), (3.05, (3, 3.1)), (3.125, (3, 3.25)), (0.1, (0.5, 0.5)), (40, (10, 10))],
)
def test_a_smooth_size_is_no_farther_than_the_nearest_step(size, expected):
    assert allowed(size, smooth=True) == about(*expected)


def test_a_multisampled_disc_has_the_smooth_sizes_even_with_smoothing_off():
    assert allowed(40, sampled=True) == about(10, 10)
    assert allowed(40, sampled=True, multisample=False) == (40, 40)


def test_a_sprite_is_not_rounded_and_ignores_smoothing():
    assert allowed(3.25, sprite=True, smooth=True) == about(3.25, 3.25)


@pytest.mark.parametrize("limits", [GL, ES1])
def test_a_sprite_may_stop_at_the_smooth_maximum_but_ideally_does_not(limits):
    low, high = allowed(20, limits, sprite=True)
    assert low == pytest.approx(limits.smooth_range[1], abs=SLACK) and high >= 20
    assert allowed(20, limits, ideal=True, sprite=True) == about(20, 20)


def test_core_clamps_a_shaders_size_but_may_support_a_larger_glpointsize():
    assert allowed(70, CORE, program_size=True) == about(64, 64)
    assert allowed(0.25, CORE, program_size=True) == about(1, 1)
    assert allowed(70, CORE) == about(64, 76)


@pytest.mark.parametrize(("size", "expected"), [(0.1, 1), (2.3, 2.3), (600, 512)])
def test_es3_only_clamps(size, expected):
    assert allowed(size, ES3) == pytest.approx((expected, expected), abs=0.01)


def test_the_oldest_es_dialect_has_a_mediump_size():
    assert allowed(256, ES3, program=Program(oldest_glsl=True)) == about(255.75, 256.25)


def test_a_size_is_what_its_type_can_hold():
    assert derived(0.1, ES1, setter=Setter.FIXED) == 6554 / 65536
    assert derived(0.1) == 13421773 / 2**27


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(
    st.floats(0.01, 20),
    st.sampled_from([0.1, 0.125, 0.5]),
    st.lists(st.floats(0.05, 30), max_size=4),
    st.booleans(),
)
def test_any_driver_that_takes_its_nearest_size_is_allowed(size, step, extra, sprite):
    limits = Limits(aliased_range=(1, 30), smooth_range=(step, 8), granularity=step)
    supported = [step * count for count in range(1, round(8 / step) + 1)]
    supported += extra if sprite else []
    drawn = min(supported, key=lambda width: abs(width - size))
    low, high = allowed(size, limits, smooth=True, sprite=sprite)
    assert low <= drawn <= high


@pytest.mark.parametrize("program_size", [False, True])
def test_the_users_clamp_may_or_may_not_apply_to_a_shader(program_size):
    low, high = allowed(20, size_max=8, program=Program(), program_size=program_size)
    assert not low > 8 and not high < 20
