"""Our Fortran binding, and a user's own."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.cli.commands import RUN, assert_refused, statuses
from tests.support import require

pytestmark = pytest.mark.usefixtures("llvmpipe")

FORTRAN = (*RUN, "--cases", "gl.fortran,gl.state.initial", "--jobs", "1")
BINDING = """
subroutine {name}(size)
  use iso_c_binding
  {kind} size
  interface
    subroutine forward(size) bind(c, name="glPointSize")
      import c_float
      real(c_float), value :: size
    end subroutine
  end interface
  call forward(real(size, c_float))
end subroutine
"""


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def library(name="fglPointSize", kind="real*4"):
    require(shutil.which("gfortran"), "gfortran")
    Path("mine.f90").write_text(BINDING.format(name=name, kind=kind))
    subprocess.run(
        ["gfortran", "-shared", "-fPIC", "mine.f90", "-o", "mine.so", "-lGL"], check=True
    )
    return "--fortran-library", "mine.so"


def fortran_statuses():
    return {status for name, status in statuses().items() if ".fortran." in name}


def test_ours_is_built_on_first_use_and_then_needs_no_compiler(glpoint, monkeypatch):
    require(shutil.which("gfortran"), "gfortran")
    assert (glpoint(*FORTRAN).code, fortran_statuses()) == (0, {"Pass"})
    (built,) = Path("cache/glpoint").iterdir()
    built.write_text("damaged")
    assert (glpoint(*FORTRAN).code, fortran_statuses()) == (0, {"Pass"})
    monkeypatch.setenv("PATH", "/nowhere")
    assert (glpoint(*FORTRAN).code, fortran_statuses()) == (0, {"Pass"})
    assert sorted(os.listdir()) == ["cache", "out"]


def test_an_unwritable_cache_is_no_obstacle(glpoint):
    require(shutil.which("gfortran"), "gfortran")
    Path("cache").touch()
    assert (glpoint(*FORTRAN).code, fortran_statuses()) == (0, {"Pass"})


def test_no_compiler_is_a_skip_with_the_reason(glpoint, monkeypatch):
    monkeypatch.setenv("PATH", "/nowhere")
    assert (glpoint(*FORTRAN).code, fortran_statuses()) == (0, {"Skip"})
    assert "no Fortran compiler: install gfortran" in Path("out/junit.xml").read_text()


def test_a_correct_library_passes(glpoint):
    assert (glpoint(*FORTRAN, *library()).code, fortran_statuses()) == (0, {"Pass"})


def test_a_library_that_takes_a_double_fails(glpoint):
    assert glpoint(*FORTRAN, *library(kind="real*8")).code == 1
    assert (statuses()["gl.fortran.sizes"], statuses()["gl.state.initial"]) == ("Fail", "Pass")


def test_what_is_no_binding_is_refused_before_any_case(glpoint):
    assert_refused(glpoint(*FORTRAN, *library(name="other")), "mine.so", "has no fglPointSize")
    assert_refused(glpoint(*FORTRAN, "--fortran-library", "mine.f90"), "mine.f90", "cannot load")
    assert not os.path.exists("out")
