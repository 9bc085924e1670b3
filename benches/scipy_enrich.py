#!/usr/bin/env python3
"""Times `webstab enrich` beside SciPy's fsolve in a loop: scipy_enrich.py PATH_TO_WEBSTAB S F M SHARE WEB [OPTION...].

Both use one thread, Holling III and logistic production. SHARE is the mortality share, or 0 for a measured web. The
loop takes 100 steps to a capacity of 100, tests the eigenvalues at each, and drops a species at 1%. It only brackets an
event, where webstab places it. webstab's time is that of the whole command, without its figure.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import approx_fprime, fsolve

STEPS = 100
# Gives each species' gains less its losses, over its biomass, from the biomasses and the capacity.
Balance = Callable[[np.ndarray, float], np.ndarray]


def command(*words: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        line = [sys.argv[1], *words, "--json", "--no-figures", "--out", folder]
        return json.loads(subprocess.run(line, capture_output=True, check=True, text=True).stdout)


def balance_of(web: dict[str, Any], point: list[float]) -> Balance:
    production, feeding, mortality, share = point
    place = {species["name"]: index for index, species in enumerate(web["species"])}
    diets, losses = np.zeros((2, len(place), len(place)))
    for link in web["links"]:
        prey, predator = place[link["prey"]], place[link["predator"]]
        if prey != predator or share == 0:
            diets[predator, prey] = link.get("diet_weight", link.get("weight", 1))
            losses[prey, predator] = link.get("loss_weight", link.get("weight", 1))
    has_prey, is_eaten = diets.any(axis=1), losses.any(axis=1)
    diets[has_prey] /= diets[has_prey].sum(axis=1, keepdims=True)
    losses[is_eaten] /= losses[is_eaten].sum(axis=1, keepdims=True)

    def own(key: str, usual: float) -> np.ndarray:
        return np.array([species.get(key, usual) for species in web["species"]])

    grown = np.where(has_prey, own("production_share", 0), 1)
    dying = np.where(is_eaten, own("mortality_share", share), 1)
    s, m = own("S", production), own("M", mortality)
    is_producer = ~has_prey & np.array([not species.get("balance", {}).get("pool") for species in web["species"]])

    def balance(biomass: np.ndarray, capacity: float) -> np.ndarray:
        food = diets @ biomass
        per_food = 2 * food / (feeding + (2 - feeding) * food**2)
        growth = np.where(is_producer, 2 - s - (1 - s) * biomass / capacity, biomass ** (s - 1))
        eaten = losses @ (per_food * biomass)
        return np.asarray(
            grown * growth + (1 - grown) * per_food * food - dying * biomass ** (m - 1) - (1 - dying) * eaten
        )

    return balance


def follow(balance: Balance, turnover: np.ndarray) -> list[tuple[str, float]]:
    """Each event, with the first step after it."""
    biomass = np.ones(len(turnover))
    events: list[tuple[str, float]] = []
    was_stable = True
    for capacity in np.geomspace(1, 100, STEPS + 1)[1:]:

        def residual(logs: np.ndarray, capacity: float = capacity) -> np.ndarray:
            state = np.zeros_like(biomass)
            state[biomass > 0] = np.exp(logs)
            return balance(state, capacity)[biomass > 0]

        logs, _, status, _ = fsolve(residual, np.log(biomass[biomass > 0]), full_output=True)
        if status != 1:
            return [*events, ("no solution", capacity)]
        values = np.linalg.eigvals(turnover[biomass > 0, None] * approx_fprime(logs, residual))
        if (values.real.max() < 0) != was_stable:
            was_stable = not was_stable
            events.append(("hopf" if values[values.real.argmax()].imag else "zero", capacity))
        events += [("loss", capacity)] * int((logs < np.log(0.01)).sum())
        biomass[biomass > 0] = np.where(logs < np.log(0.01), 0, np.exp(logs))
    return events


def best_time(work: Callable[[], Any]) -> tuple[float, Any]:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        outcome = work()
        times.append(time.perf_counter() - start)
    return min(times), outcome


def main() -> None:
    values, source = sys.argv[2:6], sys.argv[6:]
    flags = ["-S", values[0], "-F", values[1], "-M", values[2]]
    flags += ["--mortality-share", values[3]] if float(values[3]) else []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "web.json")
        subprocess.run([sys.argv[1], "convert", *source, file], capture_output=True, check=True)
        balance = balance_of(json.loads(file.read_text()), [float(value) for value in values])
    turnover = np.array(command("eigen", *source, *flags)["turnover"])
    own_time, result = best_time(lambda: command("enrich", *source, *flags, "--threads", "1"))
    peer_time, events = best_time(lambda: follow(balance, turnover))
    print(f"webstab {own_time:.3f} s, fsolve {peer_time:.2f} s; ratio {peer_time / own_time:.1f}")
    print("webstab:", ", ".join(f"{event['kind']} at {event['capacity']:.3f}" for event in result["events"]))
    print("fsolve: ", ", ".join(f"{kind} by {capacity:.3f}" for kind, capacity in events))


if __name__ == "__main__":
    np.seterr(all="ignore")
    main()
