"""Tells a text file's encoding from its bytes."""

from __future__ import annotations

import codecs
import re

from lastpole.inputs.parsing.file_log import FileLog

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_SCRIPTS = ["cp1256", "cp1251", "cp1253", "cp874", "gb18030", "cp932"]
_SAMPLE_BYTES = 256 << 10

# The `errors` with which to decode: a byte that does not fit was pasted in from Western Windows.
STRAY_BYTES = "lastpole-stray-bytes"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError) or error.encoding.startswith(("utf-16", "utf-32")):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _as_western)


def wide_encoding(raw: bytes) -> str | None:
    """Detects UTF-16 or UTF-32, by a byte-order mark or by every other byte being 0."""
    marked = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if marked:
        return None if marked == "utf-8" else marked
    even, odd = raw[0:400:2], raw[1:400:2]
    if max(even.count(0), odd.count(0)) > 0.6 * len(even):
        return "utf-16-le" if odd.count(0) > even.count(0) else "utf-16-be"
    return None


def detect(log: FileLog, raw: bytes) -> str:
    """Returns the encoding that the config names, or that these bytes show. A guess is noted."""
    if known := log.options.encoding or wide_encoding(raw):
        return known
    try:
        codecs.getincrementaldecoder("utf-8")().decode(raw)
    except UnicodeDecodeError as error:
        start = max(raw.rfind(b"\n", 0, error.start) + 1, error.start - 30)
    else:
        return "utf-8"
    encoding = _guess(raw[max(start - _SAMPLE_BYTES, 0) : start + _SAMPLE_BYTES])
    example = raw[start : start + 60].decode(encoding, STRAY_BYTES).splitlines()[0]
    log.note("encoding", encoding=encoding, example=example, setting=log.key("encoding"))
    return encoding


def _guess(raw: bytes) -> str:
    """Guesses Western Windows, unless most accents are UTF-8 or words are in another script."""
    text = raw.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", text)) - broken >= broken:
        return "utf-8"
    if words := re.findall(rb"[\x80-\xff]{4,}", raw):
        from charset_normalizer import from_bytes

        if best := from_bytes(b" ".join(words), cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    return "cp1252"
