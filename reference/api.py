"""The four APIs that the suite judges."""

from enum import StrEnum


class Api(StrEnum):
    GL = "gl"  # desktop GL 1.1 to 2.1, and the compatibility profile
    GLCORE = "glcore"
    GLES1 = "gles1"
    GLES2 = "gles2"  # ES 2.0 to 3.2


ALL = tuple(Api)
LEGACY = (Api.GL, Api.GLES1)
DESKTOP = (Api.GL, Api.GLCORE)
PROGRAMMABLE = (Api.GL, Api.GLCORE, Api.GLES2)
WITH_POINT_SIZE = (Api.GL, Api.GLCORE, Api.GLES1)
