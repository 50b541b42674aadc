"""Reads a table with one edge on each row."""

import ast
import re
from collections.abc import Sequence

from . import _names
from ._draft import Draft, Records
from ._nodes import whole_numbers
from ._numbers import is_missing, is_number, number
from ._rows import Table
from ._source import shown

_VALUES = [name for name in _names.OMEGA + _names.COUPLING if len(name) > 1 or name == "ω"]
_ONE_WAY = {
    "type": {"directed"},
    "directed": {"true", "1", "yes"},
    "direction": {"directed"},
}


def could_be_edges(table: Table, header: bool) -> bool | None:
    """Whether a small table is a clean edge list, a flawed one (False) or none at all (None)."""
    skip = int(header and not table.rows[0][0])
    rows = [row[skip:] for row in table.rows[header:]]
    ends = [cell for row in rows for cell in row[:2]]
    if any(len(row) not in (2, 3) for row in rows) or not all(ends):
        return None
    if any(is_number(cell) and not re.fullmatch(r"\d+(\.0*(e\+\d+)?)?", cell) for cell in ends):
        return None
    pairs = {frozenset(row[:2]) for row in rows}
    return len(pairs) == len(rows) and all(len(pair) == 2 for pair in pairs)


def _pattern(label: str) -> str:
    """What labels of one series share: node1 with node2, and one letter with another."""
    return "" if len(label) == 1 else label.rstrip("0123456789")


def _has_header(table: Table) -> bool:
    first, rest = table.rows[0], table.rows[1:]
    if not first[0]:
        return True
    if rest and len(first) > 2 and len(rest[0]) > 2:
        heading = not (is_number(first[2]) or is_missing(first[2]) or first[2].startswith("{"))
        if heading and is_number(rest[0][2]) and not any(map(is_number, first[:2])):
            return not any(cell in row[:2] for row in rest for cell in first[:2]) or bool(
                _names.end_columns(first) or _names.matching(first[2:], _names.COUPLING)
            )
    labels = {cell for row in rest for cell in row[:2]}
    numbered = all(map(is_number, labels))
    if all(map(is_number, first[:2])):
        if first == ["0", "1", "2"][: len(first)] and rest and not any(map(is_number, labels)):
            return True  # the column numbers that pandas writes
        sizes = len(first) == 2 and len(rest) > 2 and first[1] == str(len(rest))
        if not (sizes and number(first[0]) == len(labels)):
            return False
        doubt = "the counts of nodes and edges"
    elif not rest:
        return bool(_names.end_columns(first))
    elif labels & set(first[:2]) or any(map(is_number, first)) or first[-1].startswith("{"):
        return False
    elif numbered or _names.matching(first[1:], _VALUES):
        return True
    elif _names.end_columns(first):
        if _pattern(first[0]) in map(_pattern, labels):
            table.source.warn(
                table.lines[0],
                f"{shown(table.delimiter.join(first))} was read as the columns' headings. "
                "Pass header=False if it is an edge, and header=True if not.",
            )
        return True
    else:
        doubt = "the columns' headings"
    raise table.source.error(
        table.lines[0],
        f"{shown(table.delimiter.join(first))} could be an edge or {doubt}. "
        "Pass header=False if it is an edge, and header=True if not.",
    )


def _columns(table: Table, header: bool) -> tuple[Records, list[str], list[str]]:
    """The edges' attributes, and their two ends."""
    source, line, first = table.source, table.lines[0], table.rows[0]
    if table.width < 2:
        raise source.error(
            line,
            f"{shown(first[0])} is one cell, but an edge needs two labels. "
            "Separate cells with commas, semicolons, tabs or spaces.",
        )
    if not header:
        if table.delimiter == "\t" and table.width > 3:  # runs of tabs that line up the columns
            table.rows = [[row[0], *filter(None, row[1:])] for row in table.rows]
            first = table.rows[0]
        if len(first) > 3:
            raise source.error(
                line,
                f"A table of {len(table.rows)} rows that starts with {len(first)} cells is neither "
                "a square matrix nor a plain edge list (source, target, weight). Complete the "
                "matrix, or head the columns of the edge list.",
            )
        names = ["source", "target", "weight"][: max(2, min(table.width, 3))]
    else:
        names = first
        table.drop_heading()
        if all(map(is_number, names)) and table.rows:
            names = ["source", "target", "weight"][: max(2, table.width)]
    records = table.records(names, line)
    names = list(records.columns)
    if (ends := _names.end_columns(names)) is None:
        indexed = _names.plain(names[0]) in ("", "index", "id", "unnamed0") and len(names) > 2
        ends = (1, 2) if indexed else (0, 1)
        labels = records.columns[names[ends[1]]]
        if (indexed and not all(map(is_number, records.columns[names[0]]))) or (
            len(names) > ends[1] + 2 and all(is_number(x) or not x for x in labels)
        ):
            raise source.error(
                line,
                f"The {len(table.rows)} rows below this do not make a square matrix, and no "
                "columns are headed source and target. Complete the matrix, or add the headings.",
            )
        if _names.plain(names[ends[1]]) in _VALUES:
            raise source.error(
                line,
                f"The column {shown(names[ends[1]])} holds values, but an edge list needs a source "
                "and a target. For a node table, use read_network(edge_file, nodes=this_file).",
            )
        if names[-3:] == ["0", "1", "2"]:  # the third of the column numbers that pandas writes
            records.columns["weight"] = records.columns.pop("2")
    return records, records.columns.pop(names[ends[0]]), records.columns.pop(names[ends[1]])


