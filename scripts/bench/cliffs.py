"""The hardest vehicles of format 1 with --accept-unproven: the time beside that of an easy one, and what is given up."""

import statistics

from generate import Vehicle, vehicle
from harness import Harness, Run, show, size, table

FLAG = "--accept-unproven"
SMALL_SEEDS = range(1, 31)


def single_faults(run: Run) -> list[tuple[int, int]]:
    """For each first fault, the points and the roles that change."""
    states, start = run.result["states"], run.result["states"][0]

    def changes(state: Vehicle) -> int:
        def role(of: Vehicle, cluster: int, node: str) -> tuple[bool, bool]:
            return of["master"][cluster] == node, of["standby"][cluster] == node

        return sum(role(start, k, node) != role(state, k, node) for k, cluster in enumerate(run.result["clusters"])
                   for node in cluster["allocations"] if node in state["alive"])

    return [(states[step["to"]]["points"], changes(states[step["to"]])) for step in run.result["transitions"] if step["from"] == 0]


def given_up(quick: Run, exact: Run) -> list[object]:
    """Beside the exact search, which may have met its limit."""
    (points, changes), (most_points, fewest_changes) = (map(sum, zip(*single_faults(run))) for run in (quick, exact))
    return [exact, f"{1 - points / most_points:.3%}".replace("%", " %"), f"{changes} / {fewest_changes}"]


def measure(bench: Harness) -> None:
    def row(name: str, seed: int, hard: Vehicle, easy: Vehicle, depth: int) -> list[object]:
        quick, usual = bench.run(hard, "--depth", depth, FLAG), bench.run(easy, "--depth", depth)
        return [name, seed, quick, show(usual.seconds), f"{quick.seconds / usual.seconds:.1f}", *given_up(quick, bench.run(hard, "--depth", 1))]

    cases = [(size(12, 1000, 0.99, 1), seed, vehicle(12, 1000, seed, 0.99), vehicle(12, 1000, seed), 1) for seed in bench.seeds]
    cases += [("fail-op " + size(n, c, load, depth), seed, vehicle(n, c, seed, load, variant="fail-op"), vehicle(n, c, seed, load), depth)
              for n, c, load, depth in ((6, 100, 0.98, 3), (8, 200, 0.85, 3), (8, 200, 0.98, 1)) for seed in bench.seeds]
    header = ["Vehicle", "Seed", "With the option", "Easy", "Ratio", "Exact, depth 1", "Points lost", "Changes / exact"]
    table(header, (row(*case) for case in cases))

    def ratio(seed: int) -> float:
        hard, easy = (vehicle(6, 100, seed, load, variant="ram") for load in (0.99, 0.85))
        return bench.run(hard, "--depth", 1, FLAG).seconds / bench.run(easy, "--depth", 1).seconds

    ratios = [ratio(seed) for seed in SMALL_SEEDS]
    table(["Vehicles", "Median ratio", "Largest"], [[f"{len(ratios)} of ram {size(6, 100, 0.99, 1)}", f"{statistics.median(ratios):.1f}", f"{max(ratios):.1f}"]])


def growth(bench: Harness) -> None:
    def row(options: list[str], seed: int) -> list[object]:
        """The sizes take turns, as the machine's speed drifts. The turn with the median ratio counts."""
        models = [vehicle(16, count, seed) for count in (1000, 10_000)]
        turns = [[bench.run(model, "--depth", 2, *options).seconds for model in models] for _ in range(5)]
        small, large = sorted(turns, key=lambda turn: turn[1] / turn[0])[len(turns) // 2]
        return [" ".join(options), seed, show(small), show(large), f"{large / small:.1f}"]

    table(["Options", "Seed", size(16, 1000), size(16, 10_000), "Ratio"], (row(options, seed) for options in ([], [FLAG]) for seed in bench.seeds))
