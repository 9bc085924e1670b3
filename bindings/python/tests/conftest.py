import json
import os
import subprocess
import sysconfig

import pandas as pd
import pytest


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def program():
    """The command that the wheel installed."""
    return os.path.join(sysconfig.get_path("scripts"), "webstab")


@pytest.fixture
def command(program):
    """The result of a command line. Its files are in the folder `shell`."""

    def run(line):
        arguments = [program, *line.split(), "--json", "--no-figures", "--out", "shell"]
        return json.loads(subprocess.run(arguments, check=True, capture_output=True).stdout)

    return run


@pytest.fixture
def pond():
    prey = ["algae", "algae", "Daphnia", "Daphnia", "snail", "roach", "roach", "perch"]
    predators = ["Daphnia", "snail", "roach", "perch", "roach", "perch", "pike", "pike"]
    return pd.DataFrame({"prey": prey, "predator": predators})


@pytest.fixture
def masses():
    return {"algae": 1e-12, "Daphnia": 1e-6, "snail": 1e-3, "roach": 0.05, "perch": 0.2, "pike": 2.0}
