"""How each query converts state."""

import math

import pytest

from reference.machine.answers import converted, enum_name, one_of

INT_MAX = 2**31 - 1


@pytest.mark.parametrize(
    ("value", "query", "right", "wrong"),
    [
        (2.25, "glGetFloatv", [2.25, 2.25001], [2, 2.2501, math.nan]),
        (2.25, "glGetIntegerv", [2], [3]),
        (2.75, "glGetIntegerv", [3], [2]),
        (2.5, "glGetIntegerv", [2, 3], [1, 4]),
        (0.25, "glGetIntegerv", [0], [1]),
        (-1.75, "glGetIntegerv", [-2], [-1]),
        (1e10, "glGetIntegerv", [INT_MAX], [-INT_MAX - 1, INT_MAX - 1]),
        (-1e10, "glGetIntegerv", [-INT_MAX - 1], [INT_MAX]),
        (1e10, "glGetInteger64v", [10**10], [INT_MAX]),
        (1e30, "glGetInteger64v", [2**63 - 1], [-(2**63)]),
        (0.25, "glGetBooleanv", [1], [0]),
        (256.0, "glGetBooleanv", [1], [0, 256]),
        (0.0, "glGetBooleanv", [0], [1]),
        (2.5, "glGetFixedv", [0x28000], [2, 0x20000, 0x28010]),
        (0.1, "glGetFixedv", [6553, 6554], [6552, 6555]),
        (40000.0, "glGetFixedv", [INT_MAX], [40000 * 65536 - 2**32]),
        (8, "glGetFixedv", [0x80000], [8]),
        (True, "glGetFixedv", [0x10000], [1]),
        (True, "glGetFloatv", [1], [0]),
        (False, "glIsEnabled", [0], [1]),
        ("GL_FLOAT", "glGetFixedv", [0x1406], [0x1406 << 16]),  # enums are not scaled
        ("GL_UPPER_LEFT", "glGetFloatv", [0x8CA2], [0x8CA1]),
        ("GL_UPPER_LEFT", "glGetBooleanv", [1], [0, 0xA2]),
    ],
)
def test_conversion(value, query, right, wrong):
    answer = converted(value, query)
    assert [got for got in right + wrong if answer.admits(got)] == right


def test_storage_error_widens_a_float():
    assert not converted(0.001, "glGetFloatv").admits(65 / 65536)
    assert converted(0.001, "glGetFloatv", 2**-15).admits(65 / 65536)


def test_one_of_admits_nothing_between_its_enums():
    answer = one_of("GL_INVALID_ENUM", "GL_INVALID_OPERATION")
    assert [answer.admits(code) for code in (0x500, 0x501, 0x502)] == [True, False, True]


def test_enums_have_names():
    assert enum_name(0x501) == "GL_INVALID_VALUE"
