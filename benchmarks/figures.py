"""How soon the live figures answer, in a real Chromium, and how much script they need."""

import gzip
import statistics
import sys
import tempfile
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from shutil import copytree
from typing import Any

import numpy as np
from playwright.sync_api import Locator, sync_playwright

from tests.browser import chromium, lab_host, static_host

from .measure import Row

BOOK = Path(__file__).parents[1] / "_build/html"
LANDING = "book/index.html"
STATIC = Path(str(resources.files("kurawidgets"))) / "widgets/static"
VIEWPORT = {"width": 1280, "height": 1000}
PRESSES = 40
WARM_UP = 4
#: The wait between an answer and the next press: the pace of a held key.
PAUSE_MS = 33

#: Twelve oscillators, with a coupling just above Theorem 1's bound.
SETUP = """
import networkx as nx, numpy as np, kurawidgets as kw
net = kw.Network(nx.circulant_graph(12, [1, 2, 3]), np.sin(range(12)))
K = 1.02 * kw.uniform_bound(net).K
net, phases, D = net.with_coupling(K), np.linspace(0, 1, 12), np.pi / 2
"""
EXPLORER = "kw.Explorer(net, phases, D=D, t_end=10)"
GAME = "kw.widgets.DesignGame(net.with_coupling(2 * K))"
INTERACT = """
%matplotlib inline
import ipywidgets, matplotlib.pyplot as plt

@ipywidgets.interact(K=ipywidgets.FloatSlider(K, max=2 * K, step=K / 5))
def explore(K):
    scaled = net.with_coupling(K)
    certificate = kw.certify(scaled, phases, D)
    run = kw.simulate(scaled, phases, t_end=10, samples=400)
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=(9, 2.6))
    kw.plots.network(scaled, pair=certificate.pair, ax=left)
    kw.plots.phase_circle(scaled, run.phases[-1], D=D, ax=middle)
    kw.plots.trajectory(run, "arc", D=D, ax=right)
    plt.show()
    print(certificate.explanation)
"""

VERDICT = ".kw-widget [role=status]"
CURVE = '.kw-widget [aria-label^="Spread"] .kw-curve'
PICTURE = ".widget-interact img"

#: After the next key press, note when each selector shows something new and has been laid out.
STOPWATCH = """selectors => {
  const read = selector => {
    const element = document.querySelector(selector);
    return element && (element.getAttribute('d') ?? element.src ?? element.textContent);
  };
  const before = selectors.map(read);
  const times = selectors.map(() => null);
  let start;
  addEventListener('keydown', event => (start = event.timeStamp), {capture: true, once: true});
  window.laps = new Promise((resolve, reject) => {
    const observer = new MutationObserver(() => {
      selectors.forEach((selector, i) => {
        const now = read(selector);
        if (!start || times[i] !== null || !now || now === before[i]) return;
        document.body.getBoundingClientRect();
        times[i] = performance.now() - start;
      });
      if (times.includes(null)) return;
      observer.disconnect();
      resolve(times);
    });
    observer.observe(document.body, {subtree: true, childList: true, attributes: true});
    setTimeout(() => reject(new Error('The figure did not answer.')), 60000);
  });
}"""

FIRST_VERDICT = """
new MutationObserver((_, observer) => {
  const verdict = document.querySelector('.kw-widget[data-solver] [role=status]');
  if (!verdict || verdict.textContent.startsWith('Working')) return;
  observer.disconnect();
  requestAnimationFrame(() => (window.liveAt = performance.now()));
}).observe(document, {subtree: true, childList: true, attributes: true});
"""


def p95(control: Locator, keys: tuple[str, str], *selectors: str) -> list[float]:
    """Press two keys in turn, and give the 95th percentile of each selector's delay, in ms."""
    page, laps = control.page, []
    page.locator(selectors[-1]).first.wait_for(state="attached", timeout=120_000)
    control.focus()
    page.wait_for_timeout(1000)
    for turn in range(WARM_UP + PRESSES):
        page.evaluate(STOPWATCH, selectors)
        page.keyboard.press(keys[turn % 2])
        laps.append(page.evaluate("laps"))
        page.wait_for_timeout(PAUSE_MS)
    return np.percentile(laps[WARM_UP:], 95, axis=0).tolist()


