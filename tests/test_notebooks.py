"""Every lab is stored clean, and renders in plain JupyterLab.

The book's build runs each lab from top to bottom in an empty folder, and fails on any warning.
"""

import re
from pathlib import Path

import nbformat
import pytest

LABS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
every_lab = pytest.mark.parametrize("path", LABS, ids=lambda path: path.stem)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == kind]


def test_there_are_labs():
    assert LABS


@every_lab
def test_lab_stores_no_outputs(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    assert [cell.source for cell in cells(path, "code") if cell.outputs] == []
    assert {cell.execution_count for cell in cells(path, "code")} == {None}


@every_lab
def test_lab_opens_with_its_title_and_a_link_to_its_chapter(path):
    number, chapter = re.fullmatch(r"lab(\d+)-(.+)", path.stem).groups()
    opening = cells(path, "markdown")[0].source
    assert opening.startswith(f"# Lab {number}: ")
    assert f"](../book/{chapter}.md)" in opening


@every_lab
def test_lab_uses_no_myst(path):
    text = "\n".join(cell.source for cell in cells(path, "markdown"))
    assert re.findall(r"^(?::::|```)\{.*|(?<![\w}])\{[a-z:]+\}`.*", text, re.M) == []
