"""The promises that all the live figures share, with all of them on one page."""

import numpy as np
from playwright.sync_api import expect

import kurawidgets as kw

from .gestures import FRAMES_ASKED_FOR, NOT_CERTIFIED, slider, swipe, within

EVERY = """
    import ipywidgets
    ipywidgets.VBox([getattr(kw.widgets, name)() for name in kw.widgets.__all__])
"""
#: For each figure: what a finger drags, how many pixels right and down, and the verdict after it.
SWIPES = {
    "AdmittedStarts": ('[aria-label$="oscillator 6"] .kw-disc', (-130, 20), "none of the five"),
    "BasinMap": (".kw-canvas [role=slider]", (65, 65), "Locks."),
    "CommonNeighbour": (".kw-canvas [role=slider]", (40, 90), "Beside the laggard"),
    "DesignGame": (".kw-tag >> nth=2", (0, 30), "3 and 4 are 0.5 short"),
    "Explorer": ('[aria-label$="oscillator 4"] .kw-disc', (-80, -20), "this start spans"),
    "GraphEditor": (".kw-controls .kw-range >> nth=0", (-30, 0), "Not certified."),
    "InvariantSet": (".kw-controls .kw-range >> nth=0", (-30, 0), "Not invariant."),
    "PairDemands": (".kw-controls .kw-range >> nth=0", (30, 0), "Certified."),
    "PhaseCircle": (".kw-slider .kw-range >> nth=0", (50, 0), "Locked."),
    "ThresholdGap": (".kw-slider .kw-range >> nth=0", (-70, 0), "Proved not to lock."),
    "TwoOscillators": (".kw-controls .kw-range >> nth=0", (-30, 0), "Drifting."),
}
CUT_SHORT = """root =>
  [root, ...root.querySelectorAll('.kw-note, .kw-criterion > strong, [role=status]')]
  .filter(box => box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight + 1)
  .map(box => box.textContent)"""
RECORD_MESSAGES = """() => {
  const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
  window.sent = [];
  kernel.anyMessage.connect((_, {direction, msg: {content: {data}}}) => {
    if (direction === 'send' && data) sent.push(data.content?.method ?? data.method);
  });
}"""


def test_a_finger_changes_each_verdict_on_a_phone(show):
    _, page = show(EVERY, width=400, touch=True, reduced_motion=True)
    roots = page.locator(".kw-widget[data-solver]")
    expect(roots).to_have_count(len(SWIPES))
    for name, root in zip(kw.widgets.__all__, roots.all(), strict=True):
        selector, step, words = SWIPES[name]
        status, target = root.get_by_role("status"), root.locator(selector)
        expect(status).not_to_contain_text("Working")
        expect(status).not_to_contain_text(words)
        root.evaluate("root => root.scrollIntoView({block: 'center'})")
        height, start = root.bounding_box()["height"], within(target)
        swipe(page, start, start + np.array(step))
        expect(status, name).to_contain_text(words)
        assert root.bounding_box()["height"] == height, name
        assert root.evaluate(CUT_SHORT) == [], name


def test_they_play_only_on_screen_and_not_under_reduced_motion(show_static):
    _, page = show_static(EVERY)
    playing = page.get_by_role("button", name="Pause")
    expect(playing).to_have_count(6)
    assert page.evaluate(FRAMES_ASKED_FOR) > 0
    for padding, motion in [("300vh", "no-preference"), ("0", "reduce")]:
        page.emulate_media(reduced_motion=motion)
        page.evaluate("padding => document.body.style.paddingTop = padding", padding)
        page.evaluate(FRAMES_ASKED_FOR)
        assert page.evaluate(FRAMES_ASKED_FOR) == 0
    expect(playing).to_have_count(0)


def test_the_questions_reach_the_kernel_before_the_edit(show_kernel):
    root, page = show_kernel("kw.Explorer()", reduced_motion=True)
    status = root.get_by_role("status")
    expect(root).to_contain_text("this run locks")
    page.evaluate(RECORD_MESSAGES)
    slider(root, "Coupling K").press("ArrowLeft")
    expect(status).to_have_text(NOT_CERTIFIED)
    page.wait_for_function("sent.length >= 3")
    assert page.evaluate("sent") == ["certify", "update", "simulate"]
