"""The built book, as a reader meets it: every page, with no kernel and no network."""

import fcntl
import math
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from sphinx_external_toc.parsing import parse_toc_yaml

ROOT = Path(__file__).parents[2]
HOME = "book/index.html"
PHONE = {"width": 400, "height": 800, "touch": True}
# Text that a reader can see, outside code, in which TeX or a MyST role was left as typed.
LEFT_RAW = r"""article => {
  const copy = article.cloneNode(true);
  copy.querySelectorAll('pre, code, script, mjx-container, .kw-widget').forEach(e => e.remove());
  return copy.textContent.match(/.{0,30}(\$|\\[a-zA-Z([]|\{(value|prf:|numref|cite)).{0,30}/g);
}"""


def pages():
    site_map = parse_toc_yaml(ROOT / "_toc.yml")
    trees = [tree for document in site_map.values() for tree in document.subtrees]
    globbed = [path for tree in trees for glob in tree.globs() for path in ROOT.glob(f"{glob}.*")]
    names = [*site_map, *(path.relative_to(ROOT).with_suffix("").as_posix() for path in globbed)]
    return [f"{name}.html" for name in sorted(names)]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A copy of the book, brought up to date. The build runs only the pages that are stale."""
    copy = tmp_path_factory.mktemp("site") / "a course"
    command = [Path(sys.executable).with_name("jupyter-book"), "build", ROOT, "-W", "--keep-going"]
    (ROOT / "_build").mkdir(exist_ok=True)
    with (ROOT / "_build/test.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # Test processes that run in parallel take turns.
        result = subprocess.run([*command, "-q"], capture_output=True, text=True)
        if result.returncode:
            pytest.fail(f"The book did not build:\n{result.stderr}", pytrace=False)
        shutil.copytree(ROOT / "_build/html", copy)
    return copy


@pytest.fixture(scope="module")
def address(site, serve):
    """The book under a sub-path, as on a project's page."""
    return f"{serve(site.parent)}/{site.name}"


@pytest.fixture
def visit(new_page, address):
    def visit(name, **options):
        page = new_page(**options)
        page.goto(f"{address}/{name}")
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return page

    return visit


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def unfold(page):
    page.evaluate("""() => {
      document.querySelectorAll('article details').forEach(fold => { fold.open = true; });
      document.querySelectorAll('.toggle-hidden > .admonition-title').forEach(t => t.click());
    }""")
    expect(page.locator(".toggle-hidden")).to_have_count(0)


def assert_figures_are_live(page):
    for figure in page.locator(".kw-widget").all():
        figure.scroll_into_view_if_needed()
        expect(figure).to_have_attribute("data-solver", "browser")
        for status in figure.get_by_role("status").all()[:1]:
            expect(status).not_to_be_empty()


@pytest.mark.parametrize("name", pages())
def test_page_works_on_a_phone(visit, name):
    page = visit(name, **PHONE)
    unfold(page)
    assert_figures_are_live(page)
    assert page.locator("mjx-merror, .math:not(:has(mjx-container))").all_text_contents() == []
    assert page.locator("article.bd-article").evaluate(LEFT_RAW) is None
    expect(page.locator("article img:not([alt]), article img[alt='']")).to_have_count(0)
    for box in page.locator("html, .bd-article-container").all():
        assert box.evaluate("box => box.scrollWidth - box.clientWidth") <= 0


@pytest.mark.parametrize("name", [*pages(), "search.html"])
def test_links_lead_somewhere(site, name):
    broken = []
    for element in parsed(site / name).select("[href], [src]"):
        link = element.get("href") or element.get("src") or ""
        url = urlsplit(link)
        if url.scheme:
            # Jupyter Book's default buttons lead to its own repository.
            broken += [link] if "executablebooks" in link else []
            continue
        target = (site / name).parent / unquote(url.path) if url.path else site / name
        if not (target.is_file() and target.resolve().is_relative_to(site.resolve())):
            broken.append(link)
        elif url.fragment and not parsed(target.resolve()).find(id=unquote(url.fragment)):
            broken.append(f"{link} (no such anchor)")
    assert broken == []


@pytest.mark.parametrize("origin", ["http", "file"])
def test_dragging_the_coupling_changes_the_verdict(new_page, site, address, origin):
    """On Example 2 with D = π/2, Theorem 1 asks for K ≥ 2."""
    page = new_page()
    page.goto(f"{address if origin == 'http' else site.as_uri()}/index.html", wait_until="commit")
    page.wait_for_url(f"**/{HOME}")
    assert_figures_are_live(page)
    figure = page.locator(".kw-widget").first
    slider = figure.get_by_role("slider", name="Coupling K")
    spread = figure.get_by_role("slider", name="Spread D")
    assert float(spread.input_value()) == pytest.approx(math.pi / 2, abs=0.01)
    low, high = (float(slider.get_attribute(end)) for end in ("min", "max"))
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()

    def move_to(K):
        x = box["x"] + box["width"] * (K - low) / (high - low)
        page.mouse.move(x, box["y"] + box["height"] / 2, steps=4)

    move_to(float(slider.input_value()))
    page.mouse.down()
    for K, verdict in [(1.7, "Not certified"), (2.3, "Certified"), (0.5, "Not certified")]:
        move_to(K)
        assert (float(slider.input_value()) >= 2) == (K >= 2)
        expect(figure.get_by_role("status")).to_contain_text(verdict)
    page.mouse.up()
    expect(page.locator("article mjx-container").first).to_be_visible()


def test_the_first_screen_holds_the_figure(visit):
    for screen in ({"width": 1366, "height": 768}, PHONE):
        figure = visit(HOME, **screen).locator(".kw-widget").first
        expect(figure.get_by_role("slider", name="Coupling K")).to_be_in_viewport(ratio=1)
        expect(figure.get_by_role("status")).to_be_in_viewport(ratio=1)


def test_the_menu_opens_on_a_phone(visit):
    page = visit(HOME, **PHONE)
    page.locator("button.primary-toggle:visible").tap()
    page.get_by_role("dialog").get_by_role("link", name="Bibliography").tap()
    expect(page.locator("article h1")).to_contain_text("Bibliography")


def test_search_finds_a_page(visit):
    page = visit(HOME, width=1366)
    page.locator("button.search-button__button:visible").click()
    page.get_by_role("searchbox").fill("Nagumo")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results a[href*='invariant-sets']").first).to_be_visible()


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("name", [HOME, "book/diameter-two.html"])
def test_page_is_accessible(visit, axe, name, theme):
    page = visit(name, theme=theme, width=1366, reduced_motion=True)
    expect(page.locator("html")).to_have_attribute("data-theme", theme)
    assert_figures_are_live(page)
    assert axe(page.locator("body")) == []


def test_a_self_check_answers(visit):
    quiz = visit("book/real-networks.html", **PHONE).locator(".quiz").first
    reason = quiz.locator(".quiz-reason:visible")
    expect(reason).to_have_count(0)
    quiz.get_by_label("A ring of four").tap()
    expect(reason).to_contain_text("Not so.")
    quiz.get_by_label("A complete graph").tap()
    expect(reason).to_contain_text("Right.")


def test_pages_carry_no_kernel_state(site):
    assert "widget-state" not in (site / HOME).read_text(encoding="utf-8")
