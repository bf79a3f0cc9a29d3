"""Private window systems that need no screen."""

import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests.support import require


@contextmanager
def x_server(depth, *extra):
    """Yields the value for DISPLAY."""
    # Without -noreset the server restarts as its last client leaves, and refuses the next.
    arguments = ["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0"]
    with _running("Xvfb", *arguments, f"640x640x{depth}", *extra) as server:
        number = server.stdout.readline().strip()
        assert number, "Xvfb did not start"
        yield f":{number}"


@contextmanager
def wayland_compositor(x_display):
    """Yields the variables that lead to it. On X it has a seat, without which GLFW crashes."""
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["--backend=x11-backend.so", "--use-pixman", "--shell=kiosk-shell.so"]
        environment = {"XDG_RUNTIME_DIR": folder, "DISPLAY": x_display}
        with _running("weston", *arguments, "--socket=test", env=environment) as compositor:
            while not Path(folder, "test").exists():
                assert compositor.poll() is None, "weston did not start"
                time.sleep(0.01)
            yield {"XDG_RUNTIME_DIR": folder, "WAYLAND_DISPLAY": "test"}


@contextmanager
def _running(program, *arguments, env=None):
    path = shutil.which(program)
    require(path, program)
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen([path, *arguments], env=env, **streams) as process:
        try:
            yield process
        finally:
            process.terminate()
