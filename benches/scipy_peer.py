#!/usr/bin/env python3
"""Times webstab beside SciPy's solve_ivp on the same webs: scipy_peer.py PATH_TO_WEBSTAB.

Both use one thread, integrate logarithms at the same tolerances, and drop a species at the same threshold. webstab's
time is that of the whole command; SciPy's is that of the integration alone, by whichever method is fastest in all.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import csv
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

Json = dict[str, Any]
Rates = Callable[[float, np.ndarray], np.ndarray]
# Gives the rates of the logarithms for the species that are alive.
Equations = Callable[[np.ndarray], Rates]


def advance(equations: Equations, biomass: np.ndarray, duration: float, constants: Json, method: str) -> None:
    now, floor, tolerance = 0.0, np.log(constants["threshold"]), constants["tolerance"]

    def extinction(_: float, logs: np.ndarray) -> float:
        return float(logs.min() - floor)

    extinction.terminal = True  # type: ignore[attr-defined]
    biomass[biomass < constants["threshold"]] = 0
    while now < duration and len(alive := np.flatnonzero(biomass)):
        options = {"method": method, "events": extinction, "rtol": 1e-3 * tolerance, "atol": tolerance}
        run = solve_ivp(equations(alive), (now, duration), np.log(biomass[alive]), **options)
        if not run.success:
            raise ArithmeticError(run.message)
        now, biomass[alive] = run.t[-1], np.exp(run.y[:, -1])
        if run.status == 1:
            biomass[alive[run.y[:, -1].argmin()]] = 0


def persistence(web: Json, constants: Json, method: str) -> Iterator[float]:
    size = len(web["start"])
    strength = np.zeros((size, size))
    for consumer, prey, value in web["links"]:
        strength[consumer, prey] = value
    metabolism = constants["metabolism"] * np.array(web["masses"]) ** constants["metabolic_exponent"]
    growth = constants["growth"] * np.array(web["is_resource"])

    def equations(alive: np.ndarray) -> Rates:
        diet, appetite = strength[np.ix_(alive, alive)], constants["consumption"] * metabolism[alive]
        own, crowding, loss = (
            (growth - metabolism)[alive],
            growth[alive] / constants["capacity"],
            diet.T / constants["efficiency"],
        )
        half = constants["half_saturation"]

        def rates(_: float, logs: np.ndarray) -> np.ndarray:
            biomass = np.exp(logs)
            food = diet @ biomass
            clearance = appetite / (half + food)
            return np.asarray(own - crowding * biomass + clearance * food - loss @ (clearance * biomass))

        return rates

    biomass = np.array(web["start"])
    advance(equations, biomass, constants["time"], constants, method)
    yield np.count_nonzero(biomass) / size


def lake_equations(web: Json, constants: Json) -> Equations:
    size, hill = len(web["start"]), constants["hill"]
    eats, saturation, interference = np.zeros((size, size)), np.ones((size, size)), np.zeros((size, size))
    for link in web["links"]:
        place = link["predator"], link["prey"]
        eats[place], saturation[place], interference[place] = 1, link["half_saturation"] ** hill, link["interference"]
    preference = eats / np.maximum(eats.sum(axis=1, keepdims=True), 1)
    overlap, metabolism = preference @ eats.T, np.array(web["metabolism"])
    is_producer = np.array(web["kinds"]) == "producer"

    def equations(alive: np.ndarray) -> Rates:
        both = np.ix_(alive, alive)
        shares, halves, rivals, shared = (
            preference[both],
            saturation[both],
            (interference * saturation)[both],
            overlap[both],
        )
        growth, upkeep = np.array(web["growth"])[alive], constants["maintenance"] * metabolism[alive]
        appetite = constants["consumption"] * metabolism[alive, None] * shares
        of_plants, of_animals = constants["efficiency"]
        waste = 1 / np.where(is_producer[alive], of_plants, of_animals)
        crowding, assimilation = is_producer[alive] / constants["capacity"], constants["assimilation"]

        def rates(_: float, logs: np.ndarray) -> np.ndarray:
            biomass, raised = np.exp(logs), np.exp(hill * logs)
            clearance = appetite / (halves + (shared * biomass) @ rivals + (shares @ raised)[:, None])
            gain = growth * (1 - crowding @ biomass) - upkeep + assimilation * (clearance @ raised)
            return np.asarray(gain - waste * (biomass @ clearance) * raised / biomass)

        return rates

    return equations


def life_stages(web: Json, constants: Json, method: str) -> Iterator[float]:
    equations, fish = lake_equations(web, constants), np.array(web["fish"])
    for variant in ["adults", "unlinked", "linked"]:
        biomass, totals = np.array(web["start"]), []
        biomass[fish[:, :3]] *= variant != "adults"
        for _ in range(constants["years"] + constants["recorded_years"]):
            advance(equations, biomass, constants["year"], constants, method)
            totals.append(biomass.sum())
            moved = biomass[fish] * constants["transfer"] * (variant == "linked")
            biomass[fish] += np.roll(moved, 1, axis=1) - moved
        yield np.mean(totals[constants["years"] :])


def race(study: Json, peer: Callable[[Json, Json, str], Iterator[float]], column: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.json").write_text(json.dumps(study))
        start = time.perf_counter()
        command: list[str | Path] = [
            sys.argv[1],
            "run",
            folder / "study.json",
            "--threads",
            "1",
            "--no-figures",
            "--json",
            "--out",
            folder / "out",
        ]
        result = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
        own_time = time.perf_counter() - start
        webs = json.loads((folder / "out/equations.json").read_text())["webs"]
        own = [float(row[column]) for row in csv.DictReader((folder / "out/webs.csv").read_text().splitlines())]
    best: tuple[float, str, list[float]] = (np.inf, "", [])
    for method in ["LSODA", "DOP853", "RK45", "BDF", "Radau"]:
        start, values = time.perf_counter(), []
        try:
            for value in (value for web in webs for value in peer(web, result["study"]["constants"], method)):
                values.append(value)
                if time.perf_counter() - start > best[0]:
                    break
        except (ArithmeticError, ValueError) as error:
            print(f"{method} failed: {error}")
            continue
        best = min(best, (time.perf_counter() - start, method, values))
    seconds, method, values = best
    print(
        f"{study['command']}: {len(own)} runs; webstab {1e3 * own_time / len(own):.1f} ms, {method} "
        f"{1e3 * seconds / len(own):.0f} ms a run; ratio {seconds / own_time:.1f}; "
        f"{column} agrees within 0.1% in {np.isclose(own, values, rtol=1e-3).sum()}"
    )


if __name__ == "__main__":
    np.seterr(all="ignore")
    race(
        {"command": "persistence", "webs": 6, "equations": 54, "constants": {"targets": 0}}, persistence, "persistence"
    )
    race({"command": "life-stages", "webs": 6, "equations": 6}, life_stages, "total_biomass")
