"""Bytes to text, for every text reader."""

import codecs
import re
import unicodedata

from tachoscope.errors import TachoscopeError
from tachoscope.formats.tables.code_pages import WESTERN, code_page_of

SAVE_AS_UTF8 = "Save it as UTF-8, which Excel calls CSV UTF-8."
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_PLAIN = str.maketrans("−–’‘“”„\u2028\u2029\x85٫", '--\'\'"""\n\n\n.', "\ufeff\u200b\u200e\u200f\u2060\xad")
_HEAD_BYTES = 4096
_LEAST_ZERO_SHARE = 0.8


class NotText(TachoscopeError):
    def __init__(self, cause: str = "The file is in no format that Tachoscope reads.") -> None:
        super().__init__(
            f"{cause} Open a WFDB record, EDF, BDF, ISHNE, Biopac or MATLAB file; an ECG or RR intervals as text, "
            "CSV or xlsx; a Polar .hrm or Garmin FIT file; or a saved review (.tacho)."
        )


def decode_text(content: bytes) -> tuple[str, bool]:
    """The text with plain line ends, and whether its letters are sure. Digits and ASCII are right in any case."""
    encoding = _encoding(content)
    # Decoding step by step leaves out a last character that was cut in half.
    text = codecs.getincrementaldecoder(encoding or WESTERN)("replace").decode(content)
    text = text.rstrip("\0").replace("\x1a", "")
    if _CONTROL.search(text):
        raise NotText
    for line_end in ("\r\r\n", "\r\n", "\r", "\f", "\v"):
        text = text.replace(line_end, "\n")
    return text, encoding is not None and "\ufffd" not in text


def plain(text: str) -> str:
    """Typographic spaces, digits, quotes and minus signs become those of ASCII."""
    if text.isascii():
        return text
    return _NOT_ASCII.sub(lambda run: unicodedata.normalize("NFKC", run[0]).translate(_PLAIN), text)


def _encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:_HEAD_BYTES]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > _LEAST_ZERO_SHARE * len(high_bytes):
            return encoding
    return "utf-8" if content.isascii() or _is_utf8(content) else code_page_of(content)


def _is_utf8(content: bytes) -> bool:
    """A stray byte must not garble all the other characters."""
    text = content.decode(errors="replace")
    faulty_count = text.count("\ufffd") - content.count("\ufffd".encode())
    sound_count = len(text) - len(text.encode("ascii", "ignore")) - faulty_count
    return sound_count >= 2 * faulty_count
