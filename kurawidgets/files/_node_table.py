"""Reads a table of nodes, and joins it to the graph that another file gave."""

from collections.abc import Hashable

from ..core.display import listing
from . import _names
from ._draft import Draft, Records
from ._nodes import refuse_total, whole_numbers
from ._numbers import is_number
from ._rows import read_table, tidy
from ._source import Source, at, shown
from ._tables import warn_of_hidden_rows


def _read(source: Source, omega: str | None, known: set[str]) -> Records:
    table = read_table(source)
    values = (*_names.OMEGA, _names.plain(omega or "omega"))

    def is_heading(row: list[str], below: list[str]) -> bool:
        named = _names.matching(row, values) or _names.matching(row, _names.NODE)
        fits = len(below) - 1 <= len(row) and (table.delimiter != " " or len(row) <= len(below))
        data = row[0] in known and (len(row) == 1 or is_number(row[1]))
        lone = len(row) == 1 < table.width and not _names.matching(row, values)
        return bool(named) and fits and not data and not lone

    top = zip(table.rows[:20], table.rows[1:21], strict=False)
    start = next((i for i, pair in enumerate(top) if is_heading(*pair)), None)
    if start is None:
        table.drop_titles()
    else:
        table.drop(start)
    warn_of_hidden_rows(table)
    first, line = table.rows[0], table.lines[0]
    if start is not None or not first[0] or (first[0] not in known and not is_number(first[-1])):
        table.drop_heading()
        short = all(len(row) == len(first) + 1 and row[0] for row in table.rows)
        if short and _names.matching(first[:1], values):  # R gives its row names no heading
            first = ["", *first]
        names = ["", "omega"] if first == ["", "0"] else first  # a pandas Series with no name
    elif len(table.rows) == 1 and len(first) == len(known) and first[0] not in known - {"0", "1"}:
        return Records(source, [line] * len(first), {"omega": first}, table.delimiter == ";")
    elif len(first) > 2:
        raise source.error(line, "Give these columns headings, such as node, omega, phase.")
    elif table.width == 1:
        names = ["omega" if all(is_number(row[0]) for row in table.rows) else "node"]
    else:
        names = ["node", "omega"]
    return table.records(names, line)


def _label_column(table: Records, omega: str | None, known: set[str]) -> str | None:
    """The column that names most of the graph's nodes, if any column is meant to name them."""
    values = (*_names.OMEGA, *_names.PHASE, "x", "y", _names.plain(omega or "omega"))
    others = [name for name in table.columns if _names.plain(name) not in values]
    named = _names.matching(others, _names.NODE)
    leading = [name for name in others if name in list(table.columns)[:2]]
    candidates = named or sorted(leading, key=lambda name: not name.strip())
    return max(candidates, key=lambda name: len(known & set(table.columns[name])), default=None)


def join_node_table(
    source: Source, draft: Draft, labels: list[Hashable], omega: str | None
) -> tuple[Records, list[Hashable], list[int]]:
    """Return the table, the label of each of its rows, and the row of each of the draft's nodes."""
    spellings = [[tidy(str(key)) for key in keys] for keys in (labels, draft.index)]
    spellings = [spelling for spelling in spellings if len(set(spelling)) == len(labels)]
    if not spellings:
        raise source.error(
            None, f"Two nodes of {draft.source.name} are written alike. Rename one of them."
        )
    known = {key for spelling in spellings for key in spelling}
    table = _read(source, omega, known)
    n, count = len(labels), len(table.places)
    name = _label_column(table, omega, known)
    if name is None:
        if count != n or not (draft.lists_nodes or all(type(x) is int for x in labels)):
            raise source.error(
                None,
                f"These {count} rows do not say which of the {n} nodes they belong to. "
                "Give the table the columns node and omega, and a row for each node.",
            )
        return table, labels, list(range(n))
    keys = table.columns.pop(name)
    rows: dict[str, int] = {}
    for row, (place, key) in enumerate(zip(table.places, keys, strict=True)):
        if not key:
            raise source.error(place, "This row has no label. Give it one, or remove it.")
        if rows.setdefault(key, row) != row:
            first = at(table.places[rows[key]])
            raise source.error(place, f"Node {shown(key)} is already on {first}. Keep one row.")
    own: list[Hashable] = list(whole_numbers(keys) or keys)
    if draft.unlabelled and count == n and set(keys) != known:
        from_one = set(own) == set(range(1, n + 1))
        return table, own, [rows[str(i + 1)] if from_one else i for i in range(n)]
    wanted = max(spellings, key=lambda spelling: sum(key in rows for key in spelling))
    spare = sorted(rows.keys() - set(wanted), key=rows.__getitem__)
    for key, place in zip(wanted, draft.nodes.places, strict=True):
        if key not in rows:
            hint = f" It has unused rows for {listing(map(shown, spare), 3)}." * bool(spare)
            raise draft.source.error(
                place,
                f"Node {shown(key)} has no row in {source.name}.{hint} "
                "Add its row, or spell it alike in both files.",
            )
    order = [rows[key] for key in wanted]
    if not draft.lists_nodes:
        for key in spare:
            refuse_total(source, table.places[rows[key]], key)
        return table, own, order
    if spare:
        raise source.error(
            table.places[rows[spare[0]]],
            f"{shown(spare[0])} is not a node of {draft.source.name}. "
            "Remove this row, or add the node there.",
        )
    for label, row in zip(labels, order, strict=True):
        own[row] = label
    return table, own, order
