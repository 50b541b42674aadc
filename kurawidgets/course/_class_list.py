"""Read the students from a class list."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

from kurawidgets.course._problems import normal_form
from kurawidgets.files._source import Source, load, shown

MAX_STUDENTS = 5000
_USUAL = ("name", "full name", "student", "student name", "id", "student id")


def _plain(heading: str) -> str:
    return normal_form(heading.replace("_", " ")).casefold()


def _from_table(source: Source, columns: Sequence[str]) -> list[tuple[int, str]]:
    first = re.sub(r'"[^"]*"', "", source.text.lstrip().partition("\n")[0])
    reader = csv.reader(
        io.StringIO(source.text), delimiter=max(",;\t", key=first.count), strict=True
    )
    try:
        rows = [(reader.line_num, row) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise source.error(reader.line_num, f"Check the quotation marks ({error}).") from None
    if not rows:
        return []
    top, header = rows.pop(0)
    headings = [_plain(heading) for heading in header]
    wanted = [_plain(column) for column in columns] or [h for h in _USUAL if h in headings][:1]
    if not wanted or not set(wanted) <= set(headings):
        raise source.error(
            top,
            f"The headings are {', '.join(map(shown, header))}. Choose the students' column from "
            "these with --column, or add a heading such as Name.",
        )
    places = [headings.index(heading) for heading in wanted]
    students = []
    for line, row in rows:
        if "".join(row[len(header) :]).strip():
            raise source.error(
                line, "This row has more cells than headings. Put quotes round a name with a comma."
            )
        students.append((line, " ".join(row[place] for place in places if place < len(row))))
    return students


def read_class_list(path: Path, columns: Sequence[str] = ()) -> tuple[list[str], list[str]]:
    """Give the students in order, and any warnings about the file.

    A CSV or TSV file, or any file for which columns are named, is a table with headings. Any other
    file has one student on each line.
    """
    notes: list[str] = []
    source = load(path, "The class list", None, notes)
    if columns or path.suffix.lower() in (".csv", ".tsv"):
        entries = _from_table(source, columns)
    else:
        entries = [entry for entry in enumerate(source.text.split("\n"), 1) if entry[1].strip()]
    if not 0 < len(entries) <= MAX_STUDENTS:
        raise source.error(
            None, f"This lists {len(entries):,} students. Give between 1 and {MAX_STUDENTS:,}."
        )
    lines: dict[str, int] = {}
    for line, entry in entries:
        if not (student := normal_form(entry)):
            raise source.error(line, "This row names no student. Fill it in or delete it.")
        if student in lines:
            raise source.error(
                line,
                f"{shown(student)} is also on line {lines[student]}, and both would get the same "
                "problems. Add a student number, in a table with a second --column.",
            )
        lines[student] = line
    return list(lines), notes
