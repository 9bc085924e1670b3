"""Ordinary jobs, whose numbers are those of the command line."""

from .page import Page
from .shell import Shell
from .webdriver import DOWN, ENTER, LEFT, RIGHT, UP, wait


def opens_on_something(page: Page, _: Shell) -> None:
    assert page.proportion() > 0
    for card in ["#web", "#stability"]:
        box = page.box(card)
        assert box["width"] > 500 and box["height"] > 500 and box["bottom"] < 800, box
    page.photograph("start")
    for example in range(2, 7):
        value = page.property(f"#examples :nth-child({example})", "value")
        page.click(f"#examples :nth-child({example})")
        page.commands(value)
        assert page.proportion() > 0, value


def removes_a_species_by_name(page: Page, shell: Shell) -> None:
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
    page.reload()
    assert page.proportion(name) == after != before and name in page.text("#edits")
    page.photograph("removed")

    compared = shell.json(page.text("#command").splitlines()[0])
    assert [compared["proportion_stable_a"], compared["proportion_stable_b"]] == [before, after]
    change = [page.number("#change"), page.number("#change", "error")]
    assert change == [compared["stable_volume_change"], compared["stable_volume_change_error"]]
    page.click("#edits button")
    assert page.proportion() == before and not page.text("#edits")


def edits_links_and_downloads(page: Page, shell: Shell) -> None:
    assert page.load("ul:30,5,17") == 0
    page.show_matrix()
    page.toggle(0, 18)
    shown = page.proportion("with")
    assert shown > 0.1 and "“18” now eats “0”" in page.text("#cell"), shown

    page.click("#offer-downloads")
    for file in ["study.json", "web.json", "profile.svg", "profile.png", "profile.pdf"]:
        page.click(f"[data-file='{file}']")
        page.wait_for(f"[data-file='{file}']", "Saved")
        wait(lambda: (shell.folder / file).exists() and (shell.folder / file).stat().st_size, file)  # noqa: B023 (it is called at once)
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


def works_by_keyboard(page: Page, _: Shell) -> None:
    page.load("ul:30,5,17")
    page.show_matrix()
    page.type("#L", UP)
    unedited = page.proportion("ul:30,5,18")
    page.type("#matrix-box", LEFT * 30 + UP * 30 + RIGHT * 6 + DOWN + " ")
    edited = page.proportion("without")
    assert edited != unedited and "“6” no longer eats “1”" in page.text("#cell")
    page.type("#mortality_share", RIGHT * 30)
    assert page.proportion() > edited


def takes_ecopath_files_together(page: Page, shell: Shell) -> None:
    page.drop(shell.copy("flows/basic.csv"), shell.copy("flows/diet.csv"))
    shown = page.proportion("diet")
    assert shown == shell.json(page.text("#command").splitlines()[0])["proportion_stable"] > 0
    page.type("#drawing", UP * 2)
    page.click("#show-impact")
    page.wait_for("#effects", "%")
    page.photograph("flows")


def shows_names_as_text_and_offers_what_a_note_names(page: Page, shell: Shell) -> None:
    name = "<img id=injected>"
    page.drop(shell.write("pond.csv", f"prey,predator\nalga,{name}\n{name},pike\npike,pike\nmoss,mite\n"))
    page.proportion("pond")
    assert "5 species" in page.text("#size") and "self-link" in page.text("#notes")
    page.click("#notes [name=largest_component]")
    page.wait_for("#size", "3 species")
    without_cannibals = page.proportion()
    page.click("#notes [name=keep_self_links]")
    line = page.commands("--keep-self-links")[0]
    assert page.proportion() == shell.json(line)["proportion_stable"] != without_cannibals
    page.type("#search", "<img" + ENTER)
    assert page.text("#chosen") == name and name in page.text("#leading")
    assert page.script("return !document.getElementById('injected')")


def says_whether_a_change_holds_and_why(page: Page, shell: Shell) -> None:
    page.remove("pike")
    holding = page.wait_for("#holding", "draws")
    assert page.is_in_view("#holding") and page.is_in_view("#mechanism")
    page.photograph("finding")
    printed = shell.run(page.commands("pike")[0]).lower().replace("-", "−")
    for sentence in [holding, page.text("#mechanism")]:
        assert len(sentence) > 30 and sentence.lower().replace("-", "−").rstrip(".") in " ".join(printed.split())
    page.click("#undo")
    assert not page.text("#finding")


def enriches_from_a_chosen_point(page: Page, shell: Shell) -> None:
    page.click("#enrich")
    said = page.wait_for("#enriched", "times the capacity")
    wait(lambda: page.property("#biomasses", "hidden") is False, "the figure")
    page.photograph("enriched")
    result = shell.json(page.commands("enrich")[-1])
    assert result["study"]["command"] == "enrich" and result["summary"].lower() in said.lower()
    page.drag("#profile", (0.85, 0.2))
    page.wait_for("#enriched", "needs a stable point")


CHECKS = [
    opens_on_something,
    removes_a_species_by_name,
    edits_links_and_downloads,
    works_by_keyboard,
    takes_ecopath_files_together,
    shows_names_as_text_and_offers_what_a_note_names,
    says_whether_a_change_holds_and_why,
    enriches_from_a_chosen_point,
]
