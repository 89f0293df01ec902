"""Bytes to text, for every text reader."""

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
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_PLAIN = str.maketrans("−–’‘“”„\u2028\u2029\x85٫", '--\'\'"""\n\n\n.', "\ufeff\u200b\u200e\u200f\u2060\xad")
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp850", "mac_roman", "cp932", "gbk", "cp949")
_TELLING_WORDS = re.compile(
    r"[(\[, ]µ[vs]|ger[ä]t|dur[é]e|fr[é]quence|[é]chantill|d[é]rivation|čas|idő|odstęp|próbk"
    r"|время|интервал|экг|частота|\b(мс|мв|мкв)\b|χρόνος|ηκγ|時間|时间|心電|心电|시간"
)


class NotText(TachoscopeError):
    def __init__(self, cause: str = "The file is in no format that Tachoscope reads.") -> None:
        super().__init__(
            f"{cause} Open a WFDB record, EDF, BDF, ISHNE, Biopac or MATLAB file; an ECG or RR intervals as text, "
            "CSV or xlsx; a Polar .hrm or Garmin FIT file; or a saved review (.tacho)."
        )


def decode_lines(content: bytes) -> list[str]:
    return decode_text(content).splitlines()


def decode_text(content: bytes) -> str:
    """Any usual encoding and line end. Typographic spaces, quotes and minus signs become plain ones."""
    text = _decode(content).rstrip("\0").replace("\x1a", "")
    if _CONTROL.search(text):
        raise NotText
    if not text.isascii():
        text = _NOT_ASCII.sub(lambda run: unicodedata.normalize("NFKC", run[0]).translate(_PLAIN), text)
    for line_end in ("\r\r\n", "\r\n", "\r", "\f", "\v"):
        text = text.replace(line_end, "\n")
    return text


def _decode(content: bytes) -> str:
    # Decoding step by step leaves out a last character that was cut in half.
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return codecs.getincrementaldecoder(encoding)("replace").decode(content)
    head = content[:4096]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return codecs.getincrementaldecoder(encoding)("replace").decode(content)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode(_code_page(head), errors="replace")


def _code_page(head: bytes) -> str:
    """Digits are the same in all of them. A few words are too little for statistics, so known headings decide."""
    return max(_CODE_PAGES, key=lambda page: len(_TELLING_WORDS.findall(head.decode(page, errors="replace").lower())))
