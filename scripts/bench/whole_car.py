"""Every double fault of a zonal car with channels, beside programs that only check the result."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import zonal
from generate import Vehicle
from harness import Harness, show, table

# Only the first seed of this one is run, and its table of a gigabyte is not written.
LARGE = (16, 320)
TURNS = 5


def checking_seconds(bench: Harness, checker: list[str], model: Vehicle, *options: object) -> tuple[float, int]:
    """How long a checker takes over a whole result, and the number of its states."""
    states = len(bench.run(model, *options).result["states"])
    start = time.perf_counter()
    subprocess.run([*checker, bench.write(model), str(bench.folder / "result.json")], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start, states


def against_checker(bench: Harness, checker: str, model: Vehicle, states: int) -> str:
    """The checker's time for the single faults, scaled to all states, and its ratio to failop's. They take turns, as
    the machine's speed drifts."""
    times, ratios = [], []
    for _ in range(TURNS):
        seconds, single = checking_seconds(bench, [sys.executable, checker], model, "--depth", 1)
        times.append(seconds * states / single)
        ratios.append(times[-1] / bench.run(model, "--summary").seconds)
    return f"{show(statistics.median(times))} ({statistics.median(ratios):.0f})"


def measure(bench: Harness, checker: str | None) -> None:
    def row(nodes: int, features: int, seed: int) -> list[object]:
        model = zonal.vehicle(nodes, features, seed)
        run = bench.run(model, "--summary", limit_seconds=600)
        cells = [f"{nodes} × {features}", seed, run.result["status"], run, bench.peak_megabytes(model, "--summary")]
        if (nodes, features) == LARGE:
            return [*cells, "", "", ""]
        verifying, states = checking_seconds(bench, [str(bench.failop), "verify"], model)
        cells += [states, f"{show(verifying)} ({run.seconds / verifying:.2f})"]
        if not checker:
            return [*cells, ""]
        return [*cells, against_checker(bench, checker, model, states)]

    header = ["Nodes × features", "Seed", "Status", "failop", "Peak memory", "States", "Verifier (failop / it)", "Checker (it / failop)"]
    cases = [(8, 64, seed) for seed in bench.seeds] + [(*LARGE, bench.seeds[0])]
    table(header, (row(*case) for case in cases))
    small, large = (zonal.vehicle(*size, bench.seeds[0]) for size in ((8, 64), LARGE))
    ratios = [bench.run(large, "--summary", limit_seconds=600).seconds / bench.run(small, "--summary").seconds for _ in range(TURNS)]
    print(f"The large car takes {statistics.median(ratios):.1f} times as long as the small one.\n")


def crowded(bench: Harness) -> None:
    def with_rate(seed: int, is_slowed: Callable[[list[str]], bool], mbit_s: float) -> Vehicle:
        model = zonal.vehicle(8, 64, seed)
        return {**model, "links": [{**link, "mbit_s": mbit_s} if is_slowed(link["between"]) else link for link in model["links"]]}

    cases: list[tuple[str, Callable[[list[str]], bool], float]] = [
        ("None", lambda _: False, 0),
        ("One sensor's, 0.3 Mbit/s", lambda ends: "sensor1a" in ends, 0.3),
        ("Between switches, 10 Mbit/s", lambda ends: all(end.startswith("switch") for end in ends), 10),
        ("Between switches, 1 Mbit/s", lambda ends: all(end.startswith("switch") for end in ends), 1),
        ("Every node's, 20 Mbit/s", lambda ends: any(end.startswith("hpc") for end in ends), 20),
    ]
    table(["Slowed links", *(f"Seed {seed}" for seed in bench.seeds)],
          ([name, *(bench.run(with_rate(seed, is_slowed, mbit_s), "--summary") for seed in bench.seeds)] for name, is_slowed, mbit_s in cases))