def _unpack_dictionaries(edges: Records) -> Records:
    """Read the attributes that networkx writes after each edge, as in ``a b {'weight': 2}``."""
    unpacked = Records(edges.source)
    for place, text in zip(edges.places, edges.columns["weight"], strict=True):
        try:
            bare = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text)
            unpacked.add(place, {str(k): v for k, v in ast.literal_eval(bare).items()})
        except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError, MemoryError):
            raise edges.source.error(
                place, f"{shown(text)} cannot be read. Write it as {{'weight': 0.5}}."
            ) from None
    return unpacked


def _directions(table: Table, edges: Records) -> list[bool]:
    """Which edges a column, as in Gephi, or a comment, as in SNAP and KONECT, calls directed."""
    for name in _names.matching(edges.columns, list(_ONE_WAY)):
        words = _ONE_WAY[_names.plain(name)]
        if any(found := [str(value).lower() in words for value in edges.columns[name]]):
            return found
    said = any(re.match(r"\W+(directed|asym)\b", text, re.I) for _, text in table.comments)
    return [said] * len(edges.places)


def _check_comments(table: Table, draft: Draft) -> None:
    """Hold the edges to what the comments of SNAP and KONECT say of them."""
    for line, text in table.comments:
        if re.match(r"% bip\b", text):
            raise draft.source.error(
                line,
                "The two sides of this bipartite network are both numbered from 1. "
                "Give each node a label of its own, and remove this line.",
            )
        if size := re.match(r"\W+Nodes: (\d{1,12})\s+Edges: (\d{1,12})", text, re.I):
            if 2 * int(size[2]) != len(draft.starts):
                draft.require_count(line, int(size[2]))
            if int(size[1]) > len(draft.index):
                draft.source.warn(
                    line,
                    f"This counts {size[1]} nodes, but only {len(draft.index)} have an edge. "
                    "To keep the others, list every node in a table and pass it as nodes=.",
                )


def _without_decimals(labels: Sequence[str]) -> dict[str, str]:
    """Undo the 1.000e+00 that numpy.savetxt and MATLAB's save -ascii make of node numbers."""
    if all(re.fullmatch(r"\d\.\d{7,}e\+\d\d", x) and float(x).is_integer() for x in labels):
        return {text: str(int(float(text))) for text in labels}
    return {}


def read_edge_list(table: Table, header: bool | None) -> Draft:
    draft = Draft(source := table.source)
    edges, starts, ends = _columns(table, _has_header(table) if header is None else header)
    if edges.columns.get("weight") and edges.columns["weight"][0].startswith("{"):
        edges = _unpack_dictionaries(edges)
    if plain := _without_decimals(starts + ends):
        starts, ends = [plain[x] for x in starts], [plain[x] for x in ends]
    first_seen: dict[str, int] = {}
    for line, start, end in zip(table.lines, starts, ends, strict=True):
        if not start or not end:
            raise source.error(
                line,
                f"An edge needs two ends, but this row has {shown(start or end)} alone. Complete "
                "it or remove it. A node with no edges goes in a node table, passed as nodes=.",
            )
        first_seen.setdefault(start, line)
        first_seen.setdefault(end, line)
    for arrow in ("-", "--", "->", "<->", "→"):
        if ends and all(end == arrow for end in ends):
            raise source.error(table.lines[0], f"Remove each {arrow!r}, leaving the two labels.")
    draft.require_room(None, len(first_seen))
    keys = list(first_seen)
    if whole_numbers(keys):
        keys.sort(key=int)
    draft.index = {key: i for i, key in enumerate(keys)}
    draft.nodes.places = [first_seen[key] for key in keys]
    draft.starts, draft.ends, draft.edges = list(starts), list(ends), edges
    draft.directed, draft.lists_nodes = _directions(table, edges), False
    _check_comments(table, draft)
    return draft
