import pytest

from support.files import clinic_beats, write_record
from support.physionet_server import serving
from support.signal_files import read
from tachoscope.errors import TachoscopeError
from tachoscope.formats import physionet_site
from tachoscope.formats.physionet import fetch_record, list_records
from tachoscope.progress import Cancelled


@pytest.fixture(autouse=True)
def no_default_address(monkeypatch):
    monkeypatch.setattr(physionet_site, "DEFAULT_URL", "")
    monkeypatch.delenv("TACHOSCOPE_PHYSIONET_URL", raising=False)


@pytest.fixture
def site(tmp_path):
    return tmp_path / "site"


@pytest.fixture
def database(site):
    folder = site / "testdb" / "1.0.0"
    folder.mkdir(parents=True)
    write_record(folder)
    (folder / "RECORDS").write_text("rec\nother\n")
    return folder


@pytest.fixture
def cache(tmp_path):
    return tmp_path / "cache"


def files_in(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


def test_a_record_arrives_whole_and_then_needs_no_request(site, database, cache):
    shares, requests = [], []
    with serving(site, requests) as url:
        header = fetch_record("testdb", "rec", shares.append, cache, url)
        requests.clear()
        assert fetch_record("TestDB/1.0.0", "rec", cache=cache, base_url=url) == header
        assert fetch_record("testdb", "rec.hea", cache=cache, base_url=url) == header
    assert requests == []
    assert header == cache / "testdb" / "1.0.0" / "rec.hea"
    assert header.with_suffix(".dat").read_bytes() == (database / "rec.dat").read_bytes()
    assert read(header).beats.times_s == pytest.approx(clinic_beats().times_s)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert len(set(shares)) > 5


def test_segments_and_listed_annotators_come_along(site, database, cache):
    inner = database / "p01"
    inner.mkdir()
    write_record(inner, name="part", annotate=False)
    length = int((inner / "part.hea").read_text().split()[3])
    (inner / "whole.hea").write_text(f"whole/2 2 360 {length + 360}\n~ 360\npart {length}\n")
    (inner / "whole.man").write_bytes((database / "rec.atr").read_bytes())
    (database / "ANNOTATORS").write_text("man\tmanual\nabsent\tnot for each record\n../x\tunsafe\n")
    with serving(site) as url:
        header = fetch_record("testdb", "p01/whole", cache=cache, base_url=url)
    recording = read(header)
    assert recording.duration_s == pytest.approx(1 + length / 360)
    assert recording.alternatives.annotators == ("man",)


def test_the_variable_names_a_mirror(site, database, monkeypatch):
    with serving(site) as url:
        monkeypatch.setenv("TACHOSCOPE_PHYSIONET_URL", url)
        assert list_records("testdb") == ["rec", "other"]


def test_a_file_that_left_the_cache_is_fetched_again(site, database, cache):
    with serving(site) as url:
        signal = fetch_record("testdb", "rec", cache=cache, base_url=url).with_suffix(".dat")
        signal.write_bytes(b"less")
        fetch_record("testdb", "rec", cache=cache, base_url=url)
    assert signal.read_bytes() == (database / "rec.dat").read_bytes()


def test_cancelling_leaves_nothing(site, database, cache):
    def cancel_midway(share_done):
        if share_done > 0.4:
            raise Cancelled

    with serving(site) as url, pytest.raises(Cancelled):
        fetch_record("testdb", "rec", cancel_midway, cache, url)
    assert files_in(cache) == []


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        ({"rec.dat": "cut"}, "broke off"),
        ({"rec.atr": "cut"}, "broke off"),
        ({"rec.dat": "stall"}, "internet connection"),
        ({"rec.atr": "page"}, "web page"),
        ({"rec.atr": 503}, "error 503"),
        ({"rec.dat": 404}, "no file rec.dat"),
        ({"rec.hea": 403}, "restricted"),
        ({"rec.hea": 404}, "no record rec"),
        ({"testdb": 404}, "no database testdb"),
    ],
)
def test_a_failed_download_is_explained_and_does_not_open(site, database, cache, faults, message, monkeypatch):
    if "stall" in faults.values():
        monkeypatch.setattr(physionet_site, "TIMEOUT_S", 0.5)
    with serving(site, faults=faults) as url, pytest.raises(TachoscopeError, match=message):
        fetch_record("testdb", "rec", cache=cache, base_url=url)
    assert files_in(cache) == (["rec.dat"] if "rec.atr" in faults else [])


def test_offline_says_so_but_a_cached_record_opens(site, database, cache, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving(site) as url:
        header = fetch_record("testdb", "rec", cache=cache, base_url=url)
    assert fetch_record("testdb", "rec", cache=cache, base_url=url) == header
    with pytest.raises(TachoscopeError, match="cannot be reached"):
        fetch_record("testdb", "other", cache=cache, base_url=url)


@pytest.mark.parametrize(
    ("name", "record"),
    [("..", "rec"), ("testdb/..", "rec"), ("testdb", "../rec"), ("testdb", "/rec"), ("testdb", "a\\b"), ("", "")],
)
def test_typed_names_cannot_leave_the_cache(site, database, cache, name, record):
    requests = []
    with serving(site, requests) as url, pytest.raises(TachoscopeError, match="is not the name of"):
        fetch_record(name, record, cache=cache, base_url=url)
    assert requests == []


@pytest.mark.parametrize("file_name", ["../out.dat", "..\\out.dat", "C:out.dat", ".rec.hea.fetched", "a%2fb"])
def test_names_in_a_header_cannot_leave_the_cache(site, database, cache, file_name):
    header = database / "rec.hea"
    header.write_text(header.read_text().replace("rec.dat", file_name))
    with serving(site) as url, pytest.raises(TachoscopeError, match="names a file"):
        fetch_record("testdb", "rec", cache=cache, base_url=url)
    assert not cache.exists()
