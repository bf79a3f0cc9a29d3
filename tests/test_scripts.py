"""The set-up that the scripts share, against stand-ins for the system's tools."""

import os
import subprocess
from pathlib import Path

import pytest

SETUP = Path(__file__).parents[1] / "scripts/setup.sh"


def shell(root, script, **tools):
    for name, body in tools.items():
        tool = root / name.replace("_", "-")
        tool.write_text(f"#!/bin/sh\n{body}\n")
        tool.chmod(0o755)
    environment = os.environ | {"root": str(root), "PATH": f"{root}:{os.defpath}"}
    command = "sh", "-euc", f'. "$0"; {script}', SETUP
    return subprocess.run(command, cwd=root, env=environment, text=True, capture_output=True)


@pytest.mark.parametrize(
    ("system", "existing", "chosen"),
    [
        ("Linux", "bin", ".venv/bin"),
        ("Linux", "Scripts", ".venv-bin/bin"),
        ("MINGW64_NT", "Scripts", ".venv/Scripts"),
        ("MINGW64_NT", "bin", ".venv-Scripts/Scripts"),
    ],
)
def test_the_environment_of_another_system_is_left_alone(tmp_path, system, existing, chosen):
    (tmp_path / ".venv" / existing).mkdir(parents=True)
    assert shell(tmp_path, 'echo "$bin"', uname=f"echo {system}").stdout == f"{tmp_path / chosen}\n"


def test_one_uninstallable_package_does_not_stop_the_others(tmp_path):
    apt = 'case $* in *npm*) exit 100 ;; install*) echo "$@" >>installed ;; esac'
    tools = {"apt_get": apt, "dpkg_query": "false", "id": "echo 0", "uname": "echo Linux"}
    done = shell(tmp_path, "system_packages gcc npm xvfb", **tools)
    assert done.returncode == 0 and "Going on without npm" in done.stderr
    lines = (tmp_path / "installed").read_text().splitlines()
    assert [line.split()[-1] for line in lines] == ["gcc", "xvfb"]
