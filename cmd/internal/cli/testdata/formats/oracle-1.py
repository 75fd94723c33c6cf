#!/usr/bin/env python3
"""Bin packing for `partita oracle`: python3 packing.py CAPACITY SIZE..."""
import json
import sys

capacity, *sizes = map(int, sys.argv[1:])


def say(**line):
    print(json.dumps(line), flush=True)


def best_boxes(duals):
    """For each total size, the most valuable box that has it, as (worth, items)."""
    best = {0: (0.0, [])}
    for item, (size, dual) in enumerate(zip(sizes, duals)):
        if dual is None:  # a fixed column has taken it
            continue
        for filled, (worth, items) in list(best.items()):
            total = filled + size
            if total <= capacity and (total not in best or worth + dual > best[total][0]):
                best[total] = (worth + dual, items + [item])
    return [box for box in best.values() if box[1]]


# A task is an item, and a column is a box of them, which costs 1.
say(protocol="partita-oracle/1", tasks=len(sizes), min_cost=1, cost_step=1)

for line in sys.stdin:
    question = json.loads(line)
    boxes = sorted(best_boxes(question["duals"]), reverse=True)
    columns = [{"cost": 1, "tasks": items} for worth, items in boxes if 1 - worth < question["threshold"]]
    # The best of all boxes is the first, so the search was exhaustive.
    say(columns=columns[: question["limit"] or None], exhaustive=True)
