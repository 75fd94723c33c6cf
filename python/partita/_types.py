"""What a caller gives and gets. Tasks, rows, kinds and arcs are numbered from 0."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Column:
    """A cost, the tasks that it covers, and its entries by side row. The path is the caller's own."""

    cost: float
    tasks: Sequence[int]
    side: Mapping[int, float] = field(default_factory=dict)
    path: Sequence[int] = ()


@dataclass(frozen=True)
class SideRow:
    """Bounds on the sum of a row's entries. None is no bound."""

    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class SideVariable:
    """A continuous variable, zero or more, that an optimal solution need never take above the limit."""

    cost: float
    limit: float
    side: Mapping[int, float]


@dataclass(frozen=True)
class Problem:
    """The rows of a problem whose columns come from a function, and what it promises of them."""

    tasks: int
    side_rows: Sequence[SideRow] = ()
    side_variables: Sequence[SideVariable] = ()
    #: The price of leaving out each task, or None for one that must be covered.
    uncovered: Sequence[float | None] | None = None
    #: No column costs less, no optimal solution has more columns or costs more, and every cost is a multiple.
    min_cost: float = 0
    max_columns: float = 0
    cost_limit: float = 0
    cost_step: float = 0
    #: The function lists every column below the threshold when a question says enumerate. That allows proofs.
    enumerates: bool = False
    #: Disjoint columns to begin from.
    start: Sequence[Column] = ()


@dataclass(frozen=True)
class Question:
    """A request for columns whose reduced cost is below the threshold, up to the limit if that is not 0."""

    #: A task whose dual is -inf must not be covered.
    duals: Sequence[float]
    side_duals: Sequence[float]
    threshold: float
    limit: int
    #: How hard to search: quick, careful, bounded or exact.
    rigour: str
    #: All such columns are wanted, or as many of the cheapest as the limit allows.
    enumerate: bool

    def reduced_cost(self, column: Column) -> float:
        """Return the column's cost less what its rows pay."""
        side = sum(self.side_duals[row] * value for row, value in column.side.items())
        return column.cost - sum(self.duals[task] for task in column.tasks) - side


@dataclass(frozen=True)
class Answer:
    """Columns, with what the search has proved. Bounds rest on that."""

    columns: Iterable[Column]
    #: The cheapest of all columns is among them, or none is below the threshold.
    exhaustive: bool = False
    #: No column has a lower reduced cost.
    floor: float | None = None


@dataclass(frozen=True)
class Result:
    """The best solution. Its cost is None if there is none, and the status then says why."""

    status: str
    cost: float | None
    lower_bound: float | None
    gap: float | None
    seconds: float
    #: Of a graph: dicts with the keys kind, arcs, tasks and cost.
    paths: list[dict[str, Any]] = field(default_factory=list)
    #: Of other problems. A column is there as often as it is used, and chosen has the places of listed ones.
    columns: list[Column] = field(default_factory=list)
    chosen: list[int] = field(default_factory=list)
    uncovered: list[Any] = field(default_factory=list)
    #: Dicts with the keys seconds, cost and step, one for each improvement.
    incumbents: list[dict[str, Any]] = field(default_factory=list)


@dataclass(frozen=True)
class Relaxation:
    """A fractional solution, with the duals that prove the bound."""

    status: str
    lp_value: float | None
    lower_bound: float | None
    duals: list[float]
    side_duals: list[float]
    seconds: float
    #: Of a graph: as in a Result, with the key value too.
    paths: list[dict[str, Any]] = field(default_factory=list)
    #: Of an oracle: each column with its value.
    columns: list[tuple[Column, float]] = field(default_factory=list)
