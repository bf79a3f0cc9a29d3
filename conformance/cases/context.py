"""The end of a context's life."""

from conformance.cases.layouts import plain
from conformance.cases.registry import cases
from reference import rules
from reference.check import Check
from reference.scene import Scene


@cases(rules.CONTEXT_TEARDOWN, Check.NOTHING)
def teardown() -> Scene:
    return plain()
