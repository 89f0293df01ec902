import pytest
import wfdb
from pypdf import PdfReader

from support.files import write_rr
from support.studies import sinus_rr_ms, write_study
from tachoscope.model import beat_edits
from tachoscope.model.opening import open_review
from tachoscope.model.review_file import save_review


@pytest.fixture
def rr_file(tmp_path):
    return write_rr(tmp_path / "jones.txt", [800, 810, 820, 810, 800, 790])


def text_of(path):
    return " ".join(word for page in PdfReader(path).pages for word in page.extract_text().split())


def test_one_pdf_holds_every_file_that_could_be_read(run, rr_file, tmp_path):
    out = tmp_path / "all.pdf"
    options = ("--paper", "letter", "--title", "Ward 3", "--identifiers", "--normal-values")
    status, _, err = run("analyze", rr_file, tmp_path / "absent.txt", rr_file, "-o", out, *options)
    assert status == 1
    assert "absent.txt" in err
    text = text_of(out)
    for part in ("Recording 1 of 3", "Recording 3 of 3", "Ward 3", "jones.txt", "RR (ms) 805.0", "No published values"):
        assert part in text
    assert PdfReader(out).pages[0].mediabox.height == 792


def test_no_pdf_is_written_when_every_file_fails(run, tmp_path):
    assert run("analyze", tmp_path / "absent.txt", "-o", tmp_path / "none.pdf")[0] == 1
    assert not (tmp_path / "none.pdf").exists()


def test_study_pdf(run, tmp_path):
    rows = [
        {"subject": f"jones{at}", "condition": name, "rr_ms": sinus_rr_ms(40, mean_ms, 20, at)}
        for at in range(3)
        for name, mean_ms in (("lying", 1000), ("standing", 750))
    ]
    out = tmp_path / "study.pdf"
    assert run("study", write_study(tmp_path, rows), "--format", "pdf", "-o", out, "--jobs", 1)[0] == 0
    text = text_of(out)
    assert "3 subjects in 6 rows" in text
    assert "lying / standing Wilcoxon 3 0 0.250" in text
    assert "jones" not in text


def test_export_takes_the_span_and_the_settings(run, rr_file):
    status, out, _ = run("export", rr_file, "rr", "--from", 0.5, "--to", 3.3)
    assert (status, [float(line) for line in out.split()]) == (0, [810, 820, 810])
    assert "Lomb-Scargle" in run("export", rr_file, "methods", "--spectrum", "lomb")[1]


def test_export_of_a_saved_review_has_its_history(run, rr_file, tmp_path):
    review = open_review(rr_file)
    review.apply(beat_edits.delete_beats(review.state, [2]))
    save_review(review, tmp_path / "jones.tacho")
    assert "Delete beat at 0:00:02" in run("export", tmp_path / "jones.tacho", "audit")[1]
    assert run("export", tmp_path / "jones.tacho", "wfdb", "-o", tmp_path / "jones.rev")[0] == 0
    assert wfdb.rdann(str(tmp_path / "jones"), "rev").sample.tolist() == [0, 800, 2430, 3240, 4040, 4830]


@pytest.mark.parametrize("name", ["jones.txt", "jones.atr"])
def test_export_never_writes_over_the_source_or_its_annotations(run, rr_file, name):
    before = rr_file.read_bytes()
    assert run("export", rr_file, "wfdb", "-o", rr_file.with_name(name))[0] == 2
    assert [path.read_bytes() for path in rr_file.parent.iterdir()] == [before]


def test_binary_output_needs_a_file_name(run, rr_file):
    assert run("export", rr_file, "xlsx")[0] == run("analyze", rr_file, "--format", "pdf")[0] == 2
