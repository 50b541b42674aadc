"""Keep a comma or a full stop on the same line as the formula before it."""

import re

from docutils import nodes
from sphinx.application import Sphinx

_CLOSING = re.compile(r"[,.;:?!)°%]+|(?:th|-\w+)\b")


def bind(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html":
        return
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        place = next(i for i, child in enumerate(parent.children) if child is formula)
        text = parent.children[place + 1] if place + 1 < len(parent.children) else None
        if isinstance(text, nodes.Text) and (mark := _CLOSING.match(text)):
            whole = nodes.inline("", "", formula, nodes.Text(mark[0]), classes=["unbroken"])
            parent[place : place + 2] = [whole, nodes.Text(text[mark.end() :])]


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", bind, priority=900)
