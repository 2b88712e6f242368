#!/usr/bin/env python3
"""Measure failop, and print the tables of docs/performance.md.

usage: run.py [SECTION ...] [--failop PROGRAM] [--seeds 1 2 3] [--limit SECONDS]

Build first with `cargo build --release`. The section `peer` needs `pip install ortools`.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import cliffs
import records
import whole_car
from generate import Vehicle, vehicle
from harness import Harness, show, size, table

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
# Nodes, components, load and depth.
ROWS = [(6, 100, 0.98, 3), (8, 200, 0.85, 3), (8, 200, 0.98, 1), (8, 200, 0.98, 3), (16, 1000, 0.85, 1), (12, 1000, 0.99, 1)]


class Bench(Harness):
    def peer_seconds(self, model: Vehicle, depth: int) -> float | None:
        """The time inside CP-SAT. Python takes long to state a large model, so it gets its own allowance."""
        line = [sys.executable, str(HERE / "peer.py"), self.write(model), "--depth", str(depth)]
        try:
            errors = subprocess.run(line, capture_output=True, text=True, check=True, timeout=self.limit_seconds + 30).stderr
        except subprocess.TimeoutExpired:
            return None
        return float(re.findall(r"([\d.]+) s in CP-SAT", errors)[0])

    def peer(self) -> None:
        def row(nodes: int, components: int, load: float, depth: int, seed: int) -> list[object]:
            model = vehicle(nodes, components, seed, load)
            runs = [self.run(model, "--depth", depth), self.run(model, "--depth", depth, "--threads", 1)]
            peer = self.peer_seconds(model, depth)
            ratios = [f"{peer / run.seconds:.0f}" if peer and run.result["complete"] else "" for run in runs]
            return [size(nodes, components, load, depth), seed, show(peer) if peer else "open", runs[0], ratios[0], runs[1], ratios[1]]

        header = ["Nodes × components, load, depth", "Seed", "CP-SAT", "failop", "Ratio", "One thread", "Ratio"]
        table(header, (row(*shape, seed) for shape in ROWS for seed in self.seeds))

    def initial(self) -> None:
        def retrofitted(nodes: int, components: int, load: float, seed: int) -> str:
            model = vehicle(nodes, components, seed, load)
            model["placement"] = model.pop("pins")
            model["components"] += [{**new, "id": f"new {new['id']}"} for new in vehicle(nodes, components, seed + 100, load)["components"][:5]]
            run = self.run(model, "--depth", 0)
            return f"{run} ({'infeasible' if 'conflict' in run.result else run.result['moves']})"

        shapes = dict.fromkeys(row[:3] for row in ROWS)
        table(["Nodes × components, load", "Unpinned", "Placement and five new components (moves)"], (
            [size(n, c, load), self.each_seed(lambda seed: self.run(vehicle(n, c, seed, load, pinned=False), "--depth", 0)),
             self.each_seed(lambda seed: retrofitted(n, c, load, seed))] for n, c, load in shapes))

    def variants(self) -> None:
        shapes = [(6, 100, 0.98, 3), (8, 200, 0.85, 3), (8, 200, 0.98, 1)]
        table(["Variant", *(size(*shape) for shape in shapes)], (
            [variant, *(self.each_seed(lambda seed: self.run(vehicle(n, c, seed, load, variant=variant), "--depth", depth))
                        for n, c, load, depth in shapes)] for variant in ("points", "ram", "ragged", "fail-op")))

    def scale(self) -> None:
        paper = json.loads((ROOT / "assets/examples/paper.json").read_text(encoding="utf-8"))
        cases: list[tuple[str, Vehicle, object]] = [("The paper's example, all", paper, "all"), (size(16, 1000, 0.85, 2), vehicle(16, 1000, 1), 2)]
        cases += [(size(16, count, 0.85, 1), vehicle(16, count, 1), 1) for count in (1000, 2500, 5000, 10_000)]
        table(["Vehicle, depth", "Time", "Peak memory"],
              ([name, self.run(model, "--depth", depth), self.peak_megabytes(model, "--depth", depth)] for name, model, depth in cases))

    def stopping(self) -> None:
        def overrun(engine: str, seed: int) -> str:
            run = self.run(vehicle(12, 1000, seed, 0.99), "--depth", 2, "--engine", engine, limit_seconds=2)
            return show(run.seconds - 2)

        table(["Engine", "Time past a limit of 2 s"], ([engine, self.each_seed(lambda seed: overrun(engine, seed))] for engine in ("auto", "z3")))

    def records(self) -> None:
        families: dict[str, Callable[[int], Vehicle]] = {
            "Bins: 120 sizes of 20 to 100 in 150": lambda seed: records.uniform(120, 20, 100, 150, seed),
            "Bins: 100 sizes of 30 to 100 in 150": lambda seed: records.uniform(100, 30, 100, 150, seed),
            "Bins: 120 sizes of 150 to 200 in 1,000": lambda seed: records.uniform(120, 150, 200, 1000, seed),
            "Bins: 200 sizes of 20,000 to 35,000 in 100,000": lambda seed: records.uniform(200, 20_000, 35_000, 100_000, seed),
            "Bins: 40 triplets": lambda seed: records.triplets(40, seed),
            "Knapsack: 10,000 uncorrelated, to 1,000": lambda seed: records.knapsack(10_000, 1000, "none", seed),
            "Knapsack: 10,000 weakly correlated, to 1,000": lambda seed: records.knapsack(10_000, 1000, "weak", seed),
            "Knapsack: 10,000 strongly correlated, to 1,000": lambda seed: records.knapsack(10_000, 1000, "strong", seed),
            "Knapsack: 1,000 strongly correlated, to 100,000": lambda seed: records.knapsack(1000, 100_000, "strong", seed),
        }
        table(["Family", "Time"], ([name, self.each_seed(lambda seed: self.run(make(seed)))] for name, make in families.items()))

    def harden(self) -> None:
        def row(nodes: int, components: int, load: float) -> list[object]:
            models = (vehicle(nodes, components, seed, load, pinned=False, variant="cold") for seed in range(1, 200))
            violated = (model for model in models if self.run(model).result["status"] == "violated")
            runs = [self.run(model, "-o", os.devnull, command="harden", limit_seconds=30) for _, model in zip(range(12), violated)]
            counts = [sum(run.result["status"] == status for run in runs) for status in ("found", "impossible", "unknown")]
            seconds = [run.seconds for run in runs]
            return [size(nodes, components, load), *counts, show(statistics.median(seconds)), show(max(seconds))]

        table(["Nodes × clusters, load", "Found", "Impossible", "Unknown", "Median", "Longest"],
              (row(nodes, components, load) for nodes, components in ((6, 24), (8, 60)) for load in (0.65, 0.7)))


if __name__ == "__main__":
    names = ["peer", "initial", "variants", "scale", "stopping", "records", "harden", "whole_car", "crowded", "cliffs", "growth"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(names)}; all by default")
    parser.add_argument("--failop", type=Path, default=ROOT / "target/release/failop")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--limit", type=float, default=30, help="seconds for one run")
    parser.add_argument("--checker", help="a Python program that checks MODEL RESULT of format 2, to compare with")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(names):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.failop, args.seeds, args.limit, Path(scratch))
        for name in args.sections or names:
            print(f"\n## {name}")
            others = {"whole_car": lambda: whole_car.measure(bench, args.checker), "cliffs": lambda: cliffs.measure(bench),
                      "crowded": lambda: whole_car.crowded(bench), "growth": lambda: cliffs.growth(bench)}
            (others.get(name) or getattr(bench, name))()
