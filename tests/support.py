"""Helpers shared by the tests."""

import os

import pytest


def require(condition, what):
    """Skip for want of `what` on a developer's machine; in CI, fail."""
    if condition:
        return
    if os.environ.get("CI"):
        pytest.fail(f"{what} is missing")
    pytest.skip(f"{what} is missing")
