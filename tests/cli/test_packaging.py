"""The wheel holds all that a run needs."""

import os
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from tests.cli.commands import FAILING, RUN, VICTIM, execute, statuses

CHECKOUT = Path(__file__).parents[2]
PACKAGES = ("conformance", "reference")


def files_of(root):
    paths = (path for package in PACKAGES for path in (root / package).rglob("*"))
    return {p.relative_to(root) for p in paths if p.is_file() and "__pycache__" not in p.parts}


@pytest.mark.usefixtures("llvmpipe")
def test_an_installed_wheel_judges_llvmpipe(tmp_path, monkeypatch):
    source, home = tmp_path / "source", tmp_path / "venv"
    for package in PACKAGES:  # a copy, since building litters
        shutil.copytree(CHECKOUT / package, source / package)
    for name in "pyproject.toml", "README.md":
        if (CHECKOUT / name).exists():
            shutil.copy(CHECKOUT / name, source)
    subprocess.run([sys.executable, "-m", "build", "--wheel", source], check=True)
    (wheel,) = source.glob("dist/*.whl")

    venv.create(home)
    (installed,) = home.glob("lib/*/site-packages")
    pip = sys.executable, "-m", "pip", "--python", home / "bin/python"
    subprocess.run([*pip, "install", "--no-deps", "--no-index", "--no-compile", wheel], check=True)
    assert files_of(installed) == files_of(source)
    shutil.rmtree(source)
    # This lends the dependencies only: the checkout is installed through a .pth file, and those
    # in a folder named by another are not read.
    (installed / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    monkeypatch.delenv("PYTHONPATH", raising=False)
    where = execute(home / "bin/python", "-c", "import conformance; print(conformance.__file__)")
    assert where.out.startswith(str(installed))

    os.mkdir("work")
    monkeypatch.chdir("work")
    cases, expected = f"{VICTIM},{FAILING}", {VICTIM: "Pass", FAILING: "Fail"}
    assert (execute(home / "bin/glpoint", *RUN, "--cases", cases).code, statuses()) == (1, expected)
    command = home / "bin/python", "-m", "pytest", "--gl-driver=llvmpipe", f"--gl-cases={cases}"
    assert execute(*command, "--pyargs", "conformance").code == 1
    assert statuses("reports/latest") == expected
    assert execute(*command, "--pyargs", f"conformance.glpoint_suite::{VICTIM}").code == 0
    assert statuses("reports/latest") == {VICTIM: "Pass"}
