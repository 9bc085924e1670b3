import os
import re
import subprocess
from pathlib import Path

import pytest

import webstab


def test_a_figure_is_the_commands(program):
    subprocess.run([program, "profile", "ul:30,4,9", "--width", "85", "--no-title", "--out", "shell"], check=True)
    webstab.profile("ul:30,4,9").save("figure.svg", width=85, no_title=True)
    assert Path("figure.svg").read_bytes() == Path("shell/profile.svg").read_bytes()


def test_the_ending_gives_the_format_and_a_failure_leaves_no_file():
    result = webstab.eigen("chain:4", width=85, title="Four")
    result.save(Path("figure.pdf"))
    assert Path("figure.pdf").read_bytes().startswith(b"%PDF")
    assert result.figure().png(dpi=100).startswith(b"\x89PNG")
    assert 'width="85mm"' in result._repr_svg_() and "Four" in result._repr_svg_()
    for file, style, words in [
        ("a.jpg", {}, "must end in"),
        ("a.pdf", {"width": 5}, "mm"),
        ("a.pdf", {"widht": 85}, "width"),
    ]:
        with pytest.raises(webstab.InputError, match=words):
            result.save(file, **style)
    assert os.listdir() == ["figure.pdf"]


def test_results_become_panels():
    sequence = webstab.links("ul:6,1,1", "ul:6,1,2", M=2)
    assert sequence.figures == ["links", "steps", "webs"]
    svg = webstab.figure(webstab.profile("chain:4"), sequence.figure("steps")).svg(width=170)
    assert "\na\n" in svg and "\nb\n" in svg


def test_figures_in_one_notebook_do_not_clip_each_other():
    frames = r'<clipPath id="(.*?)">\s*<path d="(.*?)"'
    svgs = [webstab.profile("chain:4")._repr_svg_(), webstab.eigen("chain:4")._repr_svg_()]
    clips = {clip for svg in svgs for clip in re.findall(frames, svg)}
    assert len(dict(clips)) == len(clips) > 1


def test_panels_take_labels_and_a_tiff_is_written():
    profile = webstab.profile("chain:4", S=(0, 1, 9), F=(0, 2, 9))
    panels = webstab.figure(profile, profile, labels=["Spring", 2004])
    assert {"Spring", "2004"} <= set(panels.svg(no_title=True).splitlines())
    panels.save("figure.tif", dpi=50)
    assert Path("figure.tif").read_bytes().startswith(b"II*")
    with pytest.raises(webstab.InputError, match="each of the 2 panels"):
        webstab.figure(profile, profile, labels=["Spring"])
