import numpy as np
import pytest

from tachoscope.errors import TachoscopeError
from tachoscope.progress import ignore_progress
from tachoscope.study.design import Design, index_value
from tachoscope.study.example import EXAMPLE_STUDIES, write_example_study
from tachoscope.study.row_results import analyse_file
from tachoscope.study.study_file import load_study


@pytest.mark.parametrize(
    ("key", "index", "rising_order"),
    [
        ("chladekova", "porta_pct", ["supine", "standing"]),
        ("bolea", "ipfm_plf", ["double blockade", "atropine", "control"]),
        ("karmakar", "dist_sym", ["atropine", "control", "scopolamine"]),
        ("mejia", "mean_rr_ms", ["standing", "both", "cold face"]),
        ("matveev", "rmssd_ms", ["handgrip · afternoon", "rest · afternoon"]),
    ],
)
def test_the_first_subject_of_each_example_shows_its_papers_finding(key, index, rising_order, tmp_path):
    study = load_study(write_example_study(tmp_path / "new", key))
    assert key in EXAMPLE_STUDIES
    assert study.settings.preset == key
    assert all(row.file.is_file() and row.subject.startswith("Simulated") for row in study.rows)
    rows = [row for row in study.rows if row.subject == study.rows[0].subject]
    results = [analyse_file(study, [row], ignore_progress)[0] for row in rows]
    assert all(result.simulated and not result.error for result in results)
    assert all(bool(result.at_moments) == (key == "mejia") for result in results)
    samples = Design(zip(rows, results, strict=True)).samples(index_value(index))[""]
    assert all(np.diff([samples[level][rows[0].subject] for level in rising_order]) > 0)


def test_a_folder_that_cannot_be_made_is_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(TachoscopeError, match="folder"):
        write_example_study(tmp_path / "file")
