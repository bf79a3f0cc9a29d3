"""The one place where input files are opened and decoded."""

import codecs
from pathlib import Path

from glpoint.errors import GlpointError

_MIB = 2**20


def read_text(path: Path, limit_mib: int) -> str:
    """Read a file or pipe of bounded size, in whichever Unicode encoding it was saved."""
    limit = limit_mib * _MIB
    data = bytearray()
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > limit
            # In blocks, since a single read would reserve the whole limit for any file.
            while not too_large and (block := file.read(_MIB)):
                data += block
                too_large = len(data) > limit
    except OSError as error:
        raise GlpointError(f"cannot read {path}: {error.strerror}") from None
    if too_large:
        raise GlpointError(f"{path} is larger than the limit of {limit_mib} MiB")
    # Names and statuses are ASCII, so a legacy code page can only garble a comment.
    return data.decode(_encoding(data), errors="replace")


def _encoding(data: bytearray) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows itself by the zero half of each ASCII character.
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if 8 * max(even, odd) > len(data[:4096]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"
