"""The numbers are the command's."""

import json
import os
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import webstab

GRID = {"S": (0, 1, 20), "F": (0, 2, 40), "M": (1, 2, 3)}
FLAGS = "-S 0:1:20 -F 0:2:40 -M 1:2:3"
PAIR = ("ul:30,5,17", "ul:30,5,18")
CALLS = [
    (webstab.profile, ["ul:30,5,18"], GRID, FLAGS),
    (webstab.profile, ["example:lake"], {"mortality_share": 0.3, "seed": 5}, "--mortality-share 0.3 --seed 5"),
    (webstab.eigen, ["ul:10,3,5"], {"S": 1 / 3}, f"-S {1 / 3}"),
    (webstab.describe, ["example:bay"], {}, ""),
    (webstab.slice, ["model:competition"], {"set": {"l": 0.2}}, "--set l=0.2"),
    (
        webstab.path,
        ["ul:30,6,9"],
        {"from_": (0, 2), "via": (0.5, 1.2), "to": [1, 0]},
        "--from 0,2 --via 0.5,1.2 --to 1,0",
    ),
    (webstab.enrich, ["example:bay"], {"starts": 20, "holling": 2}, "--starts 20 --holling 2"),
    (
        webstab.enrich,
        ["chain:3"],
        {"S": 0.2, "F": 0.8, "M": 1.2, "mortality_share": 0.3, "capacity": 0.01, "producer": "0"},
        "-S 0.2 -F 0.8 -M 1.2 --mortality-share 0.3 --capacity 0.01 --producer 0",
    ),
    (webstab.keystones, ["ul:6,1,2"], {"removals": "species", **GRID}, f"--removals species {FLAGS}"),
    (webstab.compare, PAIR, GRID, FLAGS),
    (webstab.compare, ["ul:6,1,2"], {"remove_species": 5}, "--remove-species 5"),
    (webstab.links, ["ul:6,1,1", "ul:6,1,2"], {"order": "all", **GRID}, f"--order all {FLAGS}"),
    (webstab.keystones, ["ul:6,1,2"], {"additions": True, **GRID}, f"--additions {FLAGS}"),
    (webstab.impact, ["example:bay"], {"press": "cod", **GRID}, f"--press cod {FLAGS}"),
]


def assert_tables_are_the_files(result, files):
    assert sorted(result.tables) == sorted(file.removesuffix(".csv") for file in files if file.endswith(".csv"))
    for name in result.tables:
        saved = pd.read_csv(f"shell/{name}.csv", dtype=str, keep_default_na=False)
        table = result.table(name)
        assert list(table) == list(saved.columns)
        for heading, column in table.items():
            if column.dtype == object:
                assert [cell or "" for cell in column] == list(saved[heading])
            else:
                np.testing.assert_array_equal(column, [float(cell or "nan") for cell in saved[heading]])


@pytest.mark.parametrize(("verb", "webs", "keywords", "flags"), CALLS)
def test_values_and_tables_are_the_commands_and_no_file_is_written(verb, webs, keywords, flags, command):
    result = verb(*webs, **keywords, no_figures=True)
    assert os.listdir() == []
    expected = command(f"{verb.__name__} {' '.join(webs)} {flags}")
    assert result.to_dict() == expected | {"files": []}
    assert_tables_are_the_files(result, expected["files"])
    assert len(result.to_pandas()) > 1


def test_stable_is_an_array_over_s_f_and_m():
    result = webstab.profile("ul:30,5,18", **GRID)
    assert result.stable.shape == (20, 40, 3)
    assert result.stable.dtype == bool
    assert result.stable.sum() == result.stable_count == 417
    assert result.proportion_stable == 417 / 2400
    assert not result.inferred.any()
    for place in [(3, 25, 2), (19, 3, 1), (3, 25, 0)]:
        point = {key: values[index] for (key, values), index in zip(result.axes.items(), place, strict=True)}
        assert result.stable[place] == (webstab.eigen("ul:30,5,18", **point).verdict == "stable")
    assert "417 of 2400" in repr(result)


def test_a_swept_share_is_another_dimension_and_an_even_array_is_an_axis():
    result = webstab.profile("chain:4", S=np.linspace(0, 1, 5), F="0:2:7", M=2, mortality_share=(0, 0.5, 3))
    assert result.stable.shape == (5, 7, 1, 3)
    assert list(result.axes) == ["S", "F", "M", "mortality_share"]


def test_the_eigenvalues_are_those_of_the_jacobian():
    point = webstab.eigen("ul:10,3,5")
    np.testing.assert_allclose(np.poly(point.eigenvalues), np.poly(point.jacobian), atol=1e-12)
    assert point.eigenvalues[0].real == point.largest_real_part


