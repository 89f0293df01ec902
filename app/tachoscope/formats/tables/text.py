"""Bytes to lines of text, for every text reader."""

import codecs
import re
import unicodedata

from tachoscope.errors import TachoscopeError

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


class NotText(TachoscopeError):
    def __init__(self) -> None:
        super().__init__(
            "The file is in no format that Tachoscope reads. "
            "Open a WFDB record (.hea), a text file of RR intervals or a saved review (.tacho)."
        )


def decode_lines(content: bytes) -> list[str]:
    """Any usual encoding and line end. Typographic spaces and minus signs become plain ones."""
    text = _decode(content).rstrip("\0")
    if _CONTROL.search(text):
        raise NotText
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFKC", text).translate(_INVISIBLE).replace("−", "-")
    return text.splitlines()


def _decode(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    head = content[:4096]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Digits are the same in every single-byte code page, and only they become data.
        return content.decode("cp1252", errors="replace")
