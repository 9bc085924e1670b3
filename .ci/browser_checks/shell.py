"""The command line that the page is held against, in a folder of its own."""

import itertools
import json
import shlex
import subprocess
from pathlib import Path
from typing import Any

DATA = Path(__file__).resolve().parents[2] / "tests/data"
KINDS = ["O'Neill's", "lesser", "greater", "spotted", "crested", "pale", "dusky", "banded", "slender", "Müller's"]
GROUPS = ["alga", "snail", "mayfly", "shrimp", "worm", "goby", "loach", "perch", "grebe", "otter"]


class Shell:
    def __init__(self, webstab: str, folder: Path) -> None:
        self.webstab = webstab
        self.folder = folder

    def run(self, line: str) -> str:
        """Runs a line that starts with `webstab` in a real shell, so that its quoting is checked too."""
        whole = f"{shlex.quote(self.webstab)} {line.removeprefix('webstab ')}"
        run = subprocess.run(whole, shell=True, cwd=self.folder, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr
        return run.stdout

    def json(self, line: str) -> Any:
        return json.loads(self.run(f"{line} --json"))

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
        return path

    def copy(self, source: str, name: str = "") -> Path:
        """A file of the tests' data."""
        return self.write(name or Path(source).name, (DATA / source).read_text())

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
