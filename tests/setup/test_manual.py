import re
import runpy
import shlex
from pathlib import Path

import pytest

from support.studies import posture_study
from tachoscope.__main__ import main
from tachoscope.model.review import Review
from tachoscope.model.review_file import save_review
from tachoscope.study.lessons import scenario_state

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_tables_are_current_and_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    assert runpy.run_path(str(ROOT / "docs" / "make.py"))["with_tables"](text) == text, "run docs/make.py"
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    [example] = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python-api.md").read_text("utf-8"), re.DOTALL)
    (tmp_path / "example.py").write_text(example)
    assert runpy.run_path("example.py")["result"]["beat_count"] == 6


SHELL_EXAMPLES = [
    line
    for page in PAGES
    for block in re.findall(r"```sh\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    for line in block.splitlines()
]


@pytest.mark.parametrize("example", SHELL_EXAMPLES)
def test_a_shell_example_writes_its_file(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    program, *arguments = shlex.split(example, comments=True)
    make_input = {
        "100.hea": lambda: main(["simulate", "rest", "-o", "100.hea"]),
        "100.tacho": lambda: save_review(Review(scenario_state("atropine")), tmp_path / "100.tacho"),
        "study.csv": lambda: posture_study(tmp_path),
    }
    for name in make_input.keys() & set(arguments):
        make_input[name]()
    assert (program, main(arguments)) == ("tachoscope", 0)
    assert Path(arguments[arguments.index("-o") + 1]).stat().st_size > 50
