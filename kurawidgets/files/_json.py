"""Reads JSON, and the node-link form that networkx, D3, Cytoscape and graphology write."""

import json
from collections import Counter
from collections.abc import Hashable
from typing import Any

from ._draft import Draft
from ._source import Source, shown


def parse_json(source: Source) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(pairs)
        if len(record) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise KeyError(key, pairs)
        return record

    try:
        return json.loads(source.text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise source.error(
            error.lineno,
            f"The JSON is broken at column {error.colno} ({error.msg}). Look there for a stray "
            "comma, quote or comment. If the file was cut short, save it again.",
        ) from None
    except KeyError as error:
        key, pairs = error.args
        raise source.error(
            None, f"The key {shown(key)} comes twice in {shown(dict(pairs))}. Keep one."
        ) from None
    except (RecursionError, ValueError):
        raise source.error(
            None, "The JSON is nested too deeply, or has a number that is too long. Save it again."
        ) from None


def _key(value: Any, place: str, source: Source, depth: int = 0) -> Hashable:
    if isinstance(value, dict) and "id" in value:  # D3 replaces an edge's ends by their nodes
        value = value["id"]
    if isinstance(value, dict) or depth > 20 or value != value:
        raise source.error(place, f"{shown(value)} is not a label. Use text or a number.")
    if isinstance(value, list):
        return tuple(_key(item, place, source, depth + 1) for item in value)
    return value


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """A record with the attributes that some programs nest in it brought to the top."""
    flat = dict(record)
    for name in ("data", "attributes", "metadata", "position", "pos"):
        if isinstance(inner := flat.get(name), dict):
            flat = inner | flat
        elif name.startswith("pos") and isinstance(inner, list) and len(inner) > 1:
            flat |= {"x": inner[0], "y": inner[1]}
    return {key.lower() if key.lower() in _KEYS else key: value for key, value in flat.items()}


_KEYS = ("id", "key", "name", "label", "source", "target", "from", "to")


def read_node_link(source: Source, data: Any) -> Draft:
    graph = data if isinstance(data, dict) else {}
    for wrapper in ("elements", "graph"):
        if "nodes" not in graph and isinstance(graph.get(wrapper), dict):
            graph = graph | graph[wrapper]
    tables = [name for name in ("edges", "links") if isinstance(graph.get(name), list)]
    if len(tables) != 1 or not isinstance(graph.get("nodes"), list):
        raise source.error(
            None,
            'This JSON is not a network. It needs a list of "nodes", and one list of "edges" or '
            '"links", as networkx.node_link_data gives.',
        )
    draft = Draft(source)
    draft.typed = True
    for i, entry in enumerate(graph["nodes"], start=1):
        place = f'entry {i} of "nodes"'
        node = _flat(entry) if isinstance(entry, dict) else {"id": entry}
        name = next((name for name in _KEYS[:4] if name in node), None)
        draft.add_node(place, _key(node.pop(name), place, source) if name else i - 1, node)
    # Older D3 files name their nodes, and give an edge's ends as places in the list.
    keys = list(draft.index)
    by_place: dict[Hashable, Hashable] = dict(enumerate(keys))
    if any(
        isinstance(key, int | float) or (str(i) in draft.index and key != str(i))
        for i, key in enumerate(keys)
    ):
        by_place = {}
    options = graph.get("options")
    directed = _true(graph.get("directed")) or (
        isinstance(options, dict) and options.get("type") in ("directed", "mixed")
    )
    for i, entry in enumerate(graph[tables[0]], start=1):
        place = f'entry {i} of "{tables[0]}"'
        if isinstance(entry, list) and len(entry) in (2, 3):
            entry = dict(zip(("source", "target", "weight"), entry, strict=False))
        edge = _flat(entry) if isinstance(entry, dict) else {}
        start = _key(edge.pop("source" if "source" in edge else "from", None), place, source)
        end = _key(edge.pop("target" if "target" in edge else "to", None), place, source)
        one_way = _true(edge.pop("directed", directed)) and not edge.pop("undirected", False)
        draft.add_edge(place, by_place.get(start, start), by_place.get(end, end), edge, one_way)
    return draft


def _true(value: Any) -> bool:
    return str(value).strip().lower() in ("true", "1", "yes")
