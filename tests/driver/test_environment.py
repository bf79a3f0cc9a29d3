import pytest

from conformance.driver.environment import explaining_variables, steering_variables


def test_only_the_drivers_variables_are_recorded_and_no_secret():
    steering = "MESA_NO_ERROR MESA_GL_VERSION_OVERRIDE ANGLE_DEFAULT_PLATFORM GALLIUM_DRIVER"
    steering += " LP_NUM_THREADS ZINK_DEBUG __GL_FSAA_MODE DRI_PRIME VK_ICD_FILENAMES INTEL_NO_HW"
    others = "HOME MESA_CI_JWT LP_PASSWORD ANGLE_API_KEY VK_ACCESS_TOKEN VK_APP_ID AMD_LICENSE"
    environment = dict.fromkeys(f"{steering} {others}".split(), "1")
    environment["MESA_MIRROR"] = "https://user:word@host.invalid"
    assert steering_variables(environment) == dict.fromkeys(steering.split(), "1")


@pytest.mark.parametrize(
    ("diagnosis", "names"),
    [
        ("glGetError() gave GL_NO_ERROR, not GL_INVALID_VALUE", ["MESA_NO_ERROR"]),
        ("the GL_GEOMETRY_SHADER does not compile: no", ["MESA_GL_VERSION_OVERRIDE"]),
        ("drawn 3×3, not 4×4", []),
    ],
)
def test_a_variable_is_named_only_for_what_it_may_explain(diagnosis, names):
    variables = {"MESA_NO_ERROR": "1", "MESA_GL_VERSION_OVERRIDE": "4.6", "LP_NO_RAST": "0"}
    assert explaining_variables(variables, "size", diagnosis) == names
