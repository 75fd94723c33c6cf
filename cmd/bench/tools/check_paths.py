#!/usr/bin/env python3
"""check_paths.py MODEL SOLUTION: checks paths against their model, and prints their cost or the first fault. Both files are JSON."""
import json
import math
import sys
from collections import Counter
from pathlib import Path


def require(holds: object, fault: str) -> None:
    if not holds:
        raise SystemExit(f"invalid solution: {fault}")


def follow(model: dict, kind: dict, arcs: list[dict]) -> tuple[list[str], float] | None:
    """The tasks of one path and its cost, or None if it breaks a window."""
    vertices, level, tasks = {v["id"]: v for v in model["vertices"]}, Counter(), []
    for arc in [{"to": kind["from"]}, *arcs]:
        vertex = vertices[arc["to"]]
        for name in model.get("resources", []):
            low, high = vertex.get("windows", {}).get(name, (0, math.inf))
            level[name] = max(low, level[name] * (name not in arc.get("reset", [])) + arc.get("use", {}).get(name, 0))
            if level[name] > high + 1e-9:
                return None
        tasks += vertex.get("tasks", [])
    return tasks, kind.get("cost", 0) + sum(arc.get("cost", 0) for arc in arcs)


def check(model: dict, solution: dict) -> float:
    prices = {task["id"]: task.get("uncovered") for task in model["tasks"]}
    covered = Counter(solution.get("uncovered", []))
    require(all(prices[task] is not None for task in covered), "a task with no price is left out")
    cost = sum(prices[task] for task in covered)
    for number, path in enumerate(solution["paths"]):
        kind, arcs = model["paths"][path["kind"]], [model["arcs"][k] for k in path["arcs"]]
        require([kind["from"], *(a["to"] for a in arcs)] == [*(a["from"] for a in arcs), kind["to"]], f"path {number} is not continuous")
        followed = follow(model, kind, arcs)
        require(followed, f"path {number} breaks a window")
        covered.update(followed[0])
        cost += followed[1]
    require(covered == Counter(prices.keys()), "a task is not covered once")
    for number, kind in enumerate(model["paths"]):
        count = sum(path["kind"] == number for path in solution["paths"])
        require(kind.get("min_count", 0) <= count <= kind.get("max_count", math.inf), f"{count} paths of kind {number}")
    require(abs(cost - solution["cost"]) <= 1e-6 + 1e-9 * abs(cost), f"stated cost {solution['cost']}, real cost {cost}")
    return cost


if __name__ == "__main__":
    print(check(*(json.loads(Path(path).read_text()) for path in sys.argv[1:3])))
