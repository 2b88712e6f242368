"""Classic bin packing and knapsack families, drawn from a seed and dressed as vehicles."""

import random

from generate import Vehicle


def bin_packing(sizes: list[int], capacity: int, bins: int) -> Vehicle:
    """Feasible just if the sizes fit into so many bins."""
    return {
        "format": 1, "fault_recovery_ms": 50, "clustering": "per_component", "depth": 0, "supplies": [{"id": "p"}],
        "nodes": [{"id": f"n{k}", "supply": "p", "time_budget_ms": capacity / 1000} for k in range(bins)],
        "components": [{"id": f"c{k}", "asil": "QM", "wcet_ms": size / 1000} for k, size in enumerate(sizes)],
    }


def uniform(count: int, low: int, high: int, capacity: int, seed: int) -> Vehicle:
    """Uniform sizes in as few bins as their sum allows, which may be too few."""
    rng = random.Random(seed)
    sizes = [rng.randint(low, high) for _ in range(count)]
    return bin_packing(sizes, capacity, -(-sum(sizes) // capacity))


def triplets(bins: int, seed: int) -> Vehicle:
    """Falkenauer's triplets: every bin must take exactly three sizes, and be full."""
    rng = random.Random(seed)
    sizes = []
    for _ in range(bins):
        first = rng.randint(380, 490)
        second = rng.randint(250, (1000 - first) // 2)
        sizes += [first, second, 1000 - first - second]
    rng.shuffle(sizes)
    return bin_packing(sizes, 1000, bins)


def knapsack(count: int, largest: int, correlation: str, seed: int) -> Vehicle:
    """Pisinger's classes. After the first node fails, the follow-up is the knapsack."""
    rng = random.Random(seed)
    weights = [rng.randint(1, largest) for _ in range(count)]
    profit_of = {
        "none": lambda weight: rng.randint(1, largest),
        "weak": lambda weight: max(1, weight + rng.randint(-largest // 10, largest // 10)),
        "strong": lambda weight: weight + largest // 10,
    }[correlation]
    budgets = {"first": sum(weights), "sack": sum(weights) // 2}
    return {
        "format": 1, "fault_recovery_ms": 50, "clustering": "per_component", "supplies": [{"id": n} for n in budgets],
        "nodes": [{"id": n, "supply": n, "time_budget_ms": budget / 1e6} for n, budget in budgets.items()],
        "components": [{"id": f"c{k}", "asil": "D", "fail_op": 1, "wcet_ms": weight / 1e6, "min_ftt_ms": 200,
                        "priority": {"master": profit_of(weight), "standby": 1}} for k, weight in enumerate(weights)],
        "pins": [{"component": f"c{k}", "node": "first", "role": "master"} for k in range(count)],
    }
