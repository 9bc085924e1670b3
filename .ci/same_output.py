#!/usr/bin/env python3
"""Holds two builds of the command against each other: `.ci/same_output.py OLD NEW [WORD]`.

Each runs a small study of every command, or those whose line holds WORD. Tables and SVG figures must be equal to the
byte, results equal as JSON, and the new build must accept every flag of the old one. For a change that must not move a
result, such as a tidying of the code.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
GRID = "-S 0:1:6 -F 0:2:12 -M 1:2:3"
POND = "pond.csv --species pond-masses.csv --mortality-share 0.3"
LAKE = "diet.csv --ecopath groups.csv"
STUDIES = [
    f"profile {POND} {GRID} --width 85 --palette gray --title Pond --pdf",
    "profile ul:30,5,17 -M 1.5 --search boundary --volume-error 0.01",
    f"profile niche:12,0.2 --seed 3 --index 2 --view volume {GRID} --size-span 2 --engine reference",
    "profile model:predator-prey --set share=0.1:0.9:5 --rising-f --no-title",
    "profile ul:70,5,9 -S 0:1:5 --draw mortality-share,S -F 1.1",
    f"eigen {LAKE} -S -0.5 --remove-link weed roach --add-link snail pike --starved produce",
    f"describe {LAKE} --layout rank",
    "describe pond.csv --flip --drop pike --format edgelist --delimiter , --prey-column 1 --predator-column 2",
    "convert pond.csv out/web.graphml --remove-species pike",
    "slice ul:4,1,2 -M 2 -S 0:1:15 -F 0:2:15 --color pattern --curves all",
    f"path {POND} --holling 2",
    "path ul:6,1,2 --from 0,2,1 --via 0.2,1,1.5 --via 0.5,0.6,2 --to 1,0,2",
    f"compare ul:5,1,1 ul:6,1,2 {GRID} --same-turnover",
    f"compare {POND} --remove-species perch -M 1:2:5",
    "compare two-chains.csv --remove-species grass",
    f"links ul:5,1,1 ul:5,1,2 {GRID} --order all",
    f"links {LAKE} --remove-species snail --measure volume {GRID}",
    f"keystones {POND} {GRID} --additions --at 0.1,1.5,2",
    f"keystones {LAKE} --only roach",
    f"impact {LAKE} {GRID} --press roach",
    f"sheet ul:6,2 ul:5,1,2 {GRID}",
    "ensemble beaufort --model base,full --sizes 4:8:2 --webs 3 --exclude 'Polar bear'",
    "ensemble niche --sizes 6,8 --webs 2 --connectance 0.2:0.3:2 --random 50 --range F=0.5:1.5",
    "ensemble atlas --sizes 5:8",
    "ensemble omnivory --sizes 3:5",
    "ensemble beaufort --background 0.001,0.01 --webs 3 --sizes 6",
    "ensemble beaufort --background --webs 2 --sizes 5",
    "ensemble beaufort --sizes 4 --webs 4 --shard 1/2",
    "random ul:6,1,2 --draws 2000 --range M=2 --range switching=1:2",
    "pool beaufort --model habitats --beside base,traits --webs 3",
    "fixed-points competition",
    "fixed-points logistic --set H=0.25 --set c=0.5",
    "branch logistic --vary K=1:2.5 --set A=1 --set D=0.5 --each H=0.449,0.585 --eigenvalues",
    "branch outbreak --folds k=1:30 --cycles",
    "survey --type 2 --productions logistic,bellows_eq:6 -c 0,0.5 --grid 20,30 --along 0.5 --points",
    "survey --type 1 --vary-p --grid 15,15",
    "simulate predator-prey --set h=0.25 --time 50 --samples 100 --start 1,1",
    f"simulate {POND} --kick -0.2",
    "press --sizes 8:10:2 --connectance 0.2 --webs 2",
    "press pond.csv --webs 3",
    "assemble --webs 2 --constant species=12",
    "robustness beaufort:12",
    "persistence --preset fitted --webs 1 --constant time=200",
    "life-stages --preset paper --webs 1",
    "predict --webs 5 --species 8 --connectance 0.2",
    "run studies.json",
    "reproduce fig-2-02",
]
BATCH = {
    "command": "batch",
    "shared": {"seed": 2},
    "parts": {
        "a": {"command": "holling"},
        "b": {"command": "productions"},
        "c": {"command": "productions", "allee": [0.5]},
        "d": {"command": "links", "a": "chain:4", "b": "ul:4,1,2", "S": "0:1:4", "F": "0:2:8"},
        "e": {"command": "life-stages", "webs": 1, "equations": 1},
    },
}


def outputs(program: Path, line: str) -> dict[str, object]:
    """What a run left, by file. A PNG or PDF is made from the SVG, so only its presence counts."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(PROJECT / "tests/data/findings", Path(scratch) / "run"))
        (folder / "studies.json").write_text(json.dumps(BATCH))
        (folder / "out").mkdir()
        arguments = [str(program), *shlex.split(line), "--out", "out"]
        done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, check=False)
        found: dict[str, object] = {"the error": done.stderr if done.returncode else ""}
        found["the lines printed"] = sorted(done.stdout.splitlines())
        for file in sorted(path for path in (folder / "out").rglob("*") if path.is_file() and path.name != ".lock"):
            contents = None if file.suffix in (".png", ".pdf") else file.read_text()
            found[str(file.relative_to(folder))] = json.loads(contents or "") if file.suffix == ".json" else contents
        return found


def flags(program: Path) -> set[tuple[str, str]]:
    """Each command with each of its flags, from the script for completions."""
    script = subprocess.run([program, "completions", "fish"], capture_output=True, text=True, check=True).stdout
    lines = re.findall(r'using_subcommand ([\w-]+)" (.*?) -d ', script)
    return {(command, flag) for command, words in lines for flag in re.findall(r"-[ls] (\S+)", words)}


def differing_keys(old: object, new: object, place: str) -> list[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        keys = sorted(old.keys() | new.keys())
        return [at for key in keys for at in differing_keys(old.get(key, ...), new.get(key, ...), f"{place}/{key}")]
    return [] if old == new else [place]


def main(old: Path, new: Path, word: str) -> int:
    faults = [f"{command} has lost {flag}" for command, flag in sorted(flags(old) - flags(new))]
    for line in (line for line in STUDIES if word in line):
        before, after = outputs(old, line), outputs(new, line)
        faults += [f"{line}: {place} differs" for place in differing_keys(before, after, "")]
        faults += [f"{line}: {run['the error']}" for run in (before, after) if run["the error"]]
    print("\n".join(faults) or "all outputs are the same")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), "".join(sys.argv[3:])))
