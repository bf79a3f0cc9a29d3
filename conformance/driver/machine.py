"""Things about this machine that keep a driver away, or bring another than expected."""

import json
import os
import sys
from collections.abc import Iterator
from glob import glob
from pathlib import Path

_VENDOR_FOLDERS = "/etc/glvnd/egl_vendor.d:/usr/share/glvnd/egl_vendor.d"
_LIBRARY_FOLDERS = ("/usr/lib/*-linux-gnu", "/usr/lib64", "/usr/lib")
_VENDOR_VARIABLES = ("__EGL_VENDOR_LIBRARY_FILENAMES", "__EGL_VENDOR_LIBRARY_DIRS")


def observations() -> list[str]:
    """Sentences that each name a cause and its fix."""
    return [*_unlisted_vendors(), *_closed_devices()] if sys.platform == "linux" else []


def _unlisted_vendors() -> Iterator[str]:
    """Containers often get a vendor's library without the file that makes libEGL load it."""
    folders = [*os.environ.get("LD_LIBRARY_PATH", "").split(":"), *_LIBRARY_FOLDERS]
    listed = "".join(_vendor_files())
    narrowed = next((name for name in _VENDOR_VARIABLES if name in os.environ), None)
    for vendor in ("nvidia", "mesa"):
        library = f"libEGL_{vendor}.so.0"
        installed = any(glob(f"{folder}/{library}") for folder in folders if folder)
        if installed and f"libEGL_{vendor}" not in listed:
            content = json.dumps({"file_format_version": "1.0.0", "ICD": {"library_path": library}})
            place = f"a .json file that {narrowed} leads to" if narrowed else _usual_file(vendor)
            yield (
                f"{library} is installed, but no EGL vendor file names it, so EGL cannot use it: "
                f"write {content} to {place}"
            )


def _usual_file(vendor: str) -> str:
    return f"/usr/share/glvnd/egl_vendor.d/{50 if vendor == 'mesa' else 10}_{vendor}.json"


def _vendor_files() -> Iterator[str]:
    """The text of each vendor file that libglvnd would read."""
    names, folders = (os.environ.get(variable) for variable in _VENDOR_VARIABLES)
    if names is not None:
        files = [Path(name) for name in names.split(":")]
    else:
        searched = (_VENDOR_FOLDERS if folders is None else folders).split(":")
        files = [file for folder in searched for file in Path(folder).glob("*.json")]
    for file in files:
        try:
            yield file.read_text(errors="replace")
        except OSError:
            continue


def _closed_devices() -> Iterator[str]:
    for node in sorted(glob("/dev/dri/renderD*")):
        if not os.access(node, os.R_OK | os.W_OK):
            yield f"you may not open {node}, so its GPU is unused: join the group that owns it"
