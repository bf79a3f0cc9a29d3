"""Runs in a worker, to tell whether the machine has a driver at all."""

from conformance.driver.contexts import open_platform


def renderer(options):
    return open_platform(options).renderer()
