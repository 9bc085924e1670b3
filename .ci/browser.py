#!/usr/bin/env python3
"""Drives `webstab explore` in Chromium: browser.py PATH_TO_WEBSTAB [--screenshots DIR] [--time]."""

import argparse
import contextlib
import json
import os
import re
import statistics
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from base64 import b64decode
from pathlib import Path
from typing import Any

# WebDriver's codes for keys.
ENTER, LEFT, UP, RIGHT, DOWN = "\ue007", "\ue012", "\ue013", "\ue014", "\ue015"
# Both servers are on this machine, so a proxy must not see the requests.
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@contextlib.contextmanager
def started(command: list[str], announcement: str) -> Iterator[str]:
    """Runs a server, and gives what it announces."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield next(found[1] for line in process.stdout if (found := re.search(announcement, line)))
        finally:
            process.terminate()


def wait(condition: Callable[[], Any], what: str) -> Any:
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.02)
    return value


class Page:
    def __init__(self, port: str, downloads: Path) -> None:
        # Chromium's sandbox does not start as root.
        flags = ["--headless", "--window-size=1280,900", "--disable-dev-shm-usage", "--disable-background-networking"]
        options = {"args": flags + ["--no-sandbox"] * (os.geteuid() == 0), "prefs": {"download.default_directory": str(downloads)}}
        self.address = f"http://127.0.0.1:{port}/session"
        self.address += "/" + self.call("", {"capabilities": {"alwaysMatch": {"goog:chromeOptions": options}}})["sessionId"]

    def call(self, path: str, body: Any = None, method: str | None = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        with DIRECT.open(urllib.request.Request(self.address + path, data, method=method), timeout=120) as reply:
            return json.load(reply)["value"]

    def script(self, code: str) -> Any:
        return self.call("/execute/sync", {"script": code, "args": []})

    def element(self, selector: str) -> str:
        return "/element/" + next(iter(self.call("/element", {"using": "css selector", "value": selector}).values()))

    def text(self, selector: str) -> str:
        return self.call(self.element(selector) + "/text")

    def click(self, selector: str) -> None:
        self.call(self.element(selector) + "/click", {})

    def type(self, selector: str, keys: str) -> None:
        self.call(self.element(selector) + "/value", {"text": keys})

    def drag(self, selector: str, *places: tuple[float, float]) -> None:
        """Presses at the first place and lets go at the last; places are shares of the element's size."""
        box = self.script(f"return document.querySelector('{selector}').getBoundingClientRect()")
        moves = [{"type": "pointerMove", "x": round(box["x"] + x * box["width"]), "y": round(box["y"] + y * box["height"])} for x, y in places]
        actions = [moves[0], {"type": "pointerDown", "button": 0}, *moves[1:], {"type": "pointerUp", "button": 0}]
        self.call("/actions", {"actions": [{"type": "pointer", "id": "mouse", "actions": actions}]})

    def proportion(self, web: str) -> float:
        """P, once the page shows this web and has its answer."""
        wait(lambda: web in self.text("#name") and "busy" not in self.call(self.element("#plane") + "/property/className"), web)
        return float(re.search(r"P = ([\d.]+)", self.text("#proportion"))[1])

    def load(self, generator: str) -> float:
        self.call(self.element("#generator") + "/clear", {})
        self.type("#generator", generator + ENTER)
        return self.proportion(generator)

    def toggle(self, prey: int, predator: int, species: int) -> None:
        margin = 0.075
        self.drag("#matrix", tuple(margin + (1 - margin) * (index + 0.5) / species for index in (predator, prey)))


def explore(page: Page, webstab: str, folder: Path, photograph: Callable[[str], None]) -> None:
    assert page.load("ul:30,5,17") == 0
    photograph("unstable")
    page.toggle(0, 18, 30)
    shown = page.proportion("(edited)")
    assert shown > 0.1 and "“18” eats “0”" in page.text("#cell"), shown

    for file in ["study.json", "web.json", "profile.svg", "profile.png"]:
        page.click(f"[data-file='{file}']")
        wait((folder / file).exists, file)
    run = subprocess.run([webstab, "run", "study.json", "--json"], cwd=folder, check=True, stdout=subprocess.PIPE)
    exact = json.loads(run.stdout)["proportion_stable"]
    assert float(page.call(page.element("#proportion") + "/attribute/data-value")) == exact and abs(shown - exact) < 1e-3
    assert (folder / "profile.png").read_bytes().startswith(b"\x89PNG")

    page.click("#undo")
    assert page.proportion("ul:30,5,17: ") == 0
    page.click("#pin")
    page.click("#redo")
    page.drag("#profile", (0.25, 0.8), (0.75, 0.15))
    assert page.proportion("(edited)") == shown and "gained" in page.text("#flips") and page.text("#crossings")
    assert page.script("return document.documentElement.scrollWidth <= innerWidth")
    photograph("edited")

    page.click("#pin")
    page.type("#L", UP)
    page.proportion("ul:30,5,18")
    page.type("#matrix", LEFT * 30 + UP * 30 + RIGHT * 6 + DOWN + " ")
    assert page.proportion("(edited)") != shown and "“6” does not eat “1”" in page.text("#cell")
    page.type("#mortality_share", RIGHT * 30)
    assert page.proportion("(edited)") > shown

    name = "<img id=injected>"
    (folder / "pond.csv").write_text(f"prey,predator\nalga,{name}\n{name},pike\npike,pike\n")
    page.type("#file", str(folder / "pond.csv"))
    page.proportion("3 species")
    assert name in page.text("#leading") and "self-link" in page.text("#notes")
    assert page.script("return !document.getElementById('injected')")
    photograph("file")
    (folder / "empty.csv").write_text("")
    page.type("#file", str(folder / "empty.csv"))
    wait(lambda: "empty" in page.text("#error"), "an error")
    photograph("error")


# From the click to the frame after the new profile is decoded.
TIMER = """
window.times = [];
document.getElementById("matrix").addEventListener("pointerup", ({ timeStamp }) =>
  document.getElementById("profile").addEventListener("load", () =>
    requestAnimationFrame(() => times.push(performance.now() - timeStamp)), { once: true }));
"""


def time_clicks(page: Page) -> None:
    page.script(TIMER)
    for generator in ["ul:30,5,18", "ul:30,5,17"]:
        page.load(generator)
        page.script("times.length = 0")
        for click in range(20):
            page.toggle(0, 18, 30)
            # Asking at once would take processor time from the page.
            time.sleep(0.4)
            wait(lambda: page.script("return times.length") > click, "the profile")
        times = page.script("return times")
        print(f"{generator}: median {statistics.median(times):.0f} ms, longest {max(times):.0f} ms from click to profile")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("webstab", type=os.path.abspath)
    parser.add_argument("--screenshots", type=Path)
    parser.add_argument("--time", action="store_true", help="measure clicks instead of checking the page")
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        started([arguments.webstab, "explore"], r"(http://127\.0\.0\.1:\d+/)") as address,
        started(["chromedriver", "--port=0"], r"successfully on port (\d+)") as port,
    ):
        page = Page(port, Path(folder))

        def photograph(name: str) -> None:
            if arguments.screenshots:
                (arguments.screenshots / f"{name}.png").write_bytes(b64decode(page.call("/screenshot")))

        try:
            page.call("/url", {"url": address})
            page.proportion("species")
            if arguments.time:
                time_clicks(page)
            else:
                explore(page, arguments.webstab, Path(folder), photograph)
                print("the explorer works")
        finally:
            photograph("last")
            page.call("", method="DELETE")


if __name__ == "__main__":
    main()