def time_explorer(page: Any) -> list[float]:
    """Move K across the bound and back. Give the delays of the verdict and of the new run."""
    control = page.get_by_role("slider", name="Coupling K")
    return p95(control, ("PageDown", "PageUp"), VERDICT, CURVE)


def time_game(page: Any) -> float:
    control = page.get_by_role("slider", name="Edge").first
    return p95(control, ("PageDown", "PageUp"), VERDICT)[0]


def verdict_row(figure: str, host: str, delay: float, target: float) -> Row:
    note = f"{PRESSES} key presses, each timed until the new words are laid out"
    job = f"{figure}, n = 12, input to verdict {host} (p95)"
    return Row(job, delay, "ms", target=target, note=note)


def static_rows(watch: chromium.Watch, folder: Path) -> Iterator[Row]:
    copytree(STATIC, folder / "static")
    for name, code in {"explorer": EXPLORER, "game": GAME}.items():
        text = static_host.page_for(static_host.evaluate(SETUP + code, {}), "light")
        (folder / f"{name}.html").write_text(text, encoding="utf-8")
    with static_host.serve(folder) as address, watch.context(viewport=VIEWPORT) as context:
        page = context.new_page()
        page.goto(f"{address}/explorer.html")
        yield verdict_row("Explorer", "on a static page", time_explorer(page)[0], 16)
        page.goto(f"{address}/game.html")
        yield verdict_row("DesignGame", "on a static page", time_game(page), 16)


def kernel_rows(watch: chromium.Watch, folder: Path) -> Iterator[Row]:
    with lab_host.server(folder) as address, watch.context(viewport=VIEWPORT) as context:
        page = context.new_page()
        notebook = lab_host.Notebook(page, address)
        notebook.run_cell(SETUP + EXPLORER)
        verdict, whole = time_explorer(page)
        yield verdict_row("Explorer", "through a local kernel", verdict, 50)
        notebook.reset()
        notebook.run_cell(SETUP + GAME)
        yield verdict_row("DesignGame", "through a local kernel", time_game(page), 50)
        notebook.reset()
        notebook.run_cell(SETUP + INTERACT)
        (theirs,) = p95(page.locator(".noUi-handle"), ("ArrowLeft", "ArrowRight"), PICTURE)
    rival = "ipywidgets.interact with matplotlib"
    note = "the same kernel, certificate, run of 400 samples and three panels"
    for end, ours in {"verdict": verdict, "whole new figure": whole}.items():
        job = f"Explorer, n = 12, input to {end} through a local kernel (p95)"
        yield Row(job, ours, "ms", rival, theirs, 10, note)


def landing_row(watch: chromium.Watch, site: Path) -> Row:
    times = []
    with static_host.serve(site) as address:
        for _ in range(5):
            with watch.context(viewport=VIEWPORT) as context:
                context.add_init_script(FIRST_VERDICT)
                page = context.new_page()
                page.goto(f"{address}/{LANDING}")
                times.append(page.wait_for_function("window.liveAt").json_value() / 1000)
    note = "median of five visits with an empty cache, from navigation to the first verdict"
    job = "landing page, first figure live on loopback"
    return Row(job, statistics.median(times), target=1, note=note)


def size_rows() -> Iterator[Row]:
    book = Path(__file__).parents[1] / "book/_static"
    scripts = {
        "a page of the book": [STATIC / "host.js", *sorted(book.glob("*.js"))],
        "a notebook": [STATIC / "widget.js"],
    }
    for host, files in scripts.items():
        size = sum(len(gzip.compress(file.read_bytes())) for file in files) / 1000
        job = f"our gzipped JavaScript in {host}, before the LP solver"
        yield Row(job, size, "kB", target=100, note=", ".join(file.name for file in files))


def run() -> Iterator[Row]:
    yield from size_rows()
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        if not (executable := chromium.find(playwright)):
            print(f"Not run: {chromium.HOW_TO_GET}", file=sys.stderr)
            return
        with playwright.chromium.launch(executable_path=executable, args=chromium.FLAGS) as browser:
            watch = chromium.Watch(browser)
            yield from static_rows(watch, Path(folder))
            yield from kernel_rows(watch, Path(folder))
            if (BOOK / LANDING).exists():
                yield landing_row(watch, BOOK)
            else:
                print("Not run: the landing page. Build it with `make book`.", file=sys.stderr)
