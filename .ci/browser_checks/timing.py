"""How long the page takes to answer."""

import statistics
import time
from pathlib import Path

from .page import Page
from .shell import Shell

# From an event to the frame after the next profile is decoded.
TIMER = """
window.times = [];
document.querySelector(arguments[0]).addEventListener(arguments[1], ({ timeStamp }) =>
  document.getElementById("profile").addEventListener("load", () =>
    requestAnimationFrame(() => times.push(performance.now() - timeStamp)), { once: true }));
"""


def report_times(page: Page, what: str) -> None:
    times = page.script("return times.splice(0)")
    print(f"{what}: median {statistics.median(times):.0f} ms, longest {max(times):.0f} ms")


def time_answers(page: Page, shell: Shell, large: Path | None) -> None:
    page.show_matrix()
    page.script(TIMER, "#matrix", "click")
    for generator in ["ul:30,5,18", "ul:30,5,17"]:
        page.load(generator)
        for _ in range(20):
            page.toggle(0, 18)
            # Asking at once would take processor time from the page.
            time.sleep(0.4)
            page.proportion()
        report_times(page, f"from a click to the profile of {generator}")
    page.script(TIMER, "#file", "change")
    large = large or shell.named_web(250)
    for _ in range(5):
        page.load("chain:3")
        page.drop(large)
        time.sleep(1.5)
        page.proportion(large.stem)
    report_times(page, f"from opening {large.name} to its first picture")
