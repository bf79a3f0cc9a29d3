"""The errors that end a command with one line and exit code 2."""

from collections.abc import Iterable


class GlpointError(Exception):
    """Nothing could be judged. The message names the cause and is shown as it is."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return ``"; did you mean X?"`` for the nearest known word, or nothing."""
    import difflib

    nearest = difflib.get_close_matches(word.lower(), list(known), n=1, cutoff=0.5)
    return f"; did you mean {nearest[0]}?" if nearest else ""
