"""Fetches records from PhysioNet into a cache."""

import re
from pathlib import Path

import platformdirs

from tachoscope.errors import TachoscopeError
from tachoscope.formats.physionet_site import (
    LARGEST_LIST_BYTES,
    VERSION_PATTERN,
    NotFound,
    Site,
    write_whole,
)
from tachoscope.formats.signal_files.wfdb_header import LARGEST_HEADER_BYTES, NO_FILE, Header, parse_header
from tachoscope.progress import Progress, ignore_progress, part_of

_LIKELY_ANNOTATORS = ("atr", "ecg", "qrs")
_SIGNALS_SHARE = 0.95
"""Of the progress; the annotations take the rest."""
# Windows keeps some names for its devices.
_NAME_PART = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))\w([\w.+-]{0,150}[\w+-])?", re.ASCII | re.IGNORECASE)


def list_records(database: str, base_url: str | None = None) -> list[str]:
    """`database` is a short name such as `mitdb`, or with its version, `mitdb/1.0.0`. A folder ends with a slash."""
    name, version = _database_and_version(database)
    with Site(base_url, ignore_progress) as site:
        address = f"files/{name}/{version or site.latest_version(name)}"
        try:
            return site.read(f"{address}/RECORDS", LARGEST_LIST_BYTES).decode(errors="replace").split()
        except NotFound:
            raise TachoscopeError(
                f"PhysioNet has no list of records for {database}. Check the name on the database's page."
            ) from None


def fetch_record(
    database: str,
    record: str,
    progress: Progress = ignore_progress,
    cache: Path | None = None,
    base_url: str | None = None,
) -> Path:
    """The local header, with the record's other files beside it; for a record in EDF, that file."""
    name, version = _database_and_version(database)
    *folders, stem = _parts(record.strip().removesuffix(".hea"), "a record, such as 100")
    main_name = stem if stem.lower().endswith(".edf") else f"{stem}.hea"
    root = (cache or platformdirs.user_cache_path("tachoscope", appauthor=False) / "physionet") / name
    try:
        for known in [version] if version else _cached_versions(root):
            if _is_complete(cached := root.joinpath(known, *folders, main_name)):
                progress(1.0)
                return cached
        with Site(base_url, progress) as site:
            version = version or site.latest_version(name)
            main_path = root.joinpath(version, *folders, main_name)
            try:
                _fetch(site, f"files/{name}/{version}", folders, main_path)
            except NotFound:
                raise TachoscopeError(
                    f"The database {database} has no record {record}. Check the name in its list of records."
                ) from None
    except OSError as error:
        raise TachoscopeError(f"The record cannot be saved in {root}: {error.strerror}. Check the disk.") from error
    progress(1.0)
    return main_path


def _parts(name: str, meaning: str) -> list[str]:
    """Only plain names pass, so that none can lead out of the cache or to another address."""
    parts = name.split("/")
    if not all(_NAME_PART.fullmatch(part) for part in parts):
        raise TachoscopeError(f"{name!r} is not the name of {meaning}. Check it on the database's page.")
    return parts


def _database_and_version(database: str) -> tuple[str, str]:
    name, *rest = _parts(database.strip().strip("/").lower(), "a database, such as mitdb")
    if rest and not re.fullmatch(VERSION_PATTERN, "/".join(rest)):
        raise TachoscopeError(f"{database!r} is not the name of a database. Write it as mitdb or mitdb/1.0.0.")
    return name, "".join(rest)


def _cached_versions(root: Path) -> list[str]:
    versions = [path.name for path in root.glob("*") if re.fullmatch(VERSION_PATTERN, path.name)]
    return sorted(versions, key=lambda version: list(map(int, version.split("."))), reverse=True)


def _receipt(main_path: Path) -> Path:
    return main_path.with_name(f".{main_path.name}.fetched")


def _is_complete(main_path: Path) -> bool:
    """The receipt lists each file with its size, so a cache that was partly cleared is noticed."""
    try:
        entries = [line.split() for line in _receipt(main_path).read_text(encoding="ascii").splitlines()]
        return bool(entries) and all(main_path.with_name(name).stat().st_size == int(size) for name, size in entries)
    except (OSError, ValueError):
        return False


def _fetch(site: Site, database_address: str, folders: list[str], main_path: Path) -> None:
    """Headers are saved last: until then nothing in the cache opens as this record."""
    address, folder = "/".join([database_address, *folders]), main_path.parent
    if main_path.suffix != ".hea":
        site.save(f"{address}/{main_path.name}", main_path, site.progress)
        names = [main_path.name]
    else:
        headers = {main_path.name: site.read(f"{address}/{main_path.name}", LARGEST_HEADER_BYTES)}
        header = parse_header(headers[main_path.name])
        try:
            names = _fetch_signals(site, address, header, headers, folder)
        except NotFound as error:
            raise TachoscopeError(f"{error} The record is incomplete there; choose another.") from None
        for annotator in _annotators(site, database_address):
            name = f"{main_path.stem}.{annotator}"
            if name not in (*names, *headers) and site.save_if_there(f"{address}/{name}", folder / name):
                names.append(name)
        for name, content in reversed(headers.items()):
            write_whole(folder / name, iter([content]))
            names.append(name)
    receipt = "".join(f"{name} {(folder / name).stat().st_size}\n" for name in names)
    write_whole(_receipt(main_path), iter([receipt.encode()]))


def _fetch_signals(site: Site, address: str, header: Header, headers: dict[str, bytes], folder: Path) -> list[str]:
    """Adds the headers of the segments to `headers`, and returns the names of the signal files."""
    signals = list(header.signals)
    for name in _file_names([name if name == NO_FILE else f"{name}.hea" for name, _ in header.segments]):
        headers[name] = site.read(f"{address}/{name}", LARGEST_HEADER_BYTES)
        signals += parse_header(headers[name]).signals
    names = [name for name in _file_names([signal.file_name for signal in signals]) if name not in headers]
    for at, name in enumerate(names):
        share = part_of(site.progress, _SIGNALS_SHARE * at / len(names), _SIGNALS_SHARE * (at + 1) / len(names))
        site.save(f"{address}/{name}", folder / name, share)
    return names


def _file_names(names: list[str]) -> list[str]:
    distinct = [name for name in dict.fromkeys(names) if name != NO_FILE]
    if not all(_NAME_PART.fullmatch(name) for name in distinct):
        raise TachoscopeError("The record's header names a file that is not safe to save. Choose another record.")
    return distinct


def _annotators(site: Site, database_address: str) -> list[str]:
    try:
        lines = site.read(f"{database_address}/ANNOTATORS", LARGEST_HEADER_BYTES).decode(errors="replace").splitlines()
    except NotFound:
        return list(_LIKELY_ANNOTATORS)
    return list(dict.fromkeys(words[0] for words in map(str.split, lines) if words and _NAME_PART.fullmatch(words[0])))
