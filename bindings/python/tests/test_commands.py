"""Every command as a function, and its results from a folder."""

import inspect
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import webstab

SMALL = {"S": (0, 1, 4), "F": (0, 2, 5), "M": (1, 2, 2)}
NAMES = [("1", "=2"), ("=2", "Total"), ("1", "#4"), ("#4", "Total")]
CALLS = [
    ("profile", [NAMES], SMALL),
    ("profile", ["chain:2"], SMALL | {"view": "volume"}),
    ("compare", [NAMES], SMALL | {"remove_species": "#4", "weight_spread": 0.3, "draws": 2}),
    ("compare", ["chain:2", "chain:3", "chain:4"], SMALL),
    ("links", ["ul:4,1,1", "ul:4,1,2"], SMALL),
    ("keystones", [NAMES], SMALL),
    ("impact", [NAMES], SMALL | {"mortality_share": 0.3}),
    ("describe", [NAMES], {}),
    ("eigen", [NAMES], {}),
    ("slice", ["chain:3"], SMALL | {"M": 2}),
    ("path", ["chain:3"], {}),
    ("enrich", ["chain:3"], {"S": 0.3, "F": 1.2, "M": 1.5}),
    ("enrich", ["chain:3"], {"starts": 4}),
    ("simulate", ["chain:2"], {"S": 0.3, "F": 0.8}),
    ("random", [NAMES], {"draws": 100}),
    ("ensemble", ["niche"], {"sizes": "8:9", "webs": 2}),
    ("sheet", ["ul:6,2"], SMALL),
    ("pool", ["beaufort"], {"webs": 2}),
    ("fixed_points", ["logistic"], {"set": {"H": 0.25, "c": 0.5}}),
    ("branch", ["outbreak"], {}),
    ("press", ["beaufort:8"], {"webs": 2}),
]


def test_each_command_that_computes_is_a_function_with_its_flags_as_keywords(program):
    listed = subprocess.run([program, "--help"], capture_output=True, text=True, check=True).stdout
    tools = {"explore", "convert", "reproduce", "completions", "redraw", "submit", "merge", "figure", "run"}
    commands = set(re.findall(r"^  ([a-z-]+)  ", listed, re.MULTILINE)) - tools
    assert len(commands) > 20
    for command in commands:
        own = subprocess.run([program, command, "--help"], capture_output=True, text=True, check=True).stdout
        flags = set(re.findall(r"^ +(?:-\w, )?--([a-z-]+)", own, re.MULTILINE)) - {"help", "json", "shard"}
        keywords = inspect.signature(getattr(webstab, command.replace("-", "_"))).parameters
        # A flag that is repeated may fill a key in the plural.
        keys = {key.removesuffix("_").replace("_", "-") for key in keywords}
        assert all(flag in keys or f"{flag}s" in keys for flag in flags), command


def cells(column):
    """With their kinds, since 1 equals True. A file does not tell an empty text from a missing number."""
    return [
        (isinstance(cell, bool), cell) if cell == cell and cell not in ("", None) else None for cell in column.tolist()
    ]


@pytest.mark.parametrize(("name", "arguments", "options"), CALLS)
def test_a_saved_result_opens_as_it_was(name, arguments, options):
    made = getattr(webstab, name)(*arguments, out="saved", dpi=30, **options)
    loaded = webstab.load("saved")
    assert type(loaded) is type(made) and loaded.to_dict() == made.to_dict()
    assert sorted(loaded.tables) == sorted(made.tables) and loaded.figures == made.figures
    for table in made.tables:
        own, given = loaded.table(table), made.table(table)
        assert list(own) == list(given)
        for heading in given:
            assert cells(own[heading]) == cells(given[heading]), (table, heading)
    assert "<svg" in loaded.figure().svg() and "a saved result" in repr(loaded)


def test_a_saved_profile_has_its_arrays_and_a_damaged_folder_is_named():
    made = webstab.profile("ul:6,2,3", out="saved", dpi=30, **SMALL)
    assert (webstab.load(Path("saved/result.json")).stable == made.stable).all()
    Path("saved/profile.csv").unlink()
    with pytest.raises(webstab.InputError, match=r"profile\.csv"):
        webstab.load("saved")
    shutil.rmtree("saved")
    with pytest.raises(webstab.InputError, match="cannot be read"):
        webstab.load("saved")


def test_a_list_is_the_values_of_an_axis():
    for values in [[1, 1.5, 2], range(1, 4), [1, 2]]:
        assert list(webstab.profile("chain:3", S=0.5, F=1, M=values).axes["M"]) == list(values)
    with pytest.raises(webstab.InputError, match="evenly spaced"):
        webstab.profile("chain:3", S=[0, 1, 20])


def test_a_web_gives_its_weights_back():
    links = [("alga", "flea", 3.0), ("alga", "roach", 0.5), ("flea", "roach", 2.0)]
    web = webstab.Web(links, weights=True)
    assert web.weights == {(prey, predator): weight for prey, predator, weight in links}
    assert webstab.Web(web.matrix(weights=True), names=web.species, weights=True).weights == web.weights
    assert set(webstab.Web("chain:3").weights.values()) == {1.0}
