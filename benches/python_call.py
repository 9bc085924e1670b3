#!/usr/bin/env python3
"""Times the installed Python package beside the library's own calls, in turns: python_call.py [WEB_FILE...].

Run it from the top of the source. The package's time includes taking the main number out of its result.
"""

import subprocess
import sys
import time
import warnings
from collections.abc import Callable

import webstab

SECONDS_FOR_EACH = 8
FEWEST_TURNS = 5
GENERATED = "ul:30,5,18"


def call(verb: str, web: str) -> Callable[[], object]:
    share = None if web == GENERATED else 0.3
    calls: dict[str, Callable[[], object]] = {
        "profile": lambda: webstab.profile(web, mortality_share=share).stable,
        "eigen": lambda: webstab.eigen(web, mortality_share=share).verdict,
        "slice": lambda: webstab.slice(web).special_points,
        "path": lambda: webstab.path(web, mortality_share=share).crossings,
        "compare": lambda: webstab.compare(web, remove_species=29).gained,
        "links": lambda: webstab.links(web, "ul:30,5,17").critical_links,
        "keystones": lambda: webstab.keystones(web).links,
        "impact": lambda: webstab.impact(web).impact,
    }
    return calls[verb]


def race(verb: str, web: str, peer: "subprocess.Popen[str]") -> None:
    assert peer.stdin is not None and peer.stdout is not None
    library: list[float] = []
    package: list[float] = []
    work = call(verb, web)
    while len(package) < FEWEST_TURNS or sum(library + package) < SECONDS_FOR_EACH:
        print(verb, web, file=peer.stdin, flush=True)
        library.append(float(peer.stdout.readline()))
        start = time.perf_counter()
        work()
        package.append(time.perf_counter() - start)
    best, own = min(package), min(library)
    print(f"{verb} {web}: Python {1e3 * best:.2f} ms, library {1e3 * own:.2f} ms; ratio {best / own:.2f}", flush=True)


def main() -> None:
    warnings.simplefilter("ignore", webstab.NoteWarning)
    command = ["cargo", "bench", "--quiet", "--bench", "library_call", "--", "--serve"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as peer:
        for verb in ["profile", "eigen", "slice", "path", "compare", "links", "keystones", "impact"]:
            race(verb, GENERATED, peer)
        for web in sys.argv[1:]:
            for verb in ["profile", "eigen", "path"]:
                race(verb, web, peer)


if __name__ == "__main__":
    main()