def test_gains_and_losses_are_those_of_the_arrays():
    comparison = webstab.compare(*PAIR, **GRID)
    assert (comparison.stable_b & ~comparison.stable_a).sum() == comparison.gained > 0


def test_keystones_and_impacts_have_one_tidy_table(pond):
    edits = webstab.keystones(pond, mortality_share=0.3, **GRID).to_pandas()
    assert edits["edit"].value_counts().to_dict() == {"remove_link": 8, "remove_species": 6}
    assert list(edits[edits["collapsed"]]["name"].dropna()) == ["algae"]
    impact = webstab.impact("example:bay", press="cod", **GRID)
    pairs = impact.to_pandas().set_index(["pushed", "affected"])["impact"]
    assert all(pairs["cod", effect["name"]] == effect["impact"] for effect in impact.effects)


def test_an_ensemble_runs_in_memory_or_in_a_folder(command):
    study = {"command": "ensemble", "pool": "beaufort", "sizes": "5:6", "webs": 3}
    result = webstab.run(study, seed=7)
    assert os.listdir() == []
    expected = command("ensemble beaufort --sizes 5:6 --webs 3 --seed 7")
    assert result.to_dict() == expected | {"files": []}
    assert_tables_are_the_files(result, expected["files"])
    for again in [Path("shell/result.json"), result, json.dumps(result.study)]:
        assert webstab.run(again, out="again").to_pandas().equals(result.to_pandas())
        assert Path("again/webs.csv").read_bytes() == Path("shell/webs.csv").read_bytes()


def test_a_batch_names_tables_and_figures_by_part(pond):
    parts = {"pond": {"web": pond}, "chain": {"web": webstab.Web("chain:3"), "M": 2}}
    result = webstab.run({"command": "batch", "shared": {"command": "profile", **GRID}, "parts": parts})
    assert result.figures == result.tables == ["pond/profile", "chain/profile"]
    assert result.table("chain/profile")["stable"].sum() == result.parts["chain"]["stable"]
    assert isinstance(webstab.run({"command": "profile", **GRID}), webstab.Profile)


def test_a_result_survives_pickle():
    result = webstab.profile("chain:4", **GRID)
    copy = pickle.loads(pickle.dumps(result))
    assert np.array_equal(copy.stable, result.stable)
    assert copy.figure().svg() == result.figure().svg()


def test_a_spread_says_whether_a_change_holds_and_a_result_repeats():
    pair = ("ul:30,5,17", "ul:30,5,18")
    unasked = webstab.compare(*pair, S=(0, 1, 10), F=(0, 2, 20))
    assert unasked.spread[0]["holds"] is False and webstab.run(unasked).spread == unasked.spread
    swept = webstab.compare(*pair, S=(0, 1, 10), F=(0, 2, 20), weight_spread=(0, 0.4, 3), draws=4)
    assert [level["weight_spread"] for level in swept.spread] == [0, 0.2, 0.4]
    assert swept.figures[0] == "spread" and len(swept.table("draws")["value"]) == 3 * 3 * 4


def test_many_webs_keep_their_own_labels_and_options():
    chain = np.eye(3, k=1)
    flipped = webstab.Web(chain.T, flip=True, name="flipped")
    result = webstab.compare("chain:3", flipped, chain, label=["one", "two", "three"], **GRID)
    table = result.to_pandas()
    assert list(table["name"]) == ["one", "two", "three"]
    assert table["stable_volume"][1] == table["stable_volume"][2] == result.webs[1]["stable_volume"] > 0
    named = webstab.compare(webs={1984: flipped, "own": {"web": chain.T, "flip": True}}, **GRID)
    assert [row["name"] for row in named.webs] == ["1984", "own"]
    assert named.webs[0]["self_regulation"] == named.webs[1]["self_regulation"]
    assert webstab.run(named).webs == named.webs


def test_a_web_is_held_against_both_kinds_of_null_web():
    result = webstab.compare("example:lake", null=True, nulls=40, mortality_share=0.3)
    assert list(result.to_pandas()["kind"]) == [entry["kind"] for entry in result.nulls] == ["ordered", "free"]
    assert len(result.to_pandas("null_webs")) == 80


def test_the_table_of_a_batch_has_all_its_parts():
    parts = {
        "short": {"command": "profile", "web": "chain:2", **GRID},
        "long": {"command": "profile", "web": "chain:4", **GRID},
        "edits": {"command": "keystones", "web": "chain:3", **GRID},
    }
    table = webstab.run({"command": "batch", "parts": parts}).to_pandas()
    long = webstab.profile("chain:4", **GRID).to_pandas()
    assert table["part"].value_counts().to_dict() == {"short": len(long), "long": len(long), "edits": 5}
    assert list(table[table["part"] == "long"]["stable"]) == list(long["stable"])
