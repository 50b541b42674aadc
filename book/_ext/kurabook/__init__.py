"""The Sphinx extension behind this book. Each module adds one thing to Jupyter Book."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from kurabook import assets, execution, figures, quiz, statements, teaching, values


def setup(app: Sphinx) -> ExtensionMetadata:
    for module in (assets, execution, figures, quiz, statements, teaching, values):
        module.setup(app)
    return {"parallel_read_safe": False, "parallel_write_safe": True}
