"""Give each widget its own arguments in the API reference.

Autodoc reads ``__new__`` before ``__init__``, and every widget inherits one that takes anything.
"""

from typing import Any

from sphinx.application import Sphinx
from sphinx.util.inspect import signature, stringify_signature


def own_arguments(
    app: Sphinx, what: str, name: str, value: Any, options: Any, found: str | None, returns: Any
) -> tuple[str, None] | None:
    if what != "class" or found != "(*args, **kwargs)":
        return None
    # This is what keeps a default such as math.pi / 2 as it was written.
    app.emit("autodoc-before-process-signature", value.__init__, True)
    arguments = signature(value.__init__, bound_method=True)
    return stringify_signature(arguments, show_annotation=False, show_return_annotation=False), None


def setup(app: Sphinx) -> None:
    app.setup_extension("sphinx.ext.autodoc")
    app.connect("autodoc-process-signature", own_arguments)
