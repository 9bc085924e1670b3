"""What the page shows is true, whole and in view."""

import re

from .page import Page
from .shell import Shell
from .webdriver import DOWN, ENTER, ESCAPE, RIGHT

CUT_OFF = """return [...document.querySelectorAll(arguments[0])]
  .filter((element) => element.scrollWidth > element.clientWidth + 1).map((element) => element.textContent)"""
OUTSIDE_THEIR_CARDS = """return [...document.querySelectorAll("header, .card")].flatMap((card) =>
  [...card.querySelectorAll("button, input, select, label, output")]
    .filter((control) => control.getBoundingClientRect().right > card.getBoundingClientRect().right)
    .map((control) => control.outerHTML))"""
RECORD_CANVAS_TEXT = """window.written = [];
const { fillText } = CanvasRenderingContext2D.prototype;
CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
  written.push(text);
  fillText.call(this, text, ...place);
};"""


def impacts_are_whole_and_name_their_flows(page: Page, _: Shell) -> None:
    page.example("example:bay", "bay")
    assert page.text("#flows") == "measured flows in use"
    page.type("#drawing", DOWN + RIGHT)
    page.click("#show-impact")
    assert "?" in page.wait_for("#effects", "%") and "measured flows" in page.text("#impact-words")
    assert not page.script(CUT_OFF, "#species, #effects li, #effects span")
    page.photograph("impact")


def answers_lie_in_the_window(page: Page, _: Shell) -> None:
    page.drag("#profile", (0.3, 0.7))
    page.proportion()
    assert page.is_in_view("#verdict") and page.is_in_view("#class")
    page.drag("#profile", (0.3, 0.75), (0.85, 0.15))
    page.proportion()
    assert page.is_in_view("#sentence") and page.is_in_view("#crossings li")
    assert re.search(r"S = 0\.\d+, F = \d\.\d+", page.text("#crossings"))
    page.photograph("path")


def a_refused_option_shows_its_error_and_goes_back(page: Page, shell: Shell) -> None:
    page.drop(shell.copy("findings/pond.csv"))
    page.proportion("pond")
    page.click("#more-options summary")
    for way_out in ["#close-error", "#overlay"]:
        page.click("#options [name=weights]")
        page.wait_for("#error", "weights")
        assert page.is_in_view("#error") and page.property("#options [name=weights]", "checked") is False
        page.photograph("error")
        page.script("document.querySelector(arguments[0]).click()", way_out)
        assert page.property("#error", "hidden")


def edits_show_in_levels_and_in_the_matrix(page: Page, shell: Shell) -> None:
    page.drop(shell.write("line.csv", "prey,predator\nalga,flea\nflea,roach\nalga,snail\nsnail,pike\nroach,pike\n"))
    page.proportion("line")
    page.remove("flea")
    page.choose("pike")
    assert page.text("#facts") == "level 3 (3.5 before the edits)"
    page.choose("roach")
    assert "starved" in page.text("#facts") and page.property("#remove-species", "disabled")
    page.click("#unchoose")
    page.show_matrix()
    page.toggle(2, 4)
    assert "“roach” is starved" in page.text("#cell") and page.edits()[:-1] == ["× flea"]
    page.photograph("starved")


def counts_the_points_that_are_drawn(page: Page, _: Shell) -> None:
    page.remove("pike")
    page.click("#overlay")
    page.proportion()
    drawn, overall = re.findall(r"gained and (\d+) lost", page.text("#flips"))
    # The key has the colour of a loss once, and the figure has it no more often.
    reds = page.script("return decodeURIComponent(profile.src).split('fill=\"#d55e00\"').length - 1")
    assert (drawn, reds) == ("0", 1) and int(overall) > 0 and "Over all values of M" in page.text("#flips")


def fits_narrow_windows(page: Page, _: Shell) -> None:
    page.load("ul:30,5,18")
    page.script(RECORD_CANVAS_TEXT)
    page.show_matrix()
    assert {str(name) for name in range(30)} == set(page.script("return written"))
    page.remove("18")
    for width in [1000, 1050, 1100, 1150]:
        page.resize(width, 800)
        assert not page.script(OUTSIDE_THEIR_CARDS) and not page.script(CUT_OFF, "html, .card, .tools"), width
        page.photograph(f"width-{width}")


def keys_leave_marks(page: Page, _: Shell) -> None:
    page.type("#plane", ENTER + RIGHT * 5)
    assert page.box("#band circle")["width"] > 0
    page.type("#plane", ESCAPE + RIGHT)
    page.proportion()
    assert page.box("#band")["width"] == 0 and page.property("#path", "hidden")
    page.type("#plane", ENTER + RIGHT * 5 + ENTER)
    page.wait_for("#path", "Path")

    page.choose("pike")
    page.type("#unchoose", ENTER)
    assert page.focus() == "drawing"
    page.type("#show-matrix", ENTER)
    page.choose("pike")
    page.type("#unchoose", ESCAPE)
    assert page.focus() == "matrix-box" and page.text("#cell") == "pike"
    page.click("#copy")
    page.wait_for("#copy", "Copied")


CHECKS = [
    impacts_are_whole_and_name_their_flows,
    answers_lie_in_the_window,
    a_refused_option_shows_its_error_and_goes_back,
    edits_show_in_levels_and_in_the_matrix,
    counts_the_points_that_are_drawn,
    fits_narrow_windows,
    keys_leave_marks,
]
