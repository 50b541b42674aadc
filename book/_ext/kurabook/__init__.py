"""The Sphinx extension behind this book. Each module adds one thing to Jupyter Book."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from kurabook import (
    assets,
    execution,
    figures,
    launch,
    printing,
    punctuation,
    quiz,
    reference,
    slides,
    statements,
    teaching,
    timings,
    values,
)


def setup(app: Sphinx) -> ExtensionMetadata:
    pages = (execution, figures, punctuation, quiz, statements, teaching, timings, values)
    for module in (assets, launch, printing, reference, slides, *pages):
        module.setup(app)
    return {"parallel_read_safe": False, "parallel_write_safe": True}
