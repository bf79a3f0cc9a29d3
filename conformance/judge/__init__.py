"""Allowed against observed: verdicts and diagnoses. Pure; no GL."""
