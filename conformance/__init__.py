"""The conformance suite: cases, driver harness, judge, results and front ends."""

__version__ = "0.1.0"
