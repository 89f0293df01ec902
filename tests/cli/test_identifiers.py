"""No file that is written names a person, unless that was asked for."""

import io
import json
import zipfile

import openpyxl
import pytest
from pypdf import PdfReader

from support.files import breathing_rr_ms, write_record
from tachoscope.model import beat_edits
from tachoscope.model.opening import open_review
from tachoscope.model.review_file import save_review
from tachoscope.progress import ignore_progress
from tachoscope.report.exports import EXPORTS

NAMES = ("Quincy", "Zebedee", "Yolanda", "1961-07-19")


def names_in(content):
    """In everything that the file holds, its metadata included."""
    if content.startswith(b"%PDF"):
        pdf = PdfReader(io.BytesIO(content))
        text = str(pdf.metadata) + " ".join(page.extract_text() for page in pdf.pages)
    elif content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        text = " ".join(archive.read(part).decode() for part in archive.namelist())
    else:
        text = content.decode("latin-1")
    return {name for name in NAMES if name in text}


@pytest.fixture
def table(tmp_path):
    """With a name in its folder, in its own name, and at the head of its column."""
    (tmp_path / "Yolanda").mkdir()
    path = tmp_path / "Yolanda" / "Quincy Adams.csv"
    path.write_text("beat,Zebedee\n" + "".join(f"{at},{value:g}\n" for at, value in enumerate(breathing_rr_ms(), 1)))
    return path


@pytest.fixture(scope="module")
def orphan(tmp_path_factory):
    """A review that warns of its damaged annotations, and whose recording has since gone."""
    folder = tmp_path_factory.mktemp("Yolanda")
    header = write_record(folder, name="Quincy", comments=["Zebedee"])
    header.with_suffix(".atr").write_bytes(header.with_suffix(".atr").read_bytes()[:101])
    review = open_review(header)
    review.apply(beat_edits.delete_beats(review.state, [5]))
    save_review(review, header.with_suffix(".tacho"))
    header.unlink()
    return header.with_suffix(".tacho")


@pytest.mark.parametrize("kind", EXPORTS)
def test_the_windows_exports_name_nobody(table, orphan, kind):
    for review in map(open_review, (table, orphan)):
        assert names_in(EXPORTS[kind].make(review, ignore_progress)) == set()


def test_leaving_out_names_changes_no_number(table):
    named, unnamed = (
        json.loads(EXPORTS["json"].make(open_review(table), ignore_progress, identifiers))[0]
        for identifiers in (True, False)
    )
    assert (named["file"], named["source"]["channel"]) == ("Quincy Adams.csv", "Zebedee")
    assert (unnamed["file"], unnamed["indices"]) == ("Recording 1", named["indices"])


@pytest.mark.parametrize("extension", ["xlsx", "pdf"])
@pytest.mark.parametrize("command", ["analyze", "study"])
def test_results_name_people_only_if_asked(run, table, orphan, tmp_path, command, extension):
    unreadable = table.with_name("Quincy unreadable.txt")
    unreadable.write_text("Zebedee\nZebedee\n")
    files = [table, orphan, unreadable]
    if command == "study":
        rows = "".join(f"{file},Quincy {number},rest,1961-07-19\n" for number, file in enumerate(files))
        files = [tmp_path / "Yolanda.csv"]
        files[0].write_text("file,subject,condition,born\n" + rows)
    output = tmp_path / f"out.{extension}"
    call = (command, *files, "-o", output, "--jobs", 1, "--set", "surrogate_count=20")
    assert (run(*call)[0], names_in(output.read_bytes())) == (1, set())
    run(*call, "--identifiers")
    assert "Quincy" in names_in(output.read_bytes())


def test_numbered_files_keep_their_places(run, table, tmp_path):
    _, _, err = run("analyze", table.with_name("absent.txt"), table, "-o", tmp_path / "out.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0].values
    assert [row[0] for row in rows] == ["file", "Recording 1", "Recording 2"]
    assert "add --identifiers" in err


def test_a_script_can_match_results_to_its_files(run, table):
    assert json.loads(run("analyze", table, "--format", "json")[1])[0]["file"] == str(table)
    assert run("analyze", table, "--format", "csv")[1].splitlines()[1].startswith(f"{table},")


@pytest.mark.parametrize("kind", ["csv", "json"])
def test_an_export_names_the_file_only_if_asked(run, table, kind):
    assert ["Quincy" in run("export", table, kind, *flag)[1] for flag in ([], ["--identifiers"])] == [False, True]
