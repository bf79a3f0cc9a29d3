"""The APIs that the suite judges."""

from enum import StrEnum


class Api(StrEnum):
    GL = "gl"  # desktop GL 1.1 to 2.1, and the compatibility profile
    GLCORE = "glcore"
    GLES1 = "gles1"
    GLES2 = "gles2"  # ES 2.0 to 3.2
    WEBGL1 = "webgl1"
    WEBGL2 = "webgl2"

    @property
    def dialect(self) -> "Api":
        """The API whose rules and calls it has. WebGL is ES, with a few differences."""
        return Api.GLES2 if self in WEBGL else self


WEBGL = (Api.WEBGL1, Api.WEBGL2)
ALL = (Api.GL, Api.GLCORE, Api.GLES1, Api.GLES2)  # the dialects
LEGACY = (Api.GL, Api.GLES1)
DESKTOP = (Api.GL, Api.GLCORE)
PROGRAMMABLE = (Api.GL, Api.GLCORE, Api.GLES2)
WITH_POINT_SIZE = (Api.GL, Api.GLCORE, Api.GLES1)
