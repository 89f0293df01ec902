from pathlib import Path

import pytest

from tachoscope.errors import TachoscopeError
from tachoscope.study.file_names import fill_from_names, recordings_in, rows_for
from tachoscope.study.study import Row
from tachoscope.study.study_file import load_study, save_study, save_table


def test_a_table_as_a_spreadsheet_saves_it_survives_both_formats(tmp_path):
    text = 'My study\r\nFile;Subject;Condition;From_s;To_s;Age\r\n\r\ndata\\a.txt;"Zoë; =1";=rest;1:00;90,5;31\r\n'
    (tmp_path / "in.csv").write_bytes(text.encode("cp1252"))
    study = load_study(tmp_path / "in.csv")
    assert study.rows == (
        Row(tmp_path / "data" / "a.txt", "Zoë; =1", "=rest", from_s=60, to_s=90.5, others=(("Age", "31"),)),
    )
    (tmp_path / "elsewhere").mkdir()
    for save, name in ((save_table, "out.csv"), (save_study, "out.tachostudy")):
        save(study, tmp_path / "elsewhere" / name)
        assert load_study(tmp_path / "elsewhere" / name) == study
    assert "../data/a.txt" in (tmp_path / "elsewhere" / "out.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("file,subject\na,b\n", "header row"),
        ("file,subject,condition,to_s\na,b,c,end\n", "Line 2"),
        ("file,subject,condition\n,b,c\n", "no file"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, content, cause):
    (tmp_path / "study.csv").write_text(content)
    with pytest.raises(TachoscopeError, match=cause):
        load_study(tmp_path / "study.csv")


def test_a_study_of_format_version_1_opens_whole():
    path = Path(__file__).resolve().parent / "samples" / "version-1.tachostudy"
    study = load_study(path)
    assert study.rows == (
        Row(path.with_name("a.tacho"), "s1", "rest", "healthy", "morning", "Control", 5, 65, 60, (("age", "31"),)),
    )
    assert (study.protocol, study.settings.preset, study.settings.hf_high_hz) == ("valsalva", "matveev", 0.35)


def test_file_names_fill_in_the_columns(tmp_path):
    (tmp_path / "healthy").mkdir()
    for name in (
        "p01_rest_am.hea",
        "p01_rest_am.dat",
        "p01_grip_pm.txt",
        "p02_rest_pm.txt",
        "p02_rest_pm.tacho",
        "p02-events.csv",
    ):
        (tmp_path / "healthy" / name).write_text("1")
    rows = rows_for(recordings_in(tmp_path))
    assert [(row.file.suffix, row.subject, row.condition, row.time_of_day) for row in rows] == [
        (".txt", "p01", "grip", "pm"),
        (".hea", "p01", "rest", "am"),
        (".tacho", "p02", "rest", "pm"),
    ]
    assert [(row.group, row.subject) for row in fill_from_names(rows, "{group}/p{subject}_*")[:1]] == [
        ("healthy", "01")
    ]
