"""The callers of generated code, which has no tables to unwind it by. Linux on x86-64."""

import ctypes
import os
from collections.abc import Iterator

_SEARCHED_BYTES = 1 << 17
# An indirect call is 0xFF and a byte with 2 in its middle bits, in one of these lengths.
_INDIRECT_LENGTHS = (2, 3, 4, 6, 7)


def callers(last: int, signal_context: int) -> Iterator[int]:
    """If the last frame is in no library, yield the return addresses on the stack beneath it.

    Some may be left from calls that have returned.
    """
    if os.uname().machine != "x86_64" or not signal_context:
        return
    with open("/proc/self/maps", "rb") as maps:
        rows = [line.split() for line in maps]
    spans = [(range(*(int(end, 16) for end in row[0].split(b"-"))), row) for row in rows]
    code = [span for span, row in spans if row[1].startswith(b"r-x") and row[5:]]
    stacks = [span for span, row in spans if row[1].startswith(b"rw")]
    if any(last in span for span in code):
        return

    def words(start: int) -> list[int]:
        end = next((span.stop for span in stacks if start in span), start)
        return list(
            (ctypes.c_size_t * (min(end - start, _SEARCHED_BYTES) // 8)).from_address(start)
        )

    # The kernel saved the stack pointer, the fault's address, the flags and the code segment.
    saved = words(signal_context)
    frames = zip(saved, saved[1:], saved[3:], strict=False)
    top = next((top for top, at, segment in frames if (at, segment & 0xFFFF) == (last, 0x33)), 0)
    for word in words(top):
        if any(span.start + 8 <= word < span.stop for span in code) and _follows_a_call(word):
            yield word


def _follows_a_call(address: int) -> bool:
    before = ctypes.string_at(address - 8, 8)
    is_indirect = any(
        before[-n] == 0xFF and before[1 - n] & 0x38 == 0x10 for n in _INDIRECT_LENGTHS
    )
    return is_indirect or before[-5] == 0xE8
