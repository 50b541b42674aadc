"""Reads GML, as networkx, igraph, Gephi and yEd write it."""

import html
import re
from typing import Any

from ._draft import Draft
from ._numbers import number
from ._source import Source, shown

_TOKEN = re.compile(r'"[^"]*"|#.*|[\[\]\n]|[^\s\[\]]+')
_ENTITY = re.compile(r"&#?\w{1,10};")

#: The line, the key, and the value, which is text or a list of entries.
Entry = tuple[int, str, Any]


def _parse(source: Source) -> list[Entry]:
    stack: list[list[Entry]] = [[]]
    line, key, key_line = 1, "", 1
    for match in _TOKEN.finditer(source.text):
        token = match[0]
        if token == "\n":
            line += 1
        elif token[0] == "#":
            continue
        elif not key and token == "]" and len(stack) > 1:
            stack.pop()
        elif not key and token[0].isidentifier():
            key, key_line = token, line
        elif not key or token == "]":
            raise source.error(
                line,
                f"{shown(token)} is out of place. GML is made of pairs such as id 1 or "
                'label "New York": check the quotes and brackets here.',
            )
        else:
            value: Any = [] if token == "[" else token
            if token[0] == '"':
                line += token.count("\n")
                value = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
            stack[-1].append((key_line, key, value))
            if token == "[":
                stack.append(value)
            key = ""
    if key or len(stack) > 1:
        raise source.error(
            source.line_of(len(source.text.rstrip())),
            "The file ends before its last ]. It may have been cut short: save it again.",
        )
    return stack[0]


def _blocks(entries: list[Entry], key: str) -> list[Entry]:
    return [entry for entry in entries if entry[1].lower() == key and isinstance(entry[2], list)]


def _values(entries: list[Entry], source: Source) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for line, key, value in entries:
        name = key.lower() if key.lower() in ("id", "label", "source", "target") else key
        if isinstance(value, str) and values.setdefault(name, value) != value:
            if name in ("id", "source", "target", "weight", "value", "coupling", "omega"):
                raise source.error(line, f"This gives {shown(key)} a second value. Keep one.")
            values[name] = [values[name], value]  # networkx writes a list as repeated keys
    return values


def read_gml(source: Source) -> Draft:
    graphs = _blocks(top := _parse(source), "graph")
    if len(graphs) != 1:
        raise source.error(
            graphs[1][0] if graphs else 1, "A GML file must hold one graph [ … ]. Keep just one."
        )
    draft, graph = Draft(source), graphs[0][2]
    directed = any(key.lower() == "directed" and number(value) == 1 for _, key, value in graph)
    y_down = any(value == "yFiles" for _, _, value in top)
    for line, _, entries in _blocks(graph, "node"):
        values = _values(entries, source)
        for _, _, graphics in _blocks(entries, "graphics"):
            drawn = _values(graphics, source)
            if "x" in drawn and "y" in drawn:
                values |= {"x": drawn["x"], "y": number(drawn["y"]) * (-1 if y_down else 1)}
        name = values.pop("label", None) or values.get("name")
        draft.add_node(line, values.pop("id", None), values, str(name or ""))
    for line, _, entries in _blocks(graph, "edge"):
        values = _values(entries, source)
        one_way = number(values.pop("directed", directed)) == 1
        draft.add_edge(
            line, values.pop("source", None), values.pop("target", None), values, one_way
        )
    return draft
