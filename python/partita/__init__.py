"""Solve set-partitioning and path problems with the partita program.

Each function returns the best result so far at its time limit, or at a first Ctrl-C. An infeasible problem is a result
too. Bad input raises Error, with the program's message.
"""

from ._program import Error, ProgramNotFound, Progress
from ._solve import (
    relax_graph,
    relax_oracle,
    solve_columns,
    solve_graph,
    solve_oracle,
)
from ._types import (
    Answer,
    Column,
    Problem,
    Question,
    Relaxation,
    Result,
    SideRow,
    SideVariable,
)

__all__ = [
    "Answer",
    "Column",
    "Error",
    "Problem",
    "ProgramNotFound",
    "Progress",
    "Question",
    "Relaxation",
    "Result",
    "SideRow",
    "SideVariable",
    "relax_graph",
    "relax_oracle",
    "solve_columns",
    "solve_graph",
    "solve_oracle",
]
