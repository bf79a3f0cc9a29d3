"""The conformance suite: cases, driver harness, judge, results and front ends."""
