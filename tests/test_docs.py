"""The manual's links lead somewhere, and its public names and tutorial work."""

import re
import tomllib
from importlib import import_module
from pathlib import Path

import nbformat
import pytest

ROOT = Path(__file__).parents[1]
API = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")])
REFERENCE = (ROOT / "docs" / "results").resolve()


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if target.resolve().is_relative_to(REFERENCE) and not REFERENCE.exists():
            continue  # `snakemake reference` has not been run
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_every_public_name_exists():
    rows = re.findall(r"^\| `([\w.]+)` \| (.*?) \|", API, flags=re.MULTILINE)
    assert len(rows) > 10
    for module, names in rows:
        assert set(re.findall(r"`(\w+)`", names)) <= set(dir(import_module(f"macrofin.{module}")))


@pytest.mark.slow
@pytest.mark.release
def test_the_tutorial_runs(monkeypatch, tmp_path):
    """Its cells are plain Python, so they need no Jupyter."""
    notebook = nbformat.read(ROOT / "examples" / "tutorial.ipynb", as_version=4)
    nbformat.validate(notebook)
    monkeypatch.chdir(ROOT / "examples")
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    names = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
        for link in re.findall(r"\]\(([^)]+)\)", cell.source):
            assert Path(link).exists(), link
    assert names["prices"]["premium"].is_monotonic_increasing
    assert names["posterior"].converged and not names["result"].doubts
    assert names["result"].new.loc["rho", "mean"] > names["result"].old.loc["rho", "mean"]
    assert names["found"].indexes["date"][0] == names["data"].index[-1] + 1
    assert (names["means"]["mean"] < names["means"]["unconditional"]).all()


def test_the_package_knows_its_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert import_module("macrofin").__version__ == project["version"]
