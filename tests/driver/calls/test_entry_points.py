import ctypes
from ctypes import c_char_p, c_float, c_int, c_uint, c_void_p

import pytest

from conformance.driver.calls.entry_points import GL, Unavailable, constant, signature


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("GL_POINT_SIZE", 0x0B11),
        ("GL_ALIASED_POINT_SIZE_RANGE", 0x846D),
        ("GL_PROGRAM_POINT_SIZE", 0x8642),
        ("GL_POINT_SIZE_ARRAY_OES", 0x8B9C),
        ("GL_COORD_REPLACE_OES", 0x8862),
        ("GL_FRAMEBUFFER_OES", 0x8D40),
        ("GL_GEOMETRY_SHADER_EXT", 0x8DD9),
        ("GL_PATCHES_OES", 0x000E),
        ("GL_POLYGON_OFFSET_CLAMP", 0x8E1B),
        ("EGL_NONE", 0x3038),
    ],
)
def test_constants(name, value):
    assert constant(name) == value


@pytest.mark.parametrize(
    ("name", "restype", "argtypes"),
    [
        ("glPointSize", None, (c_float,)),
        ("glPointSizex", None, (c_int,)),
        ("glGetFixedv", None, (c_uint, c_void_p)),
        ("glPointParameterxv", None, (c_uint, c_void_p)),
        ("glClipPlanef", None, (c_uint, c_void_p)),
        ("glGetString", c_char_p, (c_uint,)),
        ("glGetUniformLocation", c_int, (c_uint, c_void_p)),
        ("glMapBuffer", c_void_p, (c_uint, c_uint)),
        ("glPatchParameteriEXT", None, (c_uint, c_int)),
    ],
)
def test_signatures_have_plain_pointers(name, restype, argtypes):
    assert signature(name) == (restype, argtypes)


def test_a_name_that_no_api_has_is_our_bug_and_not_a_skip():
    with pytest.raises(KeyError, match="glPointSizes"):
        GL(lambda name: 1).glPointSizes(1)


def test_a_function_that_the_driver_lacks_is_unavailable():
    with pytest.raises(Unavailable, match="no glPointSizex"):
        GL(lambda name: None).glPointSizex(1)


def test_a_function_is_resolved_once():
    asked, sizes = [], []
    entry = ctypes.CFUNCTYPE(None, c_float)(sizes.append)
    gl = GL(lambda name: asked.append(name) or ctypes.cast(entry, c_void_p).value)
    gl.glPointSize(3)
    gl.glPointSize(2.5)
    assert (asked, sizes) == (["glPointSize"], [3.0, 2.5])
