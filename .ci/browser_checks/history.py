"""One action is one step of one history, which survives a reload, and nothing is dropped unasked."""

from .page import Page
from .shell import Shell
from .webdriver import ENTER, LEFT, RIGHT, wait

POND = "prey,predator,weight\nalga,snail,3\nalga,flea,1\nsnail,roach,1\nflea,roach,4\nroach,pike,1\npike,pike,1\n"
POND_SPECIES = "name,mass,biomass\nalga,1e-9,90\nsnail,1e-3,9\nflea,1e-5,8\nroach,0.1,2\npike,2,0.3\n"
# Turns the kept work into what the second release kept: one record without a history, with more in its view.
AS_FORMAT_1 = """return new Promise((resolve) => {
  indexedDB.open("webstab", 1).onsuccess = ({ target: { result: database } }) => {
    const store = database.transaction("pages", "readwrite").objectStore("pages");
    store.getAll().onsuccess = ({ target: { result: [{ fingerprint, work: all, view }] } }) => {
      const { baseline, overlay, curves, point, path, enriches, chosenFile, shelf, alwaysDraws, ...work } = all;
      delete work.opened.advice;
      store.clear();
      store.put({ format: 1, fingerprint, work, view: { ...view, baseline, overlay, curves, point, path } }, "last");
    };
    store.transaction.oncomplete = () => resolve(database.close());
  };
})"""


def link_edits_outlast_the_removal_of_their_species(page: Page, _: Shell) -> None:
    page.choose("pike")
    page.click("#prey [title='Remove: pike eats bream']")
    edited = page.proportion()
    page.click("#remove-species")
    assert page.proportion() != edited and "waits" in page.text("#edits")
    page.click("#remove-species")
    assert page.proportion() == edited and page.edits() == ["× pike eats bream"]


def edits_outlast_options_for_reading_and_other_webs(page: Page, shell: Shell) -> None:
    page.remove("pike")
    page.example("example:bay", "bay")
    assert not page.edits()
    page.example("example:lake", "lake")
    assert page.edits() == ["× pike"]

    page.drop(shell.write("weighted.csv", POND))
    page.proportion("weighted")
    page.choose("roach")
    page.click("#prey [title='Remove: roach eats snail']")
    page.click("#more-options summary")
    page.click("#options [name=weights]")
    assert "--remove-link snail roach" in page.commands("--weights")[0]
    page.click("#options [name=flip]")
    assert "--remove-link roach snail" in page.commands("--flip")[0]


def a_second_tab_keeps_work_of_its_own(page: Page, _: Shell) -> None:
    page.remove("pike")
    first = page.call("/window")
    page.call("/window", {"handle": page.call("/window/new", {"type": "tab"})["handle"]})
    page.visit()
    page.remove("coot")
    page.reload()
    assert page.edits() == ["× pike", "× coot"]
    page.call("/window", method="DELETE")
    page.call("/window", {"handle": first})
    page.reload()
    assert page.edits() == ["× pike"]


def a_drag_is_one_step_and_the_history_survives_a_reload(page: Page, _: Shell) -> None:
    page.drag("#M", (0.5, 0.5), (0.9, 0.5), (0.5, 0.5))
    assert page.property("#M", "value") == "1.5" and page.property("#undo", "disabled")
    removed = page.remove("pike")
    page.drag("#mortality_share", (0.1, 0.5), (0.3, 0.5), (0.5, 0.5))
    dragged = page.proportion()
    assert page.reload() == dragged != removed
    page.click("#undo")
    assert page.proportion() == removed and page.edits() == ["× pike"]
    page.click("#undo")
    page.proportion()
    assert not page.edits() and page.property("#undo", "disabled")
    page.reload()
    page.click("#redo")
    assert page.proportion() == removed


def undoing_self_links_of_metabolic_flows_undoes_them_whole(page: Page, shell: Shell) -> None:
    page.drop(shell.write("weighted.csv", POND), shell.write("traits.csv", POND_SPECIES))
    page.proportion("weighted")
    page.click("#more-options summary")
    page.click("#options [name=flows] [value=metabolic]")
    page.commands("metabolic")
    # Otherwise every point is stable, with cannibals or without.
    page.type("#M", LEFT * 9)
    without = page.proportion()
    assert "metabolic flows" in page.text("#flows")
    page.click("#notes [name=keep_self_links]")
    line = page.commands("--keep-self-links")[0]
    assert page.proportion() == shell.json(line)["proportion_stable"] != without
    page.click("#undo")
    wait(lambda: "--keep-self-links" not in page.text("#command"), "the command")
    assert page.proportion() == without == shell.json(page.commands()[0])["proportion_stable"]
    assert page.property("#notes [name=keep_self_links]", "checked") is False


def pins_what_is_on_screen(page: Page, shell: Shell) -> None:
    pinned = page.remove("pike")
    page.click("#pin")
    page.proportion()
    assert "without pike" in page.text("#pinned") and "0 points are gained and 0 lost" in page.text("#flips")
    shown = page.remove("coot")
    profiles = [shell.json(line)["proportion_stable"] for line in page.commands("coot")[:2]]
    assert profiles == [shown, pinned]


def a_new_file_has_settings_of_its_own(page: Page, shell: Shell) -> None:
    page.type("#mortality_share", RIGHT * 30)
    page.commands("--mortality-share 0.3")
    page.drop(shell.write("weighted.csv", POND))
    assert "--mortality-share" not in page.commands("weighted")[0]
    assert page.property("#mortality_share", "value") == "0"


def a_double_click_removes_nothing(page: Page, _: Shell) -> None:
    page.show_matrix()
    # The first half opens a panel over the last names, whose buttons then lie under the pointer.
    for column in range(12, 21, 2):
        for row in [-1, -2, -3]:
            page.toggle(row, column, presses=2)
            page.click("#unchoose")
    page.proportion()
    assert not page.edits() and page.property("#undo", "disabled")


def text_being_typed_is_not_sent(page: Page, shell: Shell) -> None:
    page.drop(shell.write("weighted.csv", POND))
    page.proportion("weighted")
    page.click("#more-options summary")
    page.type("#options [name=drop]", "pi")
    page.script("window.before = profile.src; profile.src = ''; dispatchEvent(new Event('resize'))")
    wait(lambda: page.script("return profile.src === before"), "a new picture")
    page.proportion()
    assert page.focus() == "drop" and page.property("#error", "hidden")
    page.type("#options [name=drop]", "ke" + ENTER)
    page.commands("--drop pike")


def opens_what_the_second_release_kept(page: Page, _: Shell) -> None:
    page.remove("pike")
    page.click("#overlay")
    shown = page.proportion()
    page.leave()
    page.script(AS_FORMAT_1)
    assert page.visit() == shown and page.edits() == ["× pike"] and page.property("#overlay", "checked")


CHECKS = [
    link_edits_outlast_the_removal_of_their_species,
    edits_outlast_options_for_reading_and_other_webs,
    a_second_tab_keeps_work_of_its_own,
    a_drag_is_one_step_and_the_history_survives_a_reload,
    undoing_self_links_of_metabolic_flows_undoes_them_whole,
    pins_what_is_on_screen,
    a_new_file_has_settings_of_its_own,
    a_double_click_removes_nothing,
    text_being_typed_is_not_sent,
    opens_what_the_second_release_kept,
]
