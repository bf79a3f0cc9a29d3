"""The size that leaves a shader program."""

import math

import numpy as np
import pytest

from reference.scenes.program import Program, Write

OWN, RIVAL, FORWARD, NOTHING = Write.OWN, Write.RIVAL, Write.FORWARD, Write.NOTHING
UNDEFINED = math.nan


@pytest.mark.parametrize(
    ("program", "desktop", "es"),
    [
        (Program(), 5, 5),
        (Program(Write.CONSTANT), 7, 7),
        (Program(NOTHING), UNDEFINED, UNDEFINED),
        (Program(RIVAL, geometry=OWN), 5, 5),
        (Program(OWN, geometry=RIVAL), 9, 9),
        (Program(NOTHING, geometry=OWN), 5, 5),
        (Program(RIVAL, RIVAL, OWN), 5, 5),
        (Program(OWN, FORWARD, FORWARD, FORWARD), 11, 11),
        (Program(OWN, NOTHING, FORWARD), UNDEFINED, UNDEFINED),
        (Program(OWN, geometry=NOTHING), UNDEFINED, 1),
        (Program(OWN, FORWARD, NOTHING), UNDEFINED, 1),
        (Program(OWN, FORWARD, FORWARD, NOTHING), UNDEFINED, 1),
    ],
)
def test_the_last_stage_decides(program, desktop, es):
    sizes = [program.point_sizes(np.array([5.0]), es=is_es)[0] for is_es in (False, True)]
    np.testing.assert_array_equal(sizes, [desktop, es])


@pytest.mark.parametrize("es", [False, True])
def test_zero_or_less_is_undefined_only_in_the_last_stage(es):
    own = np.array([0.0, -1.0, 0.5])
    np.testing.assert_array_equal(Program().point_sizes(own, es), [UNDEFINED, UNDEFINED, 0.5])
    assert Program(geometry=FORWARD).point_sizes(own, es).tolist() == [2, 1, 2.5]
