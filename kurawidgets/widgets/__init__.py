"""Live figures: each works from a kernel in a notebook, and with none on a built page."""

from kurawidgets.widgets.explorer import Explorer

__all__ = ["Explorer"]
