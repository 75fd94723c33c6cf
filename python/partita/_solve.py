"""Turns Python's values into the program's files and lines, and back."""

from __future__ import annotations

import math
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Union

from ._program import Error, Line, Listener, Settings, encode, run
from ._types import Answer, Column, Problem, Question, Relaxation, Result, SideRow

Model = Union[Mapping[str, Any], str, "os.PathLike[str]"]
Pricer = Callable[[Question], Union[Answer, Iterable[Column]]]


def solve_graph(
    model: Model,
    *,
    start: Result | None = None,
    time_limit: float | None = None,
    gap: float = 0,
    seed: int = 0,
    threads: int = 0,
    progress: Listener = False,
) -> Result:
    """Cover tasks by paths. The model is a dict with the keys of the format partita-graph/1, or names a file."""
    settings = Settings(time_limit, gap, seed, threads, progress)
    with _folder() as folder:
        arguments = ["graph"]
        if start is not None:
            text = encode({"paths": start.paths, "uncovered": start.uncovered})
            arguments += ["--start", _written(folder / "start", text)]
        line = run([*arguments, _model_file(folder, model)], settings)
    ids = _own_ids(model)
    return _result(line, paths=_paths(line, ids), uncovered=[ids.get(task, task) for task in line["uncovered"]])


def relax_graph(
    model: Model, *, time_limit: float | None = None, gap: float = 0, threads: int = 0, progress: Listener = False
) -> Relaxation:
    """Solve the linear relaxation of such a model."""
    with _folder() as folder:
        line = run(["graph", "--relax", _model_file(folder, model)], Settings(time_limit, gap, 0, threads, progress))
    return _relaxation(line, paths=_paths(line, _own_ids(model)))


def solve_columns(
    columns: Iterable[Column],
    tasks: int,
    *,
    side_rows: Sequence[SideRow] = (),
    cover: bool = False,
    time_limit: float | None = None,
    gap: float = 0,
    seed: int = 0,
    threads: int = 0,
    progress: Listener = False,
) -> Result:
    """Choose listed columns, each at most once, that cover each task once or, with cover, at least once."""
    listed = list(columns)
    with _folder() as folder:
        path = _written(folder / "columns.lp", "".join(_as_lp(listed, tasks, side_rows, cover)))
        line = run(["spp", "solve", path], Settings(time_limit, gap, seed, threads, progress))
    chosen = [int(name[1:]) for name in line["names"]]
    return _result(line, columns=[listed[k] for k in chosen], chosen=chosen)


def solve_oracle(
    problem: Problem,
    price: Pricer,
    *,
    time_limit: float | None = None,
    gap: float = 0,
    seed: int = 0,
    threads: int = 0,
    progress: Listener = False,
) -> Result:
    """Solve a problem whose columns come from a function. Bare columns, with no Answer, prove no bound."""
    line = _run_oracle([], problem, price, Settings(time_limit, gap, seed, threads, progress))
    columns = [_column(c) for c in line["columns"] for _ in range(c["times"])]
    return _result(line, columns=columns, uncovered=line["uncovered"])


def relax_oracle(
    problem: Problem,
    price: Pricer,
    *,
    time_limit: float | None = None,
    gap: float = 0,
    threads: int = 0,
    progress: Listener = False,
) -> Relaxation:
    """Solve the linear relaxation of such a problem."""
    line = _run_oracle(["--relax"], problem, price, Settings(time_limit, gap, 0, threads, progress))
    return _relaxation(line, columns=[(_column(c), c["value"]) for c in line["columns"]])


@contextmanager
def _folder() -> Iterator[Path]:
    """Give a folder for the program's input, which no message names."""
    with tempfile.TemporaryDirectory() as name:
        try:
            yield Path(name)
        except Error as error:
            raise type(error)(str(error).replace(name + os.sep, "")) from None


def _written(path: Path, text: str) -> str:
    path.write_text(text, encoding="utf-8")
    return str(path)


def _model_file(folder: Path, model: Model) -> str:
    if not isinstance(model, Mapping):
        return os.path.abspath(model)

    def with_open_ends(vertex: Any) -> Any:
        if not isinstance(vertex, Mapping) or not isinstance(vertex.get("windows"), Mapping):
            return vertex
        ends = {
            name: [None if end in (math.inf, -math.inf) else end for end in window]
            for name, window in vertex["windows"].items()
        }
        return {**vertex, "windows": ends}

    vertices = [with_open_ends(vertex) for vertex in model.get("vertices", ())]
    return _written(folder / "model", encode({**model, "vertices": vertices}))


