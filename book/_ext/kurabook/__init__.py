"""The Sphinx extension behind this book. Each module adds one thing to Jupyter Book."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from kurabook import (
    assets,
    execution,
    figures,
    launch,
    printing,
    quiz,
    statements,
    teaching,
    values,
)


def setup(app: Sphinx) -> ExtensionMetadata:
    modules = (assets, execution, figures, launch, printing, quiz, statements, teaching, values)
    for module in modules:
        module.setup(app)
    return {"parallel_read_safe": False, "parallel_write_safe": True}
