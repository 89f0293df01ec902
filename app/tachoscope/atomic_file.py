"""Writes that either finish or leave the previous file as it was."""

import contextlib
import os
import secrets
import shutil
import sys
from pathlib import Path

from tachoscope.errors import TachoscopeError


def write_atomically(path: Path, content: bytes) -> None:
    """Raises `TachoscopeError` when the file cannot be written."""
    target = path.resolve()  # a link stays a link
    scratch = target.with_name(f".tachoscope-{secrets.token_hex(6)}.tmp")
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # a device or a pipe must not be replaced
            return
        with scratch.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
        sync_folder(target.parent)
    except FileNotFoundError as error:
        raise TachoscopeError(
            f"{path.name} could not be written: its folder does not exist. Make it, or choose another."
        ) from error
    except OSError as error:
        raise TachoscopeError(
            f"{target.name} could not be written: {error.strerror or error}. "
            "Any earlier version is intact. Choose another folder, or free some space."
        ) from error
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink(missing_ok=True)


def sync_folder(folder: Path) -> None:
    """Makes the names in a folder survive a power cut. Windows and some network drives offer no way to ask for it."""
    if sys.platform == "win32":
        return
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
