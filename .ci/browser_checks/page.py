"""The explorer's page in a browser's window."""

from pathlib import Path

from .webdriver import ENTER, Window, wait

FORGET = """return new Promise((resolve) => {
  sessionStorage.clear();
  indexedDB.deleteDatabase("webstab").onsuccess = () => resolve();
})"""


class Page(Window):
    url = ""

    def visit(self) -> float:
        self.call("/url", {"url": self.url})
        wait(lambda: self.text("#name"), "the page")
        return self.proportion()

    def leave(self) -> None:
        """For a document that shares the page's storage, but does not hold it open."""
        self.call("/url", {"url": self.url + "page.css"})

    def start_afresh(self) -> None:
        self.leave()
        self.script(FORGET)
        self.resize(1280, 800)
        self.visit()

    def reload(self) -> float:
        self.call("/refresh", {})
        wait(lambda: self.text("#name"), "the page")
        return self.proportion()

    def proportion(self, web: str = "") -> float:
        """P, once the page has its pictures and volumes for a web with this in its name."""
        wait(lambda: web in self.text("#name") and not self.script("return document.body.ariaBusy"), web or "an answer")
        return self.number("#proportion")

    def commands(self, words: str = "") -> list[str]:
        """The lines for a shell, once they have these words."""
        self.proportion()
        return self.wait_for("#command", words).splitlines()

    def load(self, generator: str) -> float:
        self.call(self.element("#generator") + "/clear", {})
        self.type("#generator", generator + ENTER)
        return self.proportion(generator)

    def example(self, generator: str, name: str) -> float:
        self.click(f"#examples [value='{generator}']")
        return self.proportion(name)

    def drop(self, *files: Path) -> None:
        self.type("#file", "\n".join(map(str, files)))

    def choose(self, name: str) -> None:
        self.type("#search", name + ENTER)
        assert self.text("#chosen") == name

    def remove(self, name: str) -> float:
        self.choose(name)
        self.click("#remove-species")
        return self.proportion()

    def edits(self) -> list[str]:
        return list(self.script("return [...edits.children].map((item) => item.firstChild.textContent)"))

    def show_matrix(self) -> None:
        self.click("#show-matrix")
        self.click("#sort [value=file]")

    def toggle(self, row: int, column: int, presses: int = 1) -> None:
        """Clicks a cell of a matrix that is not scrolled. The names are in column -1."""
        left, top, cell = (self.number("#matrix-box", key) for key in ["left", "top", "cell"])
        box = self.box("#matrix")
        place = (left + (column + 0.5) * cell) / box["width"], (top + (row + 0.5) * cell) / box["height"]
        self.drag("#matrix", place, presses=presses)
