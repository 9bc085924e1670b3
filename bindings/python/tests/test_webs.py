"""Objects are read as their files would be."""

import os
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import webstab
from webstab import Web


def test_every_kind_of_object_gives_the_same_links(pond, masses):
    links = list(pond.itertuples(index=False, name=None))
    graph = nx.DiGraph(links)
    square = nx.to_pandas_adjacency(graph)
    crossed = pd.crosstab(pond["prey"], pond["predator"])
    sources = [
        links,
        np.array(links),
        pd.DataFrame(links),
        pond[["predator", "prey"]],
        pond.iloc[::-1],
        pond.astype("category"),
        pond.assign(count=2).set_index(["prey", "predator"]),
        graph,
        nx.MultiDiGraph(links * 2),
        nx.to_pandas_edgelist(graph),
        square,
        square > 0,
        square.replace(0, np.nan),
        square.iloc[::-1],
        square.reset_index(),
        crossed,
        crossed.T,
    ]
    for source in sources:
        assert sorted(Web(source).links) == sorted(links), source
    assert sorted(Web(square.to_numpy(), names=square.index).links) == sorted(links)
    assert Web([(0, 1), (1, 2), (2, 3)]).links == [("0", "1"), ("1", "2"), ("2", "3")]
    assert sorted(Web(square.T, flip=True).links) == sorted(links)
    assert os.listdir() == []


@pytest.mark.parametrize("count", [2, 3, 7])
def test_a_bare_matrix_has_its_prey_in_rows_and_counts_from_0(count):
    chain = np.eye(count, k=1)
    for source in [chain, chain.astype(bool), chain.astype(int).tolist(), pd.DataFrame(chain), 1.234 * chain]:
        web = Web(source)
        assert web.species == [str(species) for species in range(count)]
        assert np.array_equal(web.matrix(), chain > 0)


def test_masses_and_weights_arrive_exactly(pond, masses, command):
    pond["weight"] = np.arange(1, 9) / 7
    table = pd.DataFrame({"name": list(masses), "mass": list(masses.values())})
    pond.to_csv("pond.csv", index=False)
    table.to_csv("masses.csv", index=False)
    expected = command("eigen pond.csv --species masses.csv --weights")["jacobian"]
    for species in [table, table.set_index("name"), table.set_index("name")["mass"], table.to_dict("list"), masses]:
        assert webstab.eigen(pond, species=species, weights=True)["jacobian"] == expected
    graph = nx.from_pandas_edgelist(pond, "prey", "predator", "weight", nx.DiGraph)
    nx.set_node_attributes(graph, masses, "mass")
    for web in [Web(graph, weights=True), Web("pond.csv", species="masses.csv", weights=True)]:
        assert webstab.eigen(web)["jacobian"] == expected


def test_odd_names_arrive_intact():
    odd = ['algæ "sp." 1', "l'écrevisse, jeune", "=鱼; <b>", "007"]
    links = list(pairwise(odd))
    for source in [links, nx.DiGraph(links), pd.DataFrame(np.eye(4, k=1), odd, odd)]:
        point = webstab.eigen(source)
        assert point.names == list(point.table("jacobian"))[1:] == odd
    assert "&lt;b&gt;" in Web(links)._repr_svg_()


def test_an_edit_gives_a_new_web_with_the_commands_numbers(command):
    lake = Web("example:lake")
    prey, predator = next(link for link in lake.links if link[1] == "perch")
    edited = lake.remove_species("pike").remove_link(prey, predator).add_link(prey, predator)
    assert "pike" in lake.species
    assert sorted(edited.links) == sorted(link for link in lake.links if "pike" not in link)
    expected = command("eigen example:lake --remove-species pike")["jacobian"]
    assert webstab.eigen(lake.remove_species("pike"))["jacobian"] == expected
    assert Web("chain:4").remove_link(1, 2).species == ["0", "1"]


def test_a_web_with_flows_is_saved_whole():
    bay = Web("example:bay", name="The bay")
    bay.save("bay.json")
    assert Web("bay.json") == bay != Web("example:lake")
    assert repr(bay).startswith("<Web 'The bay': ")
    assert os.listdir() == ["bay.json"]
