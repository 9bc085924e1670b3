#!/usr/bin/env python3
"""Uses `webstab explore` in a browser, and holds the page against the command line."""

import argparse
import contextlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from browser_checks import display, history, jobs, opening, timing
from browser_checks.page import Page
from browser_checks.shell import Shell
from browser_checks.webdriver import DRIVERS, started

CHECKS = {
    "chromium": jobs.CHECKS + history.CHECKS + display.CHECKS + opening.CHECKS,
    "firefox": [
        jobs.edits_links_and_downloads,
        jobs.takes_ecopath_files_together,
        jobs.says_whether_a_change_holds_and_why,
        *history.CHECKS,
        display.answers_lie_in_the_window,
        display.fits_narrow_windows,
        display.keys_leave_marks,
    ],
}


@contextlib.contextmanager
def explorer(shell: Shell, browser: str, screenshots: Path | None) -> Iterator[Page]:
    with (
        started([shell.webstab, "explore", "--token"], r"(http://127\.0\.0\.1:\d+/\S*)") as address,
        started(*DRIVERS[browser]) as port,
    ):
        page = Page(browser, port, shell.folder, screenshots)
        page.url = address
        try:
            yield page
        finally:
            page.photograph("last")
            page.call("", method="DELETE")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("webstab", type=os.path.abspath, help="the path of the command")
    parser.add_argument("--browser", choices=DRIVERS, default="chromium")
    parser.add_argument("--only", default="", metavar="WORD", help="run the checks with this in their names")
    parser.add_argument("--screenshots", type=Path, metavar="FOLDER")
    parser.add_argument("--time", action="store_true", help="measure answers instead of checking the page")
    parser.add_argument("--large", type=Path, metavar="FILE", help="time this web in place of a niche web of 250")
    arguments = parser.parse_args()
    checks = [check for check in CHECKS[arguments.browser] if arguments.only in check.__name__]
    assert checks, "no check has such a name"
    with tempfile.TemporaryDirectory() as name:
        shell = Shell(arguments.webstab, Path(name))
        with explorer(shell, arguments.browser, arguments.screenshots) as page:
            if arguments.time:
                page.start_afresh()
                return timing.time_answers(page, shell, arguments.large and arguments.large.resolve())
            for check in checks:
                print(f"{arguments.browser}: {check.__name__}", flush=True)
                page.start_afresh()
                check(page, shell)
                assert not (errors := page.script_errors()), errors
    print(f"the explorer works in {arguments.browser}")


if __name__ == "__main__":
    main()
