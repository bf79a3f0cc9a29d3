"""Allowed against observed: verdicts and diagnoses. Pure; runs in a worker."""
