"""How the package behaves in its interpreter."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import webstab

# It would take hours, so a test that ends shows that it was stopped.
ENDLESS = {"web": "niche:300,0.1", "S": (0, 1, 2000), "F": (0, 2, 2000), "mortality_share": 0.3, "engine": "reference"}


def test_notes_are_warnings_at_the_callers_line(pond):
    with pytest.warns(webstab.NoteWarning) as caught:
        result = webstab.eigen(pond)
    assert [str(warning.message) for warning in caught] == result.notes
    assert caught[0].filename == __file__


def test_an_error_has_the_commands_words(program):
    told = subprocess.run(
        [program, "compare", "example:lake", "--remove-species", "pik"], capture_output=True, text=True
    )
    with pytest.raises(ValueError) as caught:
        webstab.compare("example:lake", remove_species="pik")
    assert (told.returncode, told.stderr) == (2, f"error: {caught.value}\n")


@pytest.mark.parametrize(
    ("web", "keywords", "words"),
    [
        ("chain:3", {"weight": True}, 'did you mean "weights"'),
        ("chain:3", {"S": (0, 1)}, "low, high, count"),
        ("chain:3", {"M": [1, 2, 10]}, "LO:HI:N"),
        ("chain:3", {"M": np.array([1, 1.2, 2])}, "evenly spaced"),
        ("chain:3", {"S": (0, 1, 2.5)}, "S"),
        ("chain:3", {"S": (0, 1, 10**12)}, "points|values"),
        ("chain:3", {"M": float("nan")}, "^M: "),
        ("chain:3", {"seed": object()}, "^seed: "),
        ("chain:3", {"threads": 0}, "threads"),
        ("chain:3", {"remove_link": ("0", "1", "2")}, "remove_link"),
        ("chain:3", {"species": [1, 2, 3]}, "species must be"),
        ("ul:999999999,1,2", {}, "5000"),
        ("no-such.csv", {}, "cannot be read"),
        (np.zeros((2, 3)), {}, "square"),
        (np.zeros((2, 2, 2)), {}, "square"),
        (np.zeros((0, 0)), {}, "the web"),
        (np.full((3, 3), np.inf), {}, "inf"),
        (np.eye(3, k=1) * 1j, {}, "complex"),
        ([(0, 1), (1, 2)], {}, "links or a matrix"),
        ([[0, 1], [0]], {}, "differ in length"),
        ([("a", "\ud800")], {}, "Unicode"),
        (pd.DataFrame(), {}, "empty"),
        (3, {}, "not this int"),
    ],
)
def test_bad_input_is_an_exception_that_names_the_cause(web, keywords, words):
    with pytest.raises(webstab.InputError, match=words):
        webstab.profile(web, **keywords)


def test_ctrl_c_stops_a_call_and_the_next_one_works():
    # A shell starts a background job with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread can only send the signal if the call has released the GIL.
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        webstab.profile(**ENDLESS)
    assert webstab.eigen("chain:3").verdict == "stable"


def test_a_warning_that_is_an_error_stops_the_work():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(webstab.NoteWarning):
            webstab.profile(**ENDLESS | {"web": webstab.Web("chain:300").links})


def stable_count(lower):
    return webstab.profile(f"ul:20,4,{lower}", S=(0, 1, 20), F=(0, 2, 40)).stable_count


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_and_forked_processes_get_the_same_answers():
    expected = [stable_count(lower) for lower in range(5, 13)]
    with ThreadPoolExecutor(4) as threads, multiprocessing.get_context("fork").Pool(2) as processes:
        assert processes.map(stable_count, range(5, 13)) == expected
        assert list(threads.map(stable_count, range(5, 13))) == expected


def test_only_numpy_is_imported_and_the_command_needs_not_even_that():
    script = """
import sys, webstab.__main__
assert "numpy" not in sys.modules
webstab.profile([("a", "b")], M=2).table()
assert "pandas" not in sys.modules and "networkx" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_every_public_name_is_there_and_documented():
    assert all(getattr(webstab, name).__doc__ for name in webstab.__all__)


def test_slurms_jobs_run_the_installed_command(program):
    with open("study.json", "w") as study:
        study.write('{"command": "ensemble", "pool": "beaufort"}')
    for start in [[program], [sys.executable, "-m", "webstab"]]:
        script = subprocess.check_output([*start, "submit", "study.json", "--shards", "2", "--dry-run"], text=True)
        assert program in script
    assert subprocess.check_output([program, "--version"], text=True) == f"webstab {webstab.__version__}\n"


def test_messages_spell_options_as_keywords(pond):
    with pytest.warns(webstab.NoteWarning, match="add flip=True"):
        result = webstab.profile(pond, S=(0, 1, 5), F=(0, 2, 5))
    assert "--" not in " ".join(result.notes) + repr(result)
    assert "mortality_share=0" in repr(result)
    with pytest.raises(webstab.InputError, match='view="fixed" shows one value of M'):
        webstab.profile("chain:3", view="fixed", M=(1, 2, 3))


def test_the_notes_on_reading_stay_with_every_result_and_warn_once(pond):
    with pytest.warns(webstab.NoteWarning) as caught:
        web = webstab.Web(pond)
    with warnings.catch_warnings(record=True) as again:
        warnings.simplefilter("always")
        results = [webstab.eigen(web), webstab.describe(web), webstab.eigen(web.remove_species("pike"))]
    assert all(str(caught[0].message) in result.notes for result in results)
    assert str(caught[0].message) not in [str(warning.message) for warning in again]


def test_one_name_and_a_tuple_serve_in_every_command():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", webstab.NoteWarning)
        niche = webstab.run(
            {"command": "ensemble", "pool": "niche", "sizes": 8, "webs": 1, "connectance": (0.2, 0.3, 2)}
        )
        pool = webstab.run({"command": "ensemble", "pool": "beaufort", "sizes": 5, "webs": 1, "exclude": "Polar bear"})
    assert niche.study["connectance"] == "0.2:0.3:2"
    assert [variant["exclude"] for variant in pool.study["variants"]] == [["Polar bear"]]
