import pytest

from conformance.worker.repro.program import _comment
from glpoint.errors import GlpointError
from tests.drivers import driver_for, listed, options_for
from tests.worker.repro.programs import outcome

# Every family, every kind of claim, and every way that a call takes its data.
PASSING = """
    gl.aliased.rounding.size_1p375 gl.aliased.maximum.excess_45 gles1.aliased.data.texel
    gl.aliased.depth gl.smooth.subset.size_8 gl.smooth.translation.size_3
    gl.smooth.extent.size_3 gl.smooth.diameter.size_8 gl.smooth.granularity.start_8
    gl.smooth.switch.size_21 glcore.state.initial gl.state.display_list.compile
    gles1.state.switches gl.state.nested_stack gl.errors.begin_end.size_5
    gles1.errors.fixed_value.word_0 gl.errors.nonfinite.nan gles1.limits.names_and_types
    gles2.limits.drawn_maximum gles2.shader.forward.vs_tcs_tes_gs glcore.shader.emit.own
    gles2.shader.es_without_extension.vs_gs gl.shader.not_positive
    gles1.size_array.layout.fixed.interleaved.client gles1.size_array.queries
    gles1.size_array.draw.elements.float.buffer_offset gles1.size_array.like_point_size.smooth
    gl.attenuation.eye_space gl.attenuation.fade gles1.sprite.replaced.texture
    glcore.sprite.lower_left.point_coord.surface gles2.multisample.square.size_24
    gles1.multisample.switched_off gles1.clipping.user_plane gl.clipping.outside.left
    gl.interaction.submission.evaluator gles2.interaction.submission.indirect
    gl.interaction.submission.multi_draw gl.interaction.polygon_state.polygon_stipple
    gles1.interaction.framebuffer.renderbuffer gl.fortran.sizes gl.sequence.random.seed_1
"""


@pytest.fixture
def client(request, shared_client):
    return lambda driver: shared_client(options_for(driver, request))


@pytest.mark.parametrize("name", PASSING.split())
def test_the_reproducer_of_a_passing_case_exits_0(client, name, tmp_path):
    driver = driver_for("llvmpipe", name)
    code, output = outcome(client(driver), name, tmp_path)
    # ANGLE, where it stands in, has a defect in one of these.
    assert code <= (driver == "angle" and listed(driver, name))
    assert "expected" in output and "got" in output, output


def test_a_case_of_reported_limits_has_nothing_to_reproduce(client, tmp_path):
    with pytest.raises(GlpointError, match="neither draws nor sets state"):
        outcome(client("llvmpipe"), "gl.limits.ranges", tmp_path)


@pytest.mark.parametrize(
    "text", ["*/ int x; /*", "a\n#error b", "a ??/", "a *\\", "*\\\n/", "**//"]
)
def test_a_drivers_text_stays_in_its_comment(text):
    safe = _comment(text)
    assert not any(part in safe for part in ("*/", "/*", "\n", "??")) and not safe.endswith("\\")
