"""Results on a matplotlib axis."""

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import webstab

matplotlib.use("agg")

SMALL = {"S": (0, 1, 21), "F": (0, 2, 41), "M": 1.5}


def test_a_profile_is_blue_exactly_at_its_stable_points():
    profile = webstab.profile("ul:6,2,3", **SMALL)
    figure = Figure()
    ax, other = figure.subplots(1, 2)
    assert profile.plot(ax=ax) is ax and not other.has_data() and not ax.images
    assert ax.get_xlim() == (2, 0) and ax.get_ylabel() == "production nonlinearity $S$"
    table = profile.table()
    is_inside = ax.patches[-1].get_path().contains_points(np.column_stack([table["F"], table["S"]]))
    assert 0 < is_inside.sum() == profile.stable_count and (is_inside == table["stable"]).all()
    assert profile.plot(ax=other, rising_f=True, key=False).get_xlim() == (0, 2) and other.get_legend() is None


def test_a_path_has_the_real_parts_of_its_table():
    path = webstab.path("chain:3", M=2)
    drawn = np.concatenate([line.get_ydata() for line in path.plot(Figure().subplots(), panel=1).lines])
    assert np.isin(path.table()["largest_real_part"], drawn).all()
    with pytest.raises(webstab.InputError, match="2 panels"):
        path.plot(Figure().subplots(), panel=2)


@pytest.mark.parametrize(
    ("verb", "options", "words"),
    [
        (webstab.compare, SMALL | {"remove_species": "$x^$", "weight_spread": 0}, "gained"),
        (webstab.slice, SMALL, "Hopf"),
        (webstab.path, {}, "start"),
        (webstab.enrich, {"S": 0.3, "F": 1.2, "M": 1.5}, "roach"),
        (webstab.enrich, {"starts": 8}, "capacity"),
        (webstab.impact, SMALL, "pike"),
    ],
)
def test_each_result_is_drawn_with_its_key_and_a_name_stays_text(verb, options, words):
    web = webstab.Web([("alga", "flea"), ("flea", "roach"), ("roach", "pike"), ("flea", "$x^$"), ("$x^$", "pike")])
    figure = Figure()
    verb(web, mortality_share=0.3, **options).plot(figure.subplots())
    figure.savefig("figure.png", dpi=30)
    assert any(words in text.get_text() for text in figure.findobj(matplotlib.text.Text))


def test_matplotlib_opens_a_png_with_a_long_description():
    webstab.profile("ul:4,1,2", view="volume", S=(0, 1, 3), F=(0, 2, 3), dpi=30, out="o")
    assert matplotlib.image.imread("o/profile.png").shape[2] == 3
    assert "Hopf" in webstab.load("o").figure().svg()
