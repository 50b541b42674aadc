"""Decide which pages to run again, and set up the kernel that runs them.

Sphinx keeps each page it has read, outputs included, and that is the book's cache. Left alone it
would read a page again only when the page itself changes. Here a page is also read again when
the code behind its outputs changes, or when it drew a warning, so that a second build cannot pass
where the first one failed.
"""

import hashlib
import importlib
import json
import logging
import os
import re
from importlib import metadata
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from kurabook.assets import package_folder

#: Names the only pages to run, as a JSON list of document names. preview.py sets it.
ONLY = "KURABOOK_ONLY"
KERNEL_CONFIG = {
    "InlineBackend": {"figure_formats": ["retina"]},
    # Otherwise each page's kernel logs that its loopback connection is not encrypted.
    "IPKernelApp": {"log_level": "ERROR"},
}


def is_skipped(docname: str) -> bool:
    """Whether this is a preview of other pages, which reads this one without running it."""
    return ONLY in os.environ and docname not in json.loads(os.environ[ONLY])


def fingerprint() -> str:
    """A digest of the package, this extension and the versions of everything installed."""
    digest = hashlib.sha256()
    for folder in (package_folder("kurawidgets"), Path(__file__).parent):
        for path in sorted(folder.rglob("*")):
            name = path.relative_to(folder)
            if path.is_file() and not {"__pycache__", "static"} & set(name.parts):
                digest.update(name.as_posix().encode() + path.read_bytes())
    versions = {f"{found.name} {found.version}" for found in metadata.distributions()}
    digest.update(str(sorted(versions)).encode())
    return digest.hexdigest()


class Freshness(logging.Handler):
    """Remembers, in Sphinx's environment, the fingerprint at which each page last read cleanly."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.current = fingerprint()
        self.warned = False

    def emit(self, record: logging.LogRecord) -> None:
        self.warned = True

    def outdated(self, app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> list[str]:
        return [
            name
            for name in env.found_docs
            if env.metadata.get(name, {}).get("fingerprint") != self._stamp(name)
        ]

    def begin(self, app: Sphinx, docname: str, source: list[str]) -> None:
        self.warned = False
        logging.getLogger("sphinx").addHandler(self)

    def end(self, app: Sphinx, doctree: nodes.document) -> None:
        logging.getLogger("sphinx").removeHandler(self)
        if not self.warned:
            app.env.metadata[app.env.docname]["fingerprint"] = self._stamp(app.env.docname)

    def _stamp(self, docname: str) -> str:
        return "not run" if is_skipped(docname) else self.current


def prepare_kernel(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Give the kernel a profile of the book's own, in place of the author's."""
    profile = app.doctreedir / "ipython/profile_default"
    profile.mkdir(parents=True, exist_ok=True)
    (profile / "ipython_kernel_config.json").write_text(json.dumps(KERNEL_CONFIG))
    os.environ["IPYTHONDIR"] = str(profile.parent)
    # Building the font cache prints a notice, which inside a cell would count as a warning.
    importlib.import_module("matplotlib.font_manager")
    env.mystnb_config.execution_excludepatterns = [  # type: ignore[attr-defined]
        Path(env.doc2path(name, False)).as_posix() for name in docnames if is_skipped(name)
    ]


def run_removed_cells(app: Sphinx, docname: str, source: list[str]) -> None:
    """Remove a cell's two halves in place of the cell.

    MyST-NB runs a removed cell only on reaching the next visible one, if there is one, so the
    prose in between would quote old values.
    """
    tag = r"""(tags"?: *\[[^\]]*?)(["']?)remove[-_]cell\2"""
    source[0] = re.sub(tag, r"\1\2remove-input\2, \2remove-output\2", source[0])


def excuse_skipped_pages(app: Sphinx, config: Config) -> None:
    """Only a kernel can say how to highlight a page's code."""
    if ONLY in os.environ:
        config.suppress_warnings.append("myst-nb.lexer")


def excuse_undrawn_figures(app: Sphinx, domain: object, reference: nodes.Element) -> bool | None:
    """A page that was not run has no figures for a reference to find."""
    declared = re.compile(rf"\bname: {re.escape(reference['reftarget'])}(?![\w-])")
    skipped = (Path(app.env.doc2path(name)) for name in app.env.found_docs if is_skipped(name))
    return any(declared.search(page.read_text(encoding="utf-8")) for page in skipped) or None


def write_every_page(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Writing is cheap, and keeps numbers, navigation and checksums current on every page."""
    return sorted(env.found_docs)


def setup(app: Sphinx) -> None:
    freshness = Freshness()
    app.connect("config-inited", excuse_skipped_pages)
    app.connect("warn-missing-reference", excuse_undrawn_figures, priority=100)
    app.connect("env-get-outdated", freshness.outdated)
    app.connect("source-read", freshness.begin, priority=0)
    app.connect("source-read", run_removed_cells)
    app.connect("doctree-read", freshness.end, priority=999)
    app.connect("env-before-read-docs", prepare_kernel)
    app.connect("env-updated", write_every_page)
