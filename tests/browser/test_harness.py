"""The browser fixtures notice what they promise to notice."""

import pytest


def test_a_console_error_fails_the_check(new_page, watch):
    page = new_page()
    with page.expect_console_message():
        page.evaluate("console.error('broken')")
    with pytest.raises(pytest.fail.Exception, match="console error: broken"):
        watch.check()


def test_axe_reports_an_unlabelled_control(new_page, axe):
    page = new_page()
    page.set_content("<main><input type=range></main>")
    assert [finding.split()[0] for finding in axe(page.locator("main"))] == ["label"]


@pytest.mark.parametrize("theme, touch", [("dark", False), ("light", True)])
def test_show_honours_its_options(show, theme, touch):
    shown = show("x = np.arange(2); kw.Explorer()", theme=theme, width=400, touch=touch)
    assert shown.python("y = x + 1; y") == [1, 2]
    assert shown.root.bounding_box()["width"] <= 400
    assert shown.page.evaluate("navigator.maxTouchPoints > 0") == touch
    marks = "document.documentElement.dataset.theme ?? document.body.dataset.jpThemeName"
    assert theme in shown.page.evaluate(marks).lower()
