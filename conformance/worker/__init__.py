"""Answers requests: run a case, fuzz, write a reproducer, probe. The worker process."""
