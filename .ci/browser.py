#!/usr/bin/env python3
"""Uses `webstab explore` in Chromium, and holds the page against the command line."""

import argparse
import itertools
import json
import os
import shlex
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from webdriver import DOWN, ENTER, LEFT, RIGHT, UP, Page, explorer, wait

FLOWS = Path(__file__).resolve().parent.parent / "tests/data/flows"
KINDS = ["O'Neill's", "lesser", "greater", "spotted", "crested", "pale", "dusky", "banded", "slender", "Müller's"]
GROUPS = ["alga", "snail", "mayfly", "shrimp", "worm", "goby", "loach", "perch", "grebe", "otter"]


class Shell:
    def __init__(self, webstab: str, folder: Path) -> None:
        self.webstab = webstab
        self.folder = folder

    def json(self, line: str) -> Any:
        """Runs a line that starts with `webstab` in a real shell, so that its quoting is checked too."""
        whole = f"{shlex.quote(self.webstab)} {line.removeprefix('webstab ')} --json"
        run = subprocess.run(whole, shell=True, cwd=self.folder, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr
        return json.loads(run.stdout)

    def named_web(self, species: int) -> Path:
        """An edge list of a niche web, with invented names."""
        self.json(f"webstab convert niche:{species},0.06 --seed 3 niche-{species}.json")
        web = json.loads((self.folder / f"niche-{species}.json").read_text())
        made_up = itertools.product(["", "northern ", "southern "], GROUPS, KINDS)
        pairs = zip(web["species"], made_up, strict=False)
        names = {own["name"]: f"{region}{kind} {group}" for own, (region, group, kind) in pairs}
        path = self.folder / f"river of {species}.csv"
        path.write_text(
            "prey,predator\n" + "".join(f"{names[x['prey']]},{names[x['predator']]}\n" for x in web["links"])
        )
        return path


def opens_on_something(page: Page) -> None:
    assert page.proportion() > 0
    for card in ["#web", "#stability"]:
        box = page.box(card)
        assert box["width"] > 500 and box["height"] > 500 and box["bottom"] < 800, box
    page.photograph("start")
    for example in range(2, 7):
        value = page.call(page.element(f"#examples :nth-child({example})") + "/property/value")
        page.click(f"#examples :nth-child({example})")
        wait(lambda: value in page.text("#command"), value)  # noqa: B023 (it is called at once)
        assert page.proportion() > 0, value


def removes_a_species_by_name(page: Page, shell: Shell) -> None:
    page.click("#examples [value='example:lake']")
    page.proportion("lake")
    page.drop(shell.named_web(100))
    assert page.proportion("river of 100") == 0 and page.text("#explanation")
    page.photograph("unstable")
    page.click("#remedies button")
    before = page.proportion()
    assert before > 0

    name = "O'Neill's goby"
    page.type("#search", "neill's gob" + ENTER)
    assert page.text("#chosen") == name
    page.click("#remove-species")
    after = page.proportion(name)
    page.call("/refresh", {})
    assert page.proportion(name) == after != before and name in page.text("#edits")
    page.photograph("removed")

    compared = shell.json(page.text("#command").splitlines()[0])
    assert [compared["proportion_stable_a"], compared["proportion_stable_b"]] == [before, after]
    change = [page.number("#change"), page.number("#change", "error")]
    assert change == [compared["stable_volume_change"], compared["stable_volume_change_error"]]
    page.click("#edits button")
    assert page.proportion() == before and not page.text("#edits")


def edits_links_and_downloads(page: Page, shell: Shell) -> None:
    page.click("#examples [value='ul:30,5,18']")
    page.proportion("ul:30,5,18")
    assert page.load("ul:30,5,17") == 0
    page.click("#show-matrix")
    page.click("#sort [value=file]")
    page.toggle(0, 18)
    shown = page.proportion("with")
    assert shown > 0.1 and "“18” now eats “0”" in page.text("#cell"), shown

    page.click("#offer-downloads")
    for file in ["study.json", "web.json", "profile.svg", "profile.png", "profile.pdf"]:
        page.click(f"[data-file='{file}']")
        wait((shell.folder / file).exists, file)
    page.click("#offer-downloads")
    assert shell.json("webstab run study.json")["parts"]["profile"]["proportion_stable"] == shown
    assert 'width="85mm"' in (shell.folder / "profile.svg").read_text()
    assert (shell.folder / "profile.png").read_bytes().startswith(b"\x89PNG")
    assert (shell.folder / "profile.pdf").read_bytes().startswith(b"%PDF")

    page.click("#undo")
    assert page.proportion() == 0
    page.click("#redo")
    page.drag("#profile", (0.25, 0.8), (0.75, 0.15))
    page.click("#curves")
    assert page.proportion() == shown and "gained" in page.text("#flips") and page.text("#crossings")
    lines = page.text("#command").splitlines()
    assert [shell.json(line)["study"]["command"] for line in lines] == ["compare", "eigen", "path", "slice"]
    assert page.script("return document.documentElement.scrollWidth <= innerWidth")
    page.photograph("edited")
    page.click("#curves")
    page.click("#clear-path")


def works_by_keyboard(page: Page) -> None:
    page.type("#L", UP)
    unedited = page.proportion("ul:30,5,18")
    page.type("#matrix-box", LEFT * 30 + UP * 30 + RIGHT * 6 + DOWN + " ")
    edited = page.proportion("without")
    assert edited != unedited and "“6” no longer eats “1”" in page.text("#cell")
    page.type("#mortality_share", RIGHT * 30)
    assert page.proportion() > edited


def takes_ecopath_files_together(page: Page, shell: Shell) -> None:
    for name in ["basic.csv", "diet.csv"]:
        (shell.folder / name).write_bytes((FLOWS / name).read_bytes())
    page.drop(shell.folder / "basic.csv", shell.folder / "diet.csv")
    shown = page.proportion("diet")
    assert shown == shell.json(page.text("#command").splitlines()[0])["proportion_stable"] > 0
    page.click("#show-drawing")
    page.type("#drawing", UP * 2)
    page.click("#show-impact")
    wait(lambda: "%" in page.text("#effects"), "the impacts")
    page.photograph("flows")


def shows_names_as_text_and_offers_what_a_note_names(page: Page, shell: Shell) -> None:
    folder = shell.folder
    name = "<img id=injected>"
    (folder / "pond.csv").write_text(f"prey,predator\nalga,{name}\n{name},pike\npike,pike\nmoss,mite\n")
    page.drop(folder / "pond.csv")
    page.proportion("pond")
    assert "5 species" in page.text("#size") and "self-link" in page.text("#notes")
    page.click("#notes [name=largest_component]")
    wait(lambda: "3 species" in page.text("#size"), "the largest component")
    without_cannibals = page.proportion()
    page.click("#notes [name=keep_self_links]")
    assert (
        page.proportion() == shell.json(page.text("#command").splitlines()[0])["proportion_stable"] != without_cannibals
    )
    page.type("#search", "<img" + ENTER)
    assert page.text("#chosen") == name and name in page.text("#leading")
    assert page.script("return !document.getElementById('injected')")
    (folder / "empty.csv").write_text("")
    page.drop(folder / "empty.csv")
    wait(lambda: "empty" in page.text("#error"), "an error")
    page.photograph("error")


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
    page.click("#show-matrix")
    page.click("#sort [value=file]")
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("webstab", type=os.path.abspath, help="the path of the command")
    parser.add_argument("--screenshots", type=Path, metavar="FOLDER")
    parser.add_argument("--time", action="store_true", help="measure answers instead of checking the page")
    parser.add_argument("--large", type=Path, metavar="FILE", help="time this web in place of a niche web of 250")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        shell = Shell(arguments.webstab, Path(name))
        with explorer([shell.webstab, "explore", "--token"], shell.folder, arguments.screenshots) as page:
            if arguments.time:
                return time_answers(page, shell, arguments.large and arguments.large.resolve())
            opens_on_something(page)
            removes_a_species_by_name(page, shell)
            edits_links_and_downloads(page, shell)
            works_by_keyboard(page)
            takes_ecopath_files_together(page, shell)
            shows_names_as_text_and_offers_what_a_note_names(page, shell)
            assert not (errors := page.script_errors()), errors
    print("the explorer works")


if __name__ == "__main__":
    main()
