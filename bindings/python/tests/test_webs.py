"""Objects are read as their files would be."""

import io
import os
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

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
        pond.set_index(["prey", "predator"], drop=False),
        pond.set_index("prey", drop=False),
        np.array(links, dtype=np.dtypes.StringDType()),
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


def test_a_sparse_matrix_of_any_layout_is_read():
    chain = np.eye(4, k=1)
    for kind in [sparse.dok_array, sparse.dok_matrix, sparse.coo_array, sparse.lil_array]:
        assert np.array_equal(Web(kind(chain)).matrix(), chain > 0)


def test_numbered_labels_are_kept():
    frame = pd.read_csv(io.StringIO(",3,4,5\n1,1,0,0\n2,1,1,0\n3,0,1,0\n4,0,0,1\n"), index_col=0)
    assert Web(frame).links == [("1", "3"), ("2", "3"), ("2", "4"), ("3", "4"), ("4", "5")]


def test_masses_reach_their_species_whatever_the_index():
    links, masses = [(1, 2), (2, 3), (3, 4), (1, 3)], {4: 2000.0, 2: 1.0, 1: 0.001, 3: 50.0}
    expected = webstab.eigen(links, species=masses)["jacobian"]
    assert expected != webstab.eigen(links)["jacobian"]
    table = pd.DataFrame({"id": list(masses), "guild": list("abab"), "mass": list(masses.values())})
    for species in [
        table,
        table.set_index("id", drop=False),
        table.set_index(["guild", "id"]),
        table.set_index(["id", "guild"], drop=False),
        table.set_index(["guild", "id"])["mass"],
        pd.DataFrame({"mass": masses}),
        pd.Series(masses),
    ]:
        assert webstab.eigen(links, species=species)["jacobian"] == expected, species


def test_a_node_is_known_by_its_key_unless_another_attribute_is_chosen():
    graph = nx.DiGraph([("alga", "snail"), ("snail", "pike")])
    nx.set_node_attributes(graph, {"alga": "A", "snail": "S", "pike": "P"}, "label")
    assert Web(graph).species == ["alga", "snail", "pike"]
    assert Web(graph, name_column="label").species == ["A", "S", "P"]
