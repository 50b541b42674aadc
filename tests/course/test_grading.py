"""nbgrader itself marks three submissions of one lab, with the settings in course/."""

import os
import runpy
import sys
from pathlib import Path

import jupytext
import nbformat
import pytest
from nbgrader.apps import NbGraderAPI
from traitlets.config.loader import PyFileConfigLoader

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


@pytest.mark.filterwarnings("ignore:Object of type", "ignore:Cell is missing an id")  # In nbgrader.
def test_nbgrader_marks_the_notebooks_that_students_get(tmp_path, monkeypatch):
    for name in ("IPYTHONDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    # nbgrader calls alembic by name, which is why the manual activates the environment.
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)

    def save(notebook, folder):
        (tmp_path / folder / "lab4").mkdir(parents=True)
        nbformat.write(notebook, tmp_path / folder / "lab4" / f"{LAB}.ipynb")

    build = runpy.run_path(str(COURSE / "build.py"))
    save(build["solution_version"](COURSE / "labs" / f"{LAB}.md"), "source")
    assert main(["notebooks", "handout"]) == 0
    handout = tmp_path / "handout" / f"{LAB}.ipynb"

    mistake = next(cell.source for cell in SOURCE if cell.metadata.get("wrong") == "escape")
    save(filled_in(handout, SOLUTIONS), "submitted/solved")
    save(filled_in(handout, SOLUTIONS | {"escape": mistake}), "submitted/mistaken")
    # The blank notebook also redefines the check, empties one check's cell and deletes another.
    blank = filled_in(handout, {"seating": f"seating = None{FAKE_CHECK}", "check-overlap": "pass"})
    blank.cells = [cell for cell in blank.cells if cell.id != "check-bound"]
    save(blank, "submitted/blank")

    config = PyFileConfigLoader("nbgrader_config.py", str(COURSE)).load_config()
    config.CourseDirectory.root = str(tmp_path)
    config.Exchange.root = str(tmp_path / "exchange")
    grader = NbGraderAPI(config=config)
    result = grader.generate_assignment("lab4")
    assert result["success"], result["log"]
    marks = {}
    for student in ("solved", "mistaken", "blank"):
        result = grader.autograde("lab4", student)
        assert result["success"], result["log"]
        with grader.gradebook as book:
            submission = book.find_submission("lab4", student)
            marks[student] = submission.score, submission.max_score
    assert marks == {"solved": (10, 10), "mistaken": (8, 10), "blank": (0, 10)}


@pytest.mark.parametrize("task", ["lab4.nothing", "lab4.call", "lab4._draw", "lab99.bound", 4])
def test_unknown_task_is_refused(task):
    with pytest.raises(InputError, match="There is no task"):
        check(task, 1)
