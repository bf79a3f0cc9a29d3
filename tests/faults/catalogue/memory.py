"""Faults of what a driver remembers from one draw to the next."""

FAULTS = []
