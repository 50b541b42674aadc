"""Prompts that make the reader think first: predictions, and solutions that start folded."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx_exercise.nodes import solution_node


class Predict(SphinxDirective):
    """Ask the reader to commit to an answer before touching the figure that follows."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        self.assert_has_content()
        box = nodes.admonition("", nodes.title(text="Predict, then try"), classes=["predict"])
        self.state.nested_parse(self.content, self.content_offset, box)
        return [box]


def fold_solutions(app: Sphinx, doctree: nodes.document) -> None:
    for solution in doctree.findall(solution_node):
        if "dropdown" not in solution["classes"]:
            solution["classes"].append("dropdown")


def setup(app: Sphinx) -> None:
    app.setup_extension("sphinx_exercise")
    app.add_directive("predict", Predict)
    app.connect("doctree-read", fold_solutions)
