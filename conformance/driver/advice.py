"""What to do about a way to a driver that does not work. Loads no GL."""

import os
import re
from collections.abc import Mapping

from conformance.driver.environment import observations, picking_variables
from conformance.driver.options import DriverOptions

_INSTALL_EGL = "apt install libegl1 libegl-mesa0 libgl1-mesa-dri"
_INSTALL_VULKAN = "apt install mesa-vulkan-drivers, and check VK_ICD_FILENAMES and VK_DRIVER_FILES"
_NOT_OWNED = "use another --context: nothing drawn in this one can be judged"
_OSMESA = "apt install libosmesa6, or use EGL, since recent Mesa has no OSMesa"

# The first pattern that is found in "label: reason" gives the fix.
_FIXES = (
    (r"killed by|exited with|no answer", "avoid it with --context or --device; report it as a bug"),
    (r"would ignore", "mend or unset what is named above, or choose a way with --context"),
    (r"is set, but the driver", "mend or unset the variable that is named above"),
    (r"zink needs a Vulkan", f"install a Vulkan driver: {_INSTALL_VULKAN}"),
    (r"not a GLX library", "give --glx-library the path of libGL itself"),
    (r"^GLX: cannot load", "apt install libgl1 libglx-mesa0 libx11-6"),
    (r"no device \d", "choose a device that `glpoint doctor` lists, or leave out --device"),
    (r"not an EGL library", "give --egl-library the path of libEGL itself"),
    (r"^EGL: cannot load", f"install EGL and a driver: {_INSTALL_EGL}"),
    (r"^GLFW.*cannot load", "pip install --force-reinstall glfw, or apt install libglfw3"),
    (r"^OSMesa: cannot load|OSMesa: Library not found", _OSMESA),
    (r"cannot run zink", "use --context egl"),
    (r"WAYLAND_DISPLAY is not set", ""),
    (r"DISPLAY is not set", "use --context egl, which needs no display, or run under xvfb-run"),
    (r"X11: Failed to open", "set DISPLAY to a running X server, or use --context egl"),
    (r"Wayland: Failed to connect", "set WAYLAND_DISPLAY to a running compositor, or unset it"),
    (r"^GL(FW|X).*no pixel format", "use a screen of depth 24: xvfb-run -s '-screen 0 640x480x24'"),
    (r"no pixel format", "try another --context or --device: this one has no usable format"),
    (
        r"^GLFW X11.*GLX|^GLX.*glX",
        "apt install libgl1 libglx-mesa0, and use an X server that has GLX",
    ),
    (r"ANGLE on Vulkan", f"install the GPU's Vulkan driver, or Mesa's: {_INSTALL_VULKAN}"),
    (r"ANGLE on", "keep libGLESv2 and SwiftShader's files in the same folder as ANGLE's libEGL"),
    (r"no vendor's driver", f"install the GPU vendor's EGL driver, or Mesa's: {_INSTALL_EGL}"),
    (r"^EGL default display: egl", "it needs a window system, which --device N does not"),
    (r"^EGL.*eglInitialize", "check the GPU's kernel driver, or apt install libgl1-mesa-dri"),
    (r"read back", _NOT_OWNED),
    (r"no API works", "try another --context or --device"),
)
_DRIVER_MISSING = r"asked for|^EGL (surfaceless|device).*eglInitialize"
_DRIVER_PACKAGES = {
    "llvmpipe": _INSTALL_EGL,
    "softpipe": _INSTALL_EGL,
    "zink": f"{_INSTALL_EGL} mesa-vulkan-drivers",
}


def fix(label: str, reason: str, options: DriverOptions) -> str:
    """What to do when the route with this label fails for this reason; empty if nothing."""
    if options.egl_library and "cannot load" in reason:
        return "give --egl-library a shared library built for this machine"
    if options.glx_library and "cannot load" in reason and "libX11" not in reason:
        return "give --glx-library a shared library built for this machine"
    if options.kinds == ("glx",) and re.search("DISPLAY is not set|Failed to open", reason):
        return "set DISPLAY to a running X server, or run under xvfb-run"
    failure = f"{label}: {reason}"
    if options.egl_library and failure.startswith("EGL default display: egl"):
        return "it may need a window system: set DISPLAY, or run under xvfb-run"
    if options.driver != "host" and re.search(_DRIVER_MISSING, failure):
        return driver_fix(options.driver)
    return next((text for pattern, text in _FIXES if re.search(pattern, failure)), "")


def api_fix(reason: str) -> str:
    """What to do about one API that is missing where others work."""
    if "OSMesa" in reason:
        return "use --context egl for OpenGL ES"
    if "read back" in reason:
        return _NOT_OWNED
    return "try another --context; if the driver lacks the API, its cases are skipped"


def driver_fix(driver: str) -> str:
    return f"install {driver}: {_DRIVER_PACKAGES[driver]}"


def explain_failures(failures: Mapping[str, str], options: DriverOptions) -> str:
    """Why there is no context, from the reason for each route that was tried."""
    wanted = "OpenGL" if options.driver == "host" else options.driver
    lines = [f"no {wanted} context could be made. Tried:"]
    lines += [f"  {label}: {reason}" for label, reason in failures.items()]
    fixes = [*observations(), *(fix(*failure, options) for failure in failures.items())]
    if options.driver == "host" and (picks := picking_variables(os.environ)):
        lines += ["The environment picks the driver:", *(f"  {k}={v}" for k, v in picks.items())]
    lines += ["What may help (package names are Debian's and Ubuntu's):"]
    lines += [f"  {text}" for text in dict.fromkeys(fixes) if text]
    lines += ["  `glpoint doctor` lists what works on this machine"]
    return "\n".join(lines)
