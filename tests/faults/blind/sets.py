"""How a set's faults and witnesses are declared and found."""

from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from tests.faults.blind.draws import each_draw
from tests.faults.blind.shaders import linked

SETS = sorted(path.name.split("_")[0] for path in Path(__file__).parent.glob("*_witnesses.py"))


class Fault(NamedTuple):
    name: str
    source: str
    taps: tuple


class Faults(list):
    def fault(self, name, source, *taps):
        self.append(Fault(name, source, taps))

    def drawing(self, name, source, *taps):
        """Declare a fault from the changes that it makes to a draw, and any edit to shaders."""
        return lambda changes: self.fault(name, source, each_draw(changes), *(taps or linked()))


class Witnesses(dict):
    def __call__(self, source, api="gl"):
        """Declare the witness of the fault from this source. It takes a `Plain` of this API."""
        return lambda is_right: self.update({source: (api, is_right)})


def faults_of(set_name):
    faults = import_module(f"{__package__}.{set_name}").FAULTS
    by_source = {fault.source: fault for fault in faults}
    assert len(by_source) == len(faults), "two faults have the same source"
    return by_source


def witnesses_of(set_name):
    return import_module(f"{__package__}.{set_name}_witnesses").WITNESSES
