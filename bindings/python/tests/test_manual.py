"""What the manual shows in Python must work."""

import doctest
from pathlib import Path

import webstab

SOURCE = Path(__file__).parents[3]


def follow(page):
    """Saves the blocks that are marked with a file's name, and runs those of Python."""
    workspace = {}
    blocks = [block.split("\n", 1) for block in page.read_text(encoding="utf-8").split("```")[1::2]]
    for marks, text in blocks:
        if " file=" in marks:
            Path(marks.split(" file=")[1]).write_text(text, encoding="utf-8")
        if marks == "python":
            exec(compile(text, str(page), "exec"), workspace)
    return sum(marks == "python" for marks, _ in blocks)


def test_the_examples_of_the_manual_run():
    assert sum(follow(page) for page in [SOURCE / "README.md", *SOURCE.glob("docs/*.md")]) > 3


def test_the_example_of_the_docstring_holds():
    assert tuple(doctest.testmod(webstab))[:2] == (0, 3)
