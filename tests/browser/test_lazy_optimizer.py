"""The browser's design: lp.js loads on first use and runs in a worker, even from file://."""

import math
import shutil
import subprocess
from pathlib import Path

import pytest

import kurawidgets as kw

from . import chromium

ROOT = Path(__file__).parents[2]
ESBUILD = ROOT / "frontend/node_modules/.bin/esbuild"
LP = ROOT / "kurawidgets/widgets/static/lp.js"


def ask(page, method):
    example = kw.examples.example2()
    edges = [[i, j, 1] for i, j in example.edge_index.tolist()]
    question = {"net": {"omega": example.omega.tolist(), "edges": edges}, "D": math.pi / 2}
    script = "asked => twin.browserSolver('lp.js').ask(...asked).catch(error => error.message)"
    return page.evaluate(script, [method, question])


@pytest.fixture
def page(new_page, tmp_path):
    if not ESBUILD.exists():
        chromium.unavailable("esbuild is not installed. Get it with `npm ci` in frontend/.")
    source = ROOT / "frontend/src/solver/browser.ts"
    options = ["--bundle", "--global-name=twin", f"--outfile={tmp_path / 'twin.js'}"]
    subprocess.run([ESBUILD, source, *options], check=True)
    (tmp_path / "index.html").write_text('<script src="twin.js"></script>', encoding="utf-8")
    page = new_page()
    page.goto((tmp_path / "index.html").as_uri())
    return page


def test_the_optimizer_loads_on_first_use_and_is_shared(page, tmp_path):
    shutil.copy(LP, tmp_path)
    assert ask(page, "bound")["K"] == pytest.approx(2)
    assert page.evaluate("typeof kurawidgetsLp") == "undefined"
    for _ in range(2):
        assert ask(page, "design")["coupling"] == pytest.approx([0.8, 2, 2, 0.2])
    assert len(page.workers) == 1


def test_a_failed_load_is_explained_and_can_be_retried(page, tmp_path, watch):
    assert "could not be loaded" in ask(page, "design")
    watch.errors.clear()
    shutil.copy(LP, tmp_path)
    assert ask(page, "design")["total"] == pytest.approx(5)
