import pytest

from conformance.driver.options import DriverOptions
from tests.driver.remote import on_driver, reach


@pytest.fixture(scope="session")
def mesa_apis():
    """Some builds of Mesa leave ES 1.1 out."""
    apis = on_driver(reach, DriverOptions("llvmpipe", "egl"))[1]
    assert {"gl", "glcore", "gles2"} <= set(apis)
    return apis
