"""The faults, by name."""

from tests.faults.catalogue import (
    clipping,
    discs,
    interaction,
    memory,
    reported,
    shaders,
    sizes,
    squares,
    state,
)

_MODULES = (reported, squares, discs, state, shaders, sizes, clipping, interaction, memory)
FAULTS = {f"{fault.rule.id}: {fault.name}": fault for one in _MODULES for fault in one.FAULTS}