def _own_ids(model: Model) -> dict[str, Any]:
    """Return the tasks' ids by their text, since the program gives back text for a number."""
    return {str(task["id"]): task["id"] for task in model["tasks"]} if isinstance(model, Mapping) else {}


def _paths(line: Line, ids: Mapping[str, Any]) -> list[Line]:
    return [{**path, "tasks": [ids.get(task, task) for task in path["tasks"]]} for path in line["paths"]]


def _as_lp(columns: Sequence[Column], tasks: int, side_rows: Sequence[SideRow], cover: bool) -> Iterator[str]:
    task_terms: list[list[str]] = [[] for _ in range(tasks)]
    side_terms: list[list[str]] = [[] for _ in side_rows]
    yield "Minimize\n cost:\n"
    for k, column in enumerate(columns):
        in_range = all(0 <= t < tasks for t in column.tasks) and all(0 <= r < len(side_rows) for r in column.side)
        if not in_range or len(set(column.tasks)) < len(column.tasks):
            raise Error(f"column {k} has a task twice, or a task or side row that the problem lacks")
        yield f" {float(column.cost):+} x{k}\n"
        for task in column.tasks:
            task_terms[task].append(f" + x{k}\n")
        for row, value in column.side.items():
            side_terms[row].append(f" {float(value):+} x{k}\n")
    yield "Subject To\n"
    for task, terms in enumerate(task_terms):
        yield f" task_{task}:{''.join(terms)} {'>=' if cover else '='} 1\n"
    for row, (bounds, terms) in enumerate(zip(side_rows, side_terms)):
        for name, sense, bound in ("lower", ">=", bounds.lower), ("upper", "<=", bounds.upper):
            if bound is not None and math.isfinite(bound):
                yield f" {name}_{row}:{''.join(terms)} {sense} {float(bound)}\n"
    yield "Binaries\n" + "".join(f" x{k}\n" for k in range(len(columns))) + "End\n"


def _entries(side: Mapping[int, float]) -> list[Line]:
    return [{"row": row, "value": value} for row, value in side.items()]


def _line_of(column: Column) -> Line:
    return {"cost": column.cost, "tasks": column.tasks, "side": _entries(column.side), "path": column.path}


def _column(line: Line) -> Column:
    return Column(line["cost"], line["tasks"], {e["row"]: e["value"] for e in line.get("side", ())}, line["path"])


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _run_oracle(flags: Sequence[str], problem: Problem, price: Pricer, settings: Settings) -> Line:
    greeting = {
        **vars(problem),
        "protocol": "partita-oracle/1",
        "side_rows": [{"lower": _finite(row.lower), "upper": _finite(row.upper)} for row in problem.side_rows],
        "side_variables": [{**vars(v), "side": _entries(v.side)} for v in problem.side_variables],
        "uncovered": None if problem.uncovered is None else [_finite(price) for price in problem.uncovered],
        "start": [_line_of(column) for column in problem.start],
    }

    def answer(line: Line) -> Line:
        duals = [-math.inf if dual is None else dual for dual in line["duals"]]
        asked = Question(
            duals, line["side_duals"], line["threshold"], line["limit"], line["rigour"], "enumerate" in line
        )
        given = price(asked)
        own = given if isinstance(given, Answer) else Answer(given)
        columns = [_line_of(column) for column in own.columns if asked.reduced_cost(column) < asked.threshold]
        floor = None if own.floor is None else min(max(own.floor, -1e300), 1e300)
        return {"columns": columns, "exhaustive": own.exhaustive, "floor": floor}

    return run(["oracle", "--answer-limit=0", *flags, "-"], settings, greeting, answer)


def _result(line: Line, **solution: Any) -> Result:
    status, cost, bound, gap = (line[key] for key in ("status", "cost", "lower_bound", "gap"))
    return Result(status, cost, bound, gap, line["seconds"]["total"], incumbents=line["incumbents"], **solution)


def _relaxation(line: Line, **solution: Any) -> Relaxation:
    bound, seconds = line["lower_bound"], line["seconds"]["total"]
    return Relaxation(line["status"], line["lp_value"], bound, line["duals"], line["side_duals"], seconds, **solution)
