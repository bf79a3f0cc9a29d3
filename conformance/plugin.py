"""The pytest plugin under its second name, as in `pytest -p conformance.plugin`."""

from glpoint.plugin import *  # noqa: F403
