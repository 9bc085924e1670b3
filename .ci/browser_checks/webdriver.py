"""As much of WebDriver as the explorer's checks need, for Chromium and Firefox."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import time
import urllib.error
import urllib.request
from base64 import b64decode
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

# WebDriver's codes for keys.
ENTER, ESCAPE, LEFT, UP, RIGHT, DOWN = "\ue007", "\ue00c", "\ue012", "\ue013", "\ue014", "\ue015"
# Both servers are on this machine, so a proxy must not see the requests.
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
PATIENCE_SECONDS = 120
# Each browser's driver, and how it announces its port.
DRIVERS = {
    "chromium": (["chromedriver", "--port=0"], r"successfully on port (\d+)"),
    "firefox": (["geckodriver", "--port=0", "--log=info"], r"Listening on 127\.0\.0\.1:(\d+)"),
}


@contextlib.contextmanager
def started(command: list[str], announcement: str) -> Iterator[str]:
    """Runs a server, and gives what it announces."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            yield next(found[1] for line in process.stdout or [] if (found := re.search(announcement, line)))
        finally:
            process.terminate()


def wait(condition: Callable[[], Any], what: str) -> Any:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.05)
    return value


def capabilities(browser: str, downloads: Path) -> dict[str, Any]:
    if browser == "firefox":
        preferences = {
            "browser.download.folderList": 2,
            "browser.download.dir": str(downloads),
            "browser.download.alwaysOpenPanel": False,
            "pdfjs.disabled": True,
        }
        binary = os.path.realpath(shutil.which("firefox-esr") or shutil.which("firefox") or "firefox")
        return {"moz:firefoxOptions": {"binary": binary, "args": ["-headless"], "prefs": preferences}}
    flags = ["--headless", "--disable-dev-shm-usage", "--disable-background-networking"]
    # Chromium's sandbox does not start as root.
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    options = {"args": flags, "prefs": {"download.default_directory": str(downloads)}}
    return {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "SEVERE"}}


class Window:
    def __init__(self, browser: str, port: str, downloads: Path, screenshots: Path | None) -> None:
        self.browser = browser
        self.screenshots = screenshots
        self.address = f"http://127.0.0.1:{port}/session"
        wanted = {"capabilities": {"alwaysMatch": capabilities(browser, downloads)}}
        self.address += "/" + self.call("", wanted)["sessionId"]

    def call(self, path: str, body: Any = None, method: str | None = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(self.address + path, data, {"Content-Type": "application/json"}, method=method)
        try:
            with DIRECT.open(request, timeout=PATIENCE_SECONDS) as reply:
                return json.load(reply)["value"]
        except urllib.error.HTTPError as error:
            raise AssertionError(f"{path} {body}: {json.load(error)['value']['message']}") from None

    def script(self, code: str, *arguments: Any) -> Any:
        return self.call("/execute/sync", {"script": code, "args": arguments})

    def devtools(self, command: str, **parameters: Any) -> None:
        """In Chromium only."""
        self.call("/goog/cdp/execute", {"cmd": command, "params": parameters})

    def resize(self, width: int, height: int) -> None:
        """The size is that of the page, without the browser's bars."""
        bars = self.script("return [outerWidth - innerWidth, outerHeight - innerHeight]")
        self.call("/window/rect", {"width": width + bars[0], "height": height + bars[1]})
        wait(lambda: self.script("return [innerWidth, innerHeight]") == [width, height], "the size of the window")

    def element(self, selector: str) -> str:
        found: dict[str, str] = self.call("/element", {"using": "css selector", "value": selector})
        return "/element/" + next(iter(found.values()))

    def property(self, selector: str, name: str) -> Any:
        return self.script("return document.querySelector(arguments[0])?.[arguments[1]]", selector, name)

    def text(self, selector: str) -> str:
        return str(self.call(self.element(selector) + "/text"))

    def wait_for(self, selector: str, words: str) -> str:
        wait(lambda: words in self.text(selector), f"{words!r} in {selector}")
        return self.text(selector)

    def number(self, selector: str, key: str = "value") -> float:
        return float(self.call(f"{self.element(selector)}/attribute/data-{key}"))

    def click(self, selector: str) -> None:
        self.call(self.element(selector) + "/click", {})

    def type(self, selector: str, keys: str) -> None:
        self.call(self.element(selector) + "/value", {"text": keys})

    def focus(self) -> str:
        return str(self.script("return document.activeElement.id || document.activeElement.name"))

    def box(self, selector: str) -> dict[str, float]:
        script = "return document.querySelector(arguments[0]).getBoundingClientRect().toJSON()"
        return dict(self.script(script, selector))

    def is_in_view(self, selector: str) -> bool:
        box, (width, height) = self.box(selector), self.script("return [innerWidth, innerHeight]")
        return 0 <= box["top"] < box["bottom"] <= height and 0 <= box["left"] < box["right"] <= width

    def drag(self, selector: str, *places: tuple[float, float], presses: int = 1) -> None:
        """Presses at the first place and lets go at the last; places are shares of the element's size."""
        box = self.box(selector)
        moves = [
            {"type": "pointerMove", "x": round(box["x"] + x * box["width"]), "y": round(box["y"] + y * box["height"])}
            for x, y in places
        ]
        press = [{"type": "pointerDown", "button": 0}, *moves[1:], {"type": "pointerUp", "button": 0}]
        actions = [moves[0], *press * presses]
        self.call("/actions", {"actions": [{"type": "pointer", "id": "mouse", "actions": actions}]})

    def photograph(self, name: str) -> None:
        if self.screenshots:
            (self.screenshots / f"{self.browser}-{name}.png").write_bytes(b64decode(self.call("/screenshot")))

    def script_errors(self) -> list[str]:
        """Firefox's driver keeps no log."""
        entries = self.call("/se/log", {"type": "browser"}) if self.browser == "chromium" else []
        # The network's entries are refused files and cancelled requests, which the checks ask for.
        return [entry["message"] for entry in entries if entry["source"] != "network"]
