"""Requests to PhysioNet or a mirror of it. This is the only code that uses the network.

wfdb's own download functions have no time-out and read a transfer to its end before they let go of it, so they
cannot be cancelled. This module asks for the same addresses with the library that they use.
"""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

import requests

from tachoscope.errors import TachoscopeError
from tachoscope.progress import Progress, part_of

DEFAULT_URL = "https://physionet.org"
URL_VARIABLE = "TACHOSCOPE_PHYSIONET_URL"
TIMEOUT_S = 15.0
_PIECE_BYTES = 16_384
LARGEST_LIST_BYTES = 50_000_000
_LARGEST_FILE_BYTES = 8_000_000_000
VERSION_PATTERN = r"\d+(?:\.\d+)+"


class NotFound(TachoscopeError):
    """The site has nothing at that address."""


def write_whole(path: Path, pieces: Iterator[bytes]) -> None:
    """Like `write_atomically`, for a download that may not fit in memory."""
    first = next(pieces, b"")  # a file that is not there then leaves no folder behind
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, partial_name = tempfile.mkstemp(".part", ".", path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(first)
            file.writelines(pieces)
        Path(partial_name).replace(path)
    finally:
        Path(partial_name).unlink(missing_ok=True)


class Site:
    def __init__(self, base_url: str | None, progress: Progress) -> None:
        self._url = (base_url or os.environ.get(URL_VARIABLE) or DEFAULT_URL).rstrip("/")
        self._session = requests.Session()
        self._watcher, self._share_done = progress, 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def progress(self, share_done: float) -> None:
        """Never steps back, so small requests can report 0 just to learn whether they are still wanted."""
        self._share_done = max(self._share_done, share_done)
        self._watcher(self._share_done)

    def latest_version(self, database: str) -> str:
        try:
            page = self.read(f"content/{database}/", LARGEST_LIST_BYTES).decode(errors="replace")
        except NotFound:
            raise TachoscopeError(
                f"PhysioNet has no database {database}. Use the short name from the address of its page, such as mitdb."
            ) from None
        if not (match := re.search(rf"Version:\s*(?:<[^>]*>\s*)*({VERSION_PATTERN})", page)):
            raise TachoscopeError(f"The page of {database} names no version. Add it yourself, as in {database}/1.0.0.")
        return match[1]

    def read(self, address: str, most_bytes: int) -> bytes:
        return b"".join(self._pieces(address, most_bytes, part_of(self.progress, 0, 0)))

    def save(self, address: str, path: Path, progress: Progress) -> None:
        write_whole(path, self._pieces(address, _LARGEST_FILE_BYTES, progress))

    def save_if_there(self, address: str, path: Path) -> bool:
        try:
            self.save(address, path, part_of(self.progress, 0, 0))
        except NotFound:
            return False
        return True

    def _pieces(self, address: str, most_bytes: int, progress: Progress) -> Iterator[bytes]:
        progress(0.0)
        with self._response(address) as response:
            stated = response.headers.get("Content-Length", "")
            total_bytes, done_bytes = int(stated) if stated.isdecimal() else 0, 0
            for piece in response.iter_content(_PIECE_BYTES):
                done_bytes += len(piece)
                if max(total_bytes, done_bytes) > most_bytes:
                    raise TachoscopeError(f"{address} is too large to fetch. Choose another record.")
                progress(done_bytes / max(total_bytes, done_bytes) if total_bytes else 0.0)
                yield piece
            if done_bytes < total_bytes:
                raise requests.ConnectionError

    @contextmanager
    def _response(self, address: str) -> Iterator[requests.Response]:
        cause = f"{self._url} cannot be reached"
        try:
            with self._session.get(
                f"{self._url}/{address}", headers={"Accept-Encoding": "identity"}, stream=True, timeout=TIMEOUT_S
            ) as response:
                _check_answer(response, address)
                cause = "The download broke off"
                yield response
        except requests.RequestException as error:
            raise TachoscopeError(
                f"{cause}. Check your internet connection and try again; records fetched before open offline."
            ) from error


def _check_answer(response: requests.Response, address: str) -> None:
    if response.status_code in (401, 403) or (response.history and "/login" in response.url):
        raise TachoscopeError(
            "Access to this database is restricted. Sign in on PhysioNet's site, download the record, and open it."
        )
    if response.status_code in (404, 410):
        raise NotFound(f"PhysioNet has no file {address.rpartition('/')[2]}.")
    if response.status_code != 200:
        raise TachoscopeError(f"PhysioNet answered with error {response.status_code}. Try again later.")
    if address.startswith("files/") and response.headers.get("Content-Type", "").startswith("text/html"):
        raise TachoscopeError("A web page came instead of the data. Check whether this network wants you to sign in.")
