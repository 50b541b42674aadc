"""In every lab each solution passes its check, and each blank and each wrong answer fails it."""

import runpy
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest

from kurawidgets.course import check, grade

ROOT = Path(__file__).parents[2]
build = SimpleNamespace(**runpy.run_path(str(ROOT / "course" / "build.py")))

every_lab = pytest.mark.parametrize("source", build.SOURCES, ids=lambda source: source.stem)
every_task = pytest.mark.parametrize(
    ("source", "name"),
    [
        pytest.param(source, name, id=f"{build.lab_of(source)}.{name}")
        for source in build.SOURCES
        for cell in build.read(source)
        if (name := cell.metadata.get("task"))
    ],
)


@cache
def student_version(source):
    return build.student_version(build.solution_version(source))


@cache
def solved(source):
    """Run the given cells and the solutions, and keep the names as they stand after each task."""
    names, after = {}, {}
    for cell in build.read(source):
        if {"given", "task"} & set(cell.metadata):
            exec(cell.source, names)
            after[cell.metadata.get("task")] = dict(names)
    return after


def answer_of(code, source, name):
    names = dict(solved(source)[name])
    del names[name]
    exec(code, names)
    return names[name]


def test_every_notebook_has_a_source():
    notebooks = sorted(path.stem for path in (ROOT / "notebooks").glob("*.ipynb"))
    assert notebooks == [source.stem for source in build.SOURCES]


@every_lab
def test_student_version_is_fresh_and_holds_no_solution(source):
    stored = (ROOT / "notebooks" / f"{source.stem}.ipynb").read_text(encoding="utf-8")
    fresh = stored == build.text(student_version(source))
    assert fresh, f"Run: python course/build.py {build.lab_of(source)}"
    assert "SOLUTION" not in stored
    assert "HIDDEN" not in stored


@every_task
def test_solution_passes(source, name, capsys):
    task, answer = f"{build.lab_of(source)}.{name}", solved(source)[name][name]
    capsys.readouterr()
    check(task, answer)
    assert capsys.readouterr().out.startswith("✓ Correct.")
    grade(task, answer)


@every_task
def test_blank_is_not_attempted(source, name):
    (blank,) = [cell for cell in student_version(source).cells if cell.id == f"task-{name}"]
    with pytest.raises(AssertionError, match="Not attempted yet"):
        grade(f"{build.lab_of(source)}.{name}", answer_of(blank.source, source, name))


@every_task
def test_wrong_answers_fail_with_their_hints(source, name, capsys):
    task = f"{build.lab_of(source)}.{name}"
    wrong = [cell for cell in build.read(source) if cell.metadata.get("wrong") == name]
    assert wrong, "Every task lists a plausible wrong answer."
    for cell in wrong:
        answer = answer_of(cell.source, source, name)
        capsys.readouterr()
        check(task, answer)
        assert cell.metadata["hint"] in capsys.readouterr().out
        with pytest.raises(AssertionError, match="Not yet"):
            grade(task, answer)


@every_task
def test_answers_of_the_wrong_kind_get_a_hint(source, name):
    for answer in ("text", lambda *_: "text", lambda: 1 / 0, object()):
        with pytest.raises(AssertionError, match="Not yet"):
            grade(f"{build.lab_of(source)}.{name}", answer)
