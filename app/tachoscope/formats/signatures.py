"""What a file's first bytes say about its format."""

import re
import struct

HEAD_BYTES = 4096
_CONTROL_BYTE = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_EDF_CLOCK_AND_SIZE = re.compile(rb"(\d\d\D\d\d\D\d\d){2}\d{3,7} +")
_LEAST_ASCII_SHARE = 0.9
_MATLAB_4_LAST_KIND = 52
_BIOPAC_REVISIONS = range(30, 401)


def is_text(head: bytes) -> bool:
    """In any usual encoding. Samples of 8 bits can avoid the control codes too, but are not mostly ASCII lines."""
    for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        text = head.decode(encoding, errors="replace").lstrip("\ufeff")
        is_plain = sum(letter.isascii() for letter in text) > _LEAST_ASCII_SHARE * len(text)
        if is_plain and not _CONTROL_BYTE.search(text.encode()) and re.search(r"\d[\r\n]", text):
            return True
    has_lines = b"\n" in head or b"\r" in head or head.isascii()
    return has_lines and not _CONTROL_BYTE.search(head)


def is_edf(head: bytes) -> bool:
    if head.startswith(b"\xffBIOSEMI"):
        return True
    if len(head) < 192 or re.search(rb"[\r\n]", head[:8] + head[168:256]):
        return False
    has_clock = _EDF_CLOCK_AND_SIZE.fullmatch(head[168:192]) is not None
    has_version = head[:8].rstrip(b" \0") == b"0"
    has_layout = re.fullmatch(rb" *\d{3,7}[ \0]*", head[184:192]) and re.fullmatch(rb" *\d+[ \0]*", head[252:256])
    # One faulty field must not hide the format, and a line of numbers must not pass for it.
    has_words = re.search(rb"[A-Za-z]", head[:512]) is not None
    return has_words and (has_version + has_clock + bool(has_layout) >= 2)


def is_matlab(head: bytes) -> bool:
    if head[124:128] in (b"\x00\x01IM", b"\x01\x00MI") or head.startswith(b"MATLAB 5.0 MAT-file"):
        return True
    for order, machine in (("<", 0), (">", 1000)):  # version 4 starts with its first variable
        kind, _, _, is_complex, name_bytes = struct.unpack_from(order + "5I", head.ljust(20, b"\xff"))
        is_named = re.fullmatch(rb"[A-Za-z]\w*\0", head[20 : 20 + name_bytes])
        if 0 <= kind - machine <= _MATLAB_4_LAST_KIND and kind % 10 <= 2 and is_complex <= 1 and is_named:
            return True
    return False


def is_hdf5(head: bytes) -> bool:
    return head.startswith((b"MATLAB 7.3", b"\x89HDF"))


def is_zip(head: bytes) -> bool:
    return head.startswith(b"PK\x03\x04")


def is_old_office(head: bytes) -> bool:
    """A workbook with a password comes in this container too."""
    return head.startswith(b"\xd0\xcf\x11\xe0")


def is_fit(head: bytes) -> bool:
    return head[8:12] == b".FIT" and head[0] in (12, 14)


def is_biopac(head: bytes) -> bool:
    """It has no signature, but starts with its revision, the header's length, the channel count and the time step."""
    for order in "<>":
        revision, header_bytes, channel_count, step_ms = struct.unpack_from(order + "2xiih4xd", head.ljust(24, b"\0"))
        has_sane_sizes = 24 <= header_bytes <= 1_000_000 and 1 <= channel_count <= 1000
        if revision in _BIOPAC_REVISIONS and has_sane_sizes and step_ms >= 0:
            return True
    return False
