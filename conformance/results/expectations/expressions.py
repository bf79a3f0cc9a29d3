"""A user's regular expression, which must not be able to hang a run."""

import re
import time
import warnings
from collections.abc import Iterable
from typing import Any

from conformance.printing import printable, shortened
from glpoint.errors import GlpointError

_BACKTRACKING_SECONDS = 3.0
# RE2 takes these counts for plain text, where Python repeats or refuses.
_MISREAD_COUNT = re.compile(r"\{,\d*\}|\{(\d*,)?\d{9}")


class Expression:
    """Unanchored and blind to case. Linear in time, or on a budget if it needs backtracking."""

    def __init__(self, pattern: str, place: str) -> None:
        self.pattern, self.place = pattern, place
        self._seconds_left = _BACKTRACKING_SECONDS
        self._linear = _linear(pattern)
        self._backtracking = None if self._linear else self._compile_as_python()

    def search(self, text: str) -> bool:
        if self._backtracking is None:
            return self._linear.search(text.encode(errors="replace")) is not None
        start = time.thread_time()
        try:
            return self._backtracking.search(text, timeout=max(self._seconds_left, 0)) is not None
        except TimeoutError:
            raise self._error("it takes too long; write it without lookaround or \\1") from None
        finally:
            self._seconds_left -= time.thread_time() - start

    def misses(self, texts: Iterable[str]) -> bool:
        """Whether it surely matches none. This only feeds a note, so it never fails."""
        try:
            return not any(map(self.search, texts))
        except GlpointError:
            return False

    def _compile_as_python(self) -> Any:
        import regex

        try:
            with warnings.catch_warnings(action="error", category=FutureWarning):
                re.compile(self.pattern)
            return regex.compile(self.pattern, regex.IGNORECASE)
        except (re.error, regex.error, FutureWarning, OverflowError, RecursionError) as error:
            raise self._error(str(error)) from None

    def _error(self, reason: str) -> GlpointError:
        shown = shortened(self.pattern, 120)
        return GlpointError(printable(f"{self.place}: bad regular expression {shown}: {reason}"))


def _linear(pattern: str) -> Any:
    import re2

    if _MISREAD_COUNT.search(pattern):
        return None
    options = re2.Options()
    options.case_sensitive = options.log_errors = False
    options.never_capture = True
    try:
        return re2.compile(pattern.encode(errors="replace"), options)
    except re2.error:
        return None
