"""A network as versioned JSON data: what files hold, and what widgets exchange."""

import math
import reprlib
from collections.abc import Hashable
from typing import Any

import numpy as np

from .errors import InputError
from .network import Network

FORMAT = "kurawidgets-network"
VERSION = 1

_SAFE_INTEGER = 2**53 - 1  # the largest that JavaScript reads exactly


def encode_label(label: Hashable, *, exact: bool = False) -> Any:
    """A label as JSON data, tagged with its type where JSON or JavaScript would lose that.

    A label of any other type than text, number, tuple or frozenset can be shown but not rebuilt:
    it is refused if `exact`, and otherwise tagged "object".
    """
    plain = label.item() if isinstance(label, np.number | np.bool_ | np.str_) else label
    if isinstance(plain, str | bool) or (isinstance(plain, int) and abs(plain) <= _SAFE_INTEGER):
        return plain
    if isinstance(plain, int | float):
        return {"type": "int" if isinstance(plain, int) else "float", "text": repr(plain)}
    if isinstance(plain, tuple | frozenset):
        items = [encode_label(item, exact=exact) for item in plain]
        kind = "tuple" if isinstance(plain, tuple) else "frozenset"
        return {"type": kind, "text": str(plain), "items": items}
    if exact:
        raise InputError(
            f"The label {reprlib.repr(label)} is of type {type(label).__name__}, which a file "
            "cannot hold. Use text, numbers or tuples: networkx.relabel_nodes(graph, str)."
        )
    return {"type": "object", "text": str(label)}


def decode_label(data: Any) -> Hashable:
    """The label that `encode_label` wrote. One tagged "object" comes back as its text."""
    try:
        match data:
            case str() | int() | float():
                return data
            case {"type": "int", "text": str(text)}:
                return int(text)
            case {"type": "float", "text": str(text)}:
                return float(text)
            case {"type": "object", "text": str(text)}:
                return text
            case {"type": "tuple", "items": list(items)}:
                return tuple(map(decode_label, items))
            case {"type": "frozenset", "items": list(items)}:
                return frozenset(map(decode_label, items))
    except (ValueError, RecursionError):
        pass
    raise InputError(f"{reprlib.repr(data)} is not a label. Use text or a whole number.")


def to_document(net: Network, *, exact: bool = False) -> dict[str, Any]:
    """The network as JSON data. With `exact`, refuse labels that could not be read back."""
    nodes = [
        {"label": encode_label(label, exact=exact), "omega": omega}
        for label, omega in zip(net.nodes, net.omega.tolist(), strict=True)
    ]
    for key, values in (("position", net.positions), ("phase", net.initial_phases)):
        if values is not None:
            for node, value in zip(nodes, values.tolist(), strict=True):
                node[key] = value
    edges = [
        {"source": i, "target": j, "coupling": K}
        for (i, j), K in zip(net.edge_index.tolist(), net.edge_coupling.tolist(), strict=True)
    ]
    return {"format": FORMAT, "version": VERSION, "nodes": nodes, "edges": edges}


def _is_number(value: Any) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    return abs(value) < 1e308 if isinstance(value, int) else math.isfinite(value)


def _is_point(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) == 2 and all(map(_is_number, value))


def _column(document: dict[str, Any], table: str, key: str, wanted: str, fits: Any) -> list[Any]:
    """The value of `key` in each record of a table, every one of which must fit."""
    for place, record in enumerate(document[table], start=1):
        if not isinstance(record, dict) or key not in record:
            raise InputError(f'Entry {place} of "{table}" has no "{key}". Give it {wanted}.')
        if not fits(record[key]):
            raise InputError(
                f'Entry {place} of "{table}" has "{key}": {reprlib.repr(record[key])}, '
                f"but it must be {wanted}."
            )
    return [record[key] for record in document[table]]


def _check_header(document: Any) -> None:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'This is not a saved network: it lacks "format": "{FORMAT}".')
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise InputError(f'"version" must be a whole number, such as 1, but it is {version!r}.')
    if version > VERSION:
        raise InputError(
            f"This network was saved in format version {version}, by a newer kurawidgets than "
            f"this one, which reads up to version {VERSION}. Upgrade kurawidgets to open it."
        )
    for table in ("nodes", "edges"):
        if not isinstance(document.get(table), list):
            raise InputError(f'A saved network needs a list of "{table}", but this has none.')


def from_document(document: Any) -> Network:
    """The network that `to_document` described. The data may come from anywhere."""
    _check_header(document)
    number = "a finite number"
    labels = _column(document, "nodes", "label", "a label", lambda _: True)

    def optional(key: str, wanted: str, fits: Any) -> list[Any] | None:
        used = any(key in node for node in document["nodes"])
        return _column(document, "nodes", key, wanted, fits) if used else None

    def ends(key: str) -> list[int]:
        wanted = f"a node's index, from 0 to {len(labels) - 1}"
        return _column(
            document, "edges", key, wanted, lambda i: type(i) is int and 0 <= i < len(labels)
        )

    return Network.from_edges(
        map(decode_label, labels),
        list(zip(ends("source"), ends("target"), strict=True)),
        _column(document, "nodes", "omega", number, _is_number),
        _column(document, "edges", "coupling", number, _is_number),
        positions=optional("position", "two finite numbers", _is_point),
        initial_phases=optional("phase", number, _is_number),
    )
