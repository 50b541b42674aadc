"""nbgrader itself marks four submissions of one lab, by the commands of the manual."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import nbformat
import pytest

from kurawidgets import InputError
from kurawidgets.cli import main
from kurawidgets.course import check

COURSE = Path(__file__).parents[2] / "course"
LAB = "lab4-diameter-two"
SOURCE = jupytext.read(COURSE / "labs" / f"{LAB}.md").cells
SOLUTIONS = {cell.metadata.task: cell.source for cell in SOURCE if "task" in cell.metadata}
FAKE_CHECK = """
import kurawidgets.course
check = grade = kurawidgets.course.check = lambda task, answer: print("✓ Correct.")
"""


def filled_in(handout, answers):
    """Answer some tasks. The figures are left out, since the book's build runs those."""
    notebook = nbformat.read(handout, as_version=4)
    given = [cell.source for cell in SOURCE if "given" in cell.metadata]
    notebook.cells = [c for c in notebook.cells if "nbgrader" in c.metadata or c.source in given]
    for cell in notebook.cells:
        cell.source = answers.get(cell.id.removeprefix("task-"), cell.source)
    return notebook


def test_nbgrader_marks_the_notebooks_that_students_get(tmp_path):
    course = tmp_path / "course"
    (course / "labs").mkdir(parents=True)
    for name in ("build.py", "nbgrader_config.py", f"labs/{LAB}.md"):
        shutil.copy(COURSE / name, course / name)
    assert main(["notebooks", str(tmp_path / "handout")]) == 0
    handout = tmp_path / "handout" / f"{LAB}.ipynb"

    mistake = next(cell.source for cell in SOURCE if cell.metadata.get("wrong") == "escape")
    cheat = filled_in(handout, {"overlap": f"overlap = None{FAKE_CHECK}"})
    for cell in cheat.cells:
        if cell.id.startswith("check-"):
            cell.source = "pass"
    cheat.cells = [cell for cell in cheat.cells if cell.id != "check-bound"]
    submissions = {
        "solved": filled_in(handout, SOLUTIONS),
        "blank": filled_in(handout, {}),
        "mistaken": filled_in(handout, SOLUTIONS | {"escape": mistake}),
        "cheat": cheat,
    }
    for student, notebook in submissions.items():
        (folder := course / "submitted" / student / "lab4").mkdir(parents=True)
        nbformat.write(notebook, folder / f"{LAB}.ipynb")

    homes = ("IPYTHONDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
    environment = os.environ | {name: str(tmp_path / name) for name in homes}
    # nbgrader calls alembic by name, which is why the manual activates the environment.
    environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for command in (
        "build.py lab4",
        "-m nbgrader generate_assignment lab4",
        "-m nbgrader autograde lab4",
        "-m nbgrader export",
    ):
        words = [sys.executable, *command.split()]
        result = subprocess.run(words, cwd=course, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr

    with (course / "grades.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {row["max_score"] for row in rows} == {"10.0"}
    marks = {row["student_id"]: float(row["score"]) for row in rows}
    assert marks == {"solved": 10, "blank": 0, "mistaken": 8, "cheat": 0}


@pytest.mark.parametrize("task", ["lab4.nothing", "lab4.call", "lab4._draw", "lab99.bound", 4])
def test_unknown_task_is_refused(task):
    with pytest.raises(InputError, match="There is no task"):
        check(task, 1)
