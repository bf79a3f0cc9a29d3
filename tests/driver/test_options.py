import json
import subprocess
import sys

import pytest

from conformance.driver.options import DriverOptions
from conformance.run.settings import settings_from
from glpoint.errors import GlpointError

LLVMPIPE = "llvmpipe (LLVM 15.0.6, 256 bits)"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"driver": "lvmpipe"}, "unknown driver 'lvmpipe'; did you mean llvmpipe?"),
        ({"driver": "nvidia"}, "choose from host, llvmpipe, softpipe, zink"),
        ({"driver": "ANGLE"}, "select ANGLE with --egl-library"),
        ({"driver": "a\nb"}, "unknown driver 'a\\nb'"),
        ({"context": "glf"}, "did you mean glfw?"),
        ({"device": -1}, "expected a whole number from 0"),
        ({"device": 0, "context": "glfw"}, "--device needs EGL"),
        ({"egl_library": __file__, "context": "osmesa"}, "--egl-library needs EGL"),
        ({"egl_library": "absent.so"}, "--egl-library 'absent.so': no such file"),
        ({"fortran_library": "."}, "--fortran-library '.': a directory"),
    ],
)
def test_bad_options_get_one_line_with_the_cause(fields, message):
    with pytest.raises(GlpointError) as refusal:
        settings_from({name: str(value) for name, value in fields.items()})
    assert message in str(refusal.value)
    assert "\n" not in str(refusal.value)


def test_letter_case_does_not_matter():
    given = {"driver": "LLVMpipe ", "context": "EGL"}
    assert settings_from(given).driver == DriverOptions("llvmpipe", "egl")


def test_arguments_and_json_select_the_same_from_any_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my egl.so").touch()
    options = settings_from({"driver": "zink", "device": "0", "egl_library": "my egl.so"}).driver
    path = str(tmp_path / "my egl.so")
    assert options.arguments() == ("--driver", "zink", "--device", "0", "--egl-library", path)
    assert DriverOptions(**json.loads(json.dumps(options.to_json()))) == options
    assert DriverOptions().arguments() == ()


def test_only_a_named_driver_overrides_the_users_variables(monkeypatch):
    monkeypatch.setenv("GALLIUM_DRIVER", "softpipe")
    monkeypatch.setenv("MESA_LOADER_DRIVER_OVERRIDE", "iris")
    monkeypatch.delenv("LIBGL_ALWAYS_SOFTWARE", raising=False)
    host, zink = DriverOptions().environment(), DriverOptions("zink").environment()
    assert (host["GALLIUM_DRIVER"], host["MESA_LOADER_DRIVER_OVERRIDE"]) == ("softpipe", "iris")
    assert "LIBGL_ALWAYS_SOFTWARE" not in host
    assert zink["GALLIUM_DRIVER"] == "zink"
    assert "MESA_LOADER_DRIVER_OVERRIDE" not in zink


@pytest.mark.parametrize(
    ("renderer", "driver"),
    [
        (LLVMPIPE, "llvmpipe"),
        (f"zink ({LLVMPIPE})", "zink"),
        (f"zink Vulkan 1.3({LLVMPIPE} (MESA_LLVMPIPE))", "zink"),
        ("softpipe", "softpipe"),
        (f"ANGLE (Mesa, Vulkan 1.3.230 ({LLVMPIPE}))", None),
    ],
)
def test_a_renderer_belongs_to_at_most_one_named_driver(renderer, driver):
    DriverOptions("host").check_renderer(renderer)
    for name in ("llvmpipe", "softpipe", "zink"):
        if name == driver:
            DriverOptions(name).check_renderer(renderer)
        else:
            with pytest.raises(GlpointError, match=f"asked for {name}"):
                DriverOptions(name).check_renderer(renderer)


def test_the_parents_modules_import_neither_gl_nor_numpy():
    program = (
        "import sys, conformance.run.doctor, conformance.run.workers.pool\n"
        "print(*{'OpenGL', 'glfw', 'numpy'} & set(sys.modules), end='')"
    )
    assert subprocess.check_output([sys.executable, "-c", program]) == b""
