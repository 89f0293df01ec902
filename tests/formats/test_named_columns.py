"""Typed tables, by way of a table of events."""

import locale

import pytest

from tachoscope.errors import TachoscopeError
from tachoscope.recording import Event, Recording
from tachoscope.study.events import read_event_stages, read_events

UNCLEAR = "倒车".encode("gbk")  # these bytes are everyday Korean too


@pytest.fixture(autouse=True)
def no_system_code_page(monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "utf-8")


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "events.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "events.csv"

    return save


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("gbk", ["安静", "站立，三分钟"]),
        ("gbk", ["握力试验", "冷加压试验"]),
        ("big5", ["安靜", "傾斜"]),
        ("cp932", ["ベースライン", "ストレス"]),
        ("cp949", ["안정", "심호흡"]),
        ("cp1251", ["Покой", "Наклон"]),
        ("cp1253", ["Ηρεμία", "Κλίση"]),
        ("cp1255", ["מנוחה"]),
        ("cp1256", ["وقوف"]),
        ("cp874", ["พัก"]),
        ("cp1250", ["Vstávání", "Zátěž"]),
        ("cp1252", ["Rückenlage", "Après l’effort", "Bipedestación", "30° à 60°", "Été"]),
        ("mac_roman", ["Récupération"]),
        ("utf-8", ["O’Brien – № 2", "17 m²"]),
    ],
)
def test_labels_come_through_unchanged(saved, encoding, labels):
    content = "time,label\n" + "".join(f"{number},{label}\n" for number, label in enumerate(labels))
    assert [event.text for event in read_events(saved(content.encode(encoding)))] == labels


def test_an_unclear_code_page_is_refused_unless_it_is_the_systems(saved, monkeypatch):
    path = saved(b"time,label\n5," + UNCLEAR + b"\n")
    with pytest.raises(TachoscopeError, match="Save it as UTF-8"):
        read_events(path)
    monkeypatch.setattr(locale, "getencoding", lambda: "cp936")
    assert read_events(path) == [Event(5, "倒车")]


def test_a_recording_in_an_unclear_code_page_opens_with_a_warning(read_table):
    content = b"time_s,label,event\n0.5,N,\n1.3,N,%b\n2.1,N,\n"
    assert "may be garbled" in read_table(content % UNCLEAR).warnings[0]
    recording = read_table(content % "站立".encode("gbk"))
    assert (recording.markers, recording.warnings) == ((Event(1.3, "站立"),), ())


def test_a_stray_byte_spoils_only_itself_and_is_reported(saved, read_table):
    content = "time_s,label,event\n0.5,N,Récupération\n1.3,N,".encode() + b"Lev\xe9\n2.1,N,\n"
    recording = read_table(content)
    assert [marker.text for marker in recording.markers] == ["Récupération", "Lev\ufffd"]
    assert "may be garbled" in recording.warnings[0]
    with pytest.raises(TachoscopeError, match="Save it as UTF-8"):
        read_events(saved(content))


@pytest.mark.parametrize(
    ("cell", "time_s"),
    [
        ("1.05E+01", 10.5),
        ("1,05e1", 10.5),
        ("0E+00", 0),
        ("10.5 s", 10.5),
        ("500 ms", 0.5),
        ("1.700,75", 1700.75),
        ("1 020", 1020),
        ("1,020", 1.02),
        ("１２", 12),
        ("1:02:03.5", 3723.5),
    ],
)
def test_a_time_however_it_is_written(saved, cell, time_s):
    assert read_events(saved(f"time;label\n{cell};Up\n")) == [Event(time_s, "Up")]


@pytest.mark.parametrize(
    ("content", "label"),
    [
        ("time,label\ns,\n5,Up\n", "Up"),
        ('time,label\n5,"Stand\nup"\n', "Stand up"),
        ('time,label\n# a note, "unclosed\n5,Up\n', "Up"),
        ("time,comment,label\n5,dizzy,Up\n", "Up"),
        ("label,time\n#1 tilt,5\n", "#1 tilt"),
        ("time，label\n5，Up\n", "Up"),
    ],
)
def test_the_same_event_however_the_table_is_laid_out(saved, content, label):
    assert read_events(saved(content)) == [Event(5, label)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('time,label\n900,Rest\n"1,020",Up\n', "Line 3: '1,020' reads in two ways"),
        ("time;label\n900;Rest\n1.020;Up\n", "Line 3: '1.020' reads in two ways"),
        ("time,label\n-5,Up\n", "Line 2"),
        ("time,label\n1e999,Up\n", "Line 2"),
        ("time,label\n70 bpm,Up\n", "Line 2"),
        ("time,label\nmin,\n5,Up\n", "Line 2"),
        ("time,duration (min),label\n5,2,Up\n", r"duration \(min\) cannot be read"),
        ('time,label\n5,"Up\n9,Down\n', "Line 2 opens a quote"),
        ('time,label\n5,"Up\n9,"Down"\n', "Line 2 opens a quote"),
        ("time,start,label\n5,6,Up\n", "two columns"),
        ("time,label\n", "no row"),
        (b"PK\x03\x04\x14\x00", "Save it as CSV"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cause(saved, content, cause):
    with pytest.raises(TachoscopeError, match=cause):
        read_event_stages(saved(content), Recording("a", "rr", 2000))
