"""The options of a run, shared by the command line and the pytest plugin.

Every pytest run on the machine imports this, so it must import nothing heavy.
"""

from typing import Any

OPTIONS: dict[str, dict[str, Any]] = {
    "driver": {"metavar": "NAME", "help": "host (default), llvmpipe, softpipe or zink"},
    "context": {"metavar": "KIND", "help": "auto (default), egl, glx, glfw or osmesa"},
    "device": {"metavar": "N", "help": "an EGL device, as `glpoint doctor` numbers them"},
    "egl-library": {"metavar": "PATH", "help": "another EGL implementation, such as ANGLE's"},
    "glx-library": {"metavar": "PATH", "help": "a libGL that is not behind EGL, such as gl4es's"},
    "fortran-library": {
        "metavar": "PATH",
        "help": "your own fglPointSize, to judge in place of ours",
    },
    "timeout": {
        "metavar": "SECONDS",
        "help": "how long the driver may make no progress (default 15)",
    },
    "api": {
        "action": "append",
        "metavar": "LIST",
        "help": "gl, glcore, gles1, gles2 (default: all that the driver has)",
    },
    "level": {"metavar": "LEVEL", "help": "quick, standard (default) or exhaustive"},
    "cases": {
        "action": "append",
        "metavar": "GLOB",
        "help": "only these cases, as in 'gl.smooth.*'; may be repeated",
    },
    "shard": {"metavar": "K/N", "help": "only the Kth of N equal parts"},
    "renderer-check": {"metavar": "REGEX", "help": "exit 2 unless GL_RENDERER matches"},
    "version-check": {"metavar": "REGEX", "help": "exit 2 unless GL_VERSION matches"},
    "require-api": {
        "action": "append",
        "metavar": "LIST",
        "help": "exit 2 unless these APIs are judged",
    },
    "strict": {"action": "store_true", "help": "count a Warn as a Fail"},
    "baseline": {
        "action": "append",
        "metavar": "FILE|known",
        "help": "the failures to expect; 'known' is the list shipped for the driver",
    },
    "skips": {
        "action": "append",
        "metavar": "FILE",
        "help": "regular expressions of cases not to run",
    },
    "flakes": {
        "action": "append",
        "metavar": "FILE",
        "help": "regular expressions of cases whose result may vary",
    },
    "out": {"metavar": "DIR", "help": "where results and report go (default reports/latest)"},
}
DEFAULT_OUT = "reports/latest"
DRIVER_OPTIONS = (
    "driver",
    "context",
    "device",
    "egl-library",
    "glx-library",
    "fortran-library",
    "timeout",
)
SELECTION_OPTIONS = ("api", "level", "cases", "shard")
