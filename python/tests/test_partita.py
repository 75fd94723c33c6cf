import itertools
import math
import os
import random
import re
import signal
import threading
import time
import unittest
from pathlib import Path
from unittest import mock

import partita
from partita import Answer, Column, Problem, SideRow, SideVariable

ROOT = Path(__file__).resolve().parents[2]


def routes(count, seed=1):
    """Customers with numbers for ids, and a load of at most 20."""
    rng = random.Random(seed)
    places = {name: (rng.randrange(100), rng.randrange(100)) for name in ["depot", *range(count)]}
    return {
        "tasks": [{"id": k} for k in range(count)],
        "resources": ["load"],
        "vertices": [{"id": v, "tasks": [v] * (v != "depot"), "windows": {"load": (0, 20)}} for v in places],
        "arcs": [
            {
                "from": a,
                "to": b,
                "cost": math.dist(places[a], places[b]),
                "use": {"load": 0 if b == "depot" else 3 + b % 4},
            }
            for a, b in itertools.permutations(places, 2)
        ],
        "paths": [{"from": "depot", "to": "depot"}],
    }


def random_columns(rng):
    tasks = rng.randint(4, 7)
    singles = [Column(20, [task]) for task in range(tasks)]
    return tasks, singles + [Column(rng.randint(5, 30), rng.sample(range(tasks), rng.randint(2, 3))) for _ in range(14)]


def optimum(columns, left):
    if not left:
        return 0
    fitting = [c for c in columns if min(left) in c.tasks and left.issuperset(c.tasks)]
    return min(c.cost + optimum(columns, left.difference(c.tasks)) for c in fitting)


class Graphs(unittest.TestCase):
    def test_a_dict_is_solved_and_keeps_its_ids(self):
        seen, model = [], routes(7)
        result = partita.solve_graph(model, time_limit=60, progress=seen.append)
        self.assertEqual(result.status, "optimal")
        self.assertEqual(sorted(task for path in result.paths for task in path["tasks"]), list(range(7)))
        self.assertAlmostEqual(result.cost, sum(model["arcs"][k]["cost"] for p in result.paths for k in p["arcs"]))
        self.assertGreaterEqual(seen[0].cost, result.cost - 0.01)
        self.assertEqual(partita.solve_graph(model, start=result).incumbents[0]["step"], "start")

    def test_the_duals_add_up_to_the_relaxation(self):
        seen = []
        relaxed = partita.relax_graph(routes(7), progress=seen.append)
        self.assertAlmostEqual(sum(relaxed.duals), relaxed.lp_value, places=3)
        self.assertAlmostEqual(sum(p["cost"] * p["value"] for p in relaxed.paths), relaxed.lp_value, places=3)
        self.assertTrue(seen)

    def test_a_file_is_solved(self):
        self.assertEqual(partita.solve_graph(ROOT / "examples/routes.yaml").status, "optimal")

    def test_bad_input_is_named_and_infeasible_is_a_result(self):
        model = routes(7)
        model["paths"][0]["max_count"] = 1
        self.assertEqual(partita.solve_graph(model).status, "infeasible")
        model["arcs"][3]["to"] = "dept"
        with self.assertRaisesRegex(partita.Error, r'^model: arcs\[3\]: unknown vertex "dept"'):
            partita.solve_graph(model)

    def test_ctrl_c_returns_the_best_so_far(self):
        once = threading.Lock()

        def interrupt(progress):
            if progress.cost is not None and once.acquire(blocking=False):
                os.kill(os.getpid(), signal.SIGINT)

        result = partita.solve_graph(routes(150), time_limit=100, progress=interrupt)
        self.assertEqual(result.status, "interrupted")
        self.assertTrue(result.paths)

    def test_a_missing_program_is_explained(self):
        with mock.patch.dict(os.environ, PATH=""), self.assertRaisesRegex(partita.ProgramNotFound, "make build"):
            partita.solve_graph(routes(3))


class Columns(unittest.TestCase):
    def test_lists_and_enumerating_functions_prove_the_optimum(self):
        for seed in range(25):
            tasks, columns = random_columns(random.Random(seed))
            want = optimum(columns, set(range(tasks)))
            listed = partita.solve_columns(columns, tasks)
            priced = partita.solve_oracle(Problem(tasks, enumerates=True), lambda _, c=columns: Answer(c, True))
            for result in listed, priced:
                self.assertEqual((result.status, result.cost), ("optimal", want), seed)
                self.assertEqual(sum(column.cost for column in result.columns), want)

    def test_side_rows_and_covering(self):
        columns = [Column(1, [0], {0: 1}), Column(1, [1], {0: 1}), Column(1, [1, 2], {0: 1}), Column(3, [0, 1])]
        self.assertEqual(partita.solve_columns(columns, 3, side_rows=[SideRow(upper=1)]).status, "infeasible")
        self.assertEqual(partita.solve_columns(columns, 3, side_rows=[SideRow(upper=1)], cover=True).chosen, [2, 3])
        self.assertEqual(partita.solve_columns(columns, 4, side_rows=[SideRow()]).status, "infeasible")

    def test_a_start_a_floor_and_side_variables(self):
        columns = [Column(1, [0], {0: 1}), Column(1, [1], {0: 1}), Column(9, [0, 1], {0: 1})]
        vehicles = SideVariable(cost=5, limit=2, side={0: -1})
        problem, asked = Problem(2, [SideRow(upper=0)], [vehicles], start=columns[2:]), []

        def price(question):
            asked.append(question)
            return Answer(columns, floor=min(map(question.reduced_cost, columns)))

        result = partita.solve_oracle(problem, price)
        self.assertEqual((result.incumbents[0]["cost"], result.cost), (14, 12))
        self.assertAlmostEqual(result.lower_bound, 12, delta=0.1)
        self.assertEqual(max(question.threshold for question in asked), 1e30)
        self.assertIn("quick", {question.rigour for question in asked})
        relaxed = partita.relax_oracle(problem, lambda _: Answer(columns, exhaustive=True))
        self.assertAlmostEqual(relaxed.lp_value, 12)
        self.assertAlmostEqual(relaxed.side_duals[0], -5, places=3)
        self.assertEqual(sorted(round(value) for _, value in relaxed.columns), [1, 1])

    def test_a_functions_own_error_is_raised(self):
        with self.assertRaises(ZeroDivisionError):
            partita.solve_oracle(Problem(1), lambda _: 1 / 0)

    def test_a_slow_or_interrupted_function_leaves_the_start(self):
        def interrupted(_):
            raise KeyboardInterrupt

        problem = Problem(1, start=[Column(4, [0])])
        slow = partita.solve_oracle(problem, lambda _: time.sleep(0.5) or [], time_limit=0.2)
        stopped = partita.solve_oracle(problem, interrupted)
        self.assertEqual([(r.status, r.cost) for r in (slow, stopped)], [("time_limit", 4), ("interrupted", 4)])


class Manual(unittest.TestCase):
    def test_its_python_runs(self):
        blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/oracle.md").read_text(), re.DOTALL)
        self.assertTrue(blocks)
        for block in blocks:
            names = {"partita": partita, "print": lambda *_: None}
            exec(block, names)  # noqa: S102
            self.assertEqual(names["result"].status, "optimal")
