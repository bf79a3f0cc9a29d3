"""Bugs from public reports, chosen and re-created without a look at the cases."""
