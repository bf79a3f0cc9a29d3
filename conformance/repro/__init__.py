"""Standalone C programs that make a case's calls and check its first failing point."""

# In the opening comment of each, so that only such a file is ever replaced.
SIGNATURE = "Written by glpoint repro."
_LONGEST_NAME = 100


def file_name(case_name: str) -> str:
    return f"{case_name[:_LONGEST_NAME]}.c"
