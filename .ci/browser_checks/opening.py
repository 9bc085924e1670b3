"""Whatever is dropped opens, or says what to do, and every shown command runs."""

from pathlib import Path

from .page import Page
from .shell import Shell

CHEDDAR = ["nodes.csv", "properties.csv", "trophic.links.csv"]


def drop_from_outside(page: Page, *paths: Path) -> None:
    """As from a file manager, which only Chromium's driver can play."""
    data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
    for step in ["dragEnter", "dragOver", "drop"]:
        page.devtools("Input.dispatchDragEvent", type=step, x=300, y=300, data=data)


def opens_an_ecopath_export_with_two_tables_of_groups(page: Page, shell: Shell) -> None:
    files = [shell.copy(f"flows/ewe-{part}.csv") for part in ["basic", "catch", "diet"]]
    page.drop(*files, shell.copy("flows/ewe-basic.csv", "ewe-estimates.csv"))
    line = page.commands("--catch")[0]
    assert page.proportion() == shell.json(line)["proportion_stable"] and "no use was made of" in page.text("#notes")


def opens_a_folder_under_its_name(page: Page, shell: Shell) -> None:
    files = [shell.copy(f"files/cheddar-taxonomy/{name}", f"Mill pond/{name}") for name in CHEDDAR]
    page.drop(*files)
    page.proportion("Pond")
    drop_from_outside(page, files[0].parent)
    assert page.proportion("Mill pond") == shell.json(page.commands("Mill pond")[0])["proportion_stable"]
    (shell.folder / "nothing").mkdir()
    drop_from_outside(page, shell.folder / "nothing")
    page.wait_for("#error", "Drop the files of the web")


def every_command_runs(page: Page, shell: Shell) -> None:
    page.drop(shell.copy("findings/dash-names.csv", "-dashes.csv"))
    page.proportion("dashes")
    page.choose("-x")
    page.click("#show-impact")
    page.click("#predators [title='Remove: c eats -x']")
    for words, commands in [
        ("--remove-link", ["compare", "eigen", "impact"]),
        ("--remove-species", ["compare", "eigen"]),
    ]:
        assert [shell.json(line)["study"]["command"] for line in page.commands(words)] == commands
        page.click("#remove-species")


CHECKS = [opens_an_ecopath_export_with_two_tables_of_groups, opens_a_folder_under_its_name, every_command_runs]
