"""Runs the program, and passes on its progress, its questions and Ctrl-C."""

from __future__ import annotations

import contextlib
import json
import re
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import IO, Any, Union


class Error(Exception):
    """The program refused its input, or failed."""


class ProgramNotFound(Error):
    """The program is not on the PATH."""


@dataclass(frozen=True)
class Progress:
    """How far a search has come. In a relaxation, the cost is the master's value."""

    seconds: float
    cost: float | None
    lower_bound: float | None


#: True shows the program's log on standard error. A function is called from another thread.
Listener = Union[bool, Callable[[Progress], None]]
Line = dict[str, Any]

_NUMBER = r"(-?\d+\.\d\d|-)"
_ROWS = [
    re.compile(rf"\s*(\d+\.\d\d)\s+{_NUMBER}\s+{_NUMBER}\s"),
    re.compile(rf"\s*\d+\s+(\d+\.\d\d)\s+\w+\s+\d+\s+\+\d+\s+{_NUMBER}\s+{_NUMBER}\s"),
]
_HAS_A_STATUS = {0, 3, 4}  # the exit codes with a result, with no solution, and with none yet


@dataclass(frozen=True)
class Settings:
    """What every solver takes."""

    time_limit: float | None
    gap: float
    seed: int
    threads: int
    progress: Listener

    def flags(self) -> list[str]:
        """Return them for the command line."""
        limit = [] if self.time_limit is None else [f"--time-limit={max(self.time_limit, 0.001):.3f}"]
        return [*limit, f"--gap={self.gap}", f"--seed={self.seed}", f"--threads={self.threads}", "--json"]


def encode(value: object) -> str:
    """Return a line of JSON. Arrays, sets and the numbers of other libraries are written as plain ones."""

    def plain(other: Any) -> object:
        return other.tolist() if hasattr(other, "tolist") else list(other)

    return json.dumps(value, default=plain, allow_nan=False) + "\n"


def run(
    arguments: Sequence[str],
    settings: Settings,
    greeting: Line | None = None,
    answer: Callable[[Line], Line] | None = None,
) -> Line:
    """Run a command, whose last argument is its input, and return its result."""
    program = shutil.which("partita")
    if program is None:
        raise ProgramNotFound(
            "the program partita is not on the PATH. In a clone of Partita's repository, run `make build` and add "
            "its folder bin to the PATH, or install the package that `make package` writes."
        )
    command = [program, *arguments[:-1], *settings.flags(), arguments[-1]]
    pipe, log, faults = subprocess.PIPE, list[str](), list[BaseException]()
    # In a session of its own, the program gets Ctrl-C once, from here. A second one would kill it.
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=pipe, encoding="utf-8", errors="replace", start_new_session=True
    ) as process:
        listener = threading.Thread(target=_listen, args=(process, settings.progress, log, faults))
        listener.start()
        try:
            result = _converse(process, greeting, answer)
            process.wait()
        finally:
            process.kill()
            listener.join()
            with contextlib.suppress(BrokenPipeError):
                _pipe(process.stdin).close()
    if faults:
        raise faults[0]
    if process.returncode not in _HAS_A_STATUS or result is None:
        message = "".join(log).rpartition("partita: ")[2].strip()
        raise Error(message or f"the program ended with the code {process.returncode}")
    return result


def _pipe(stream: IO[str] | None) -> IO[str]:
    assert stream is not None
    return stream


def _converse(
    process: subprocess.Popen[str], greeting: Line | None, answer: Callable[[Line], Line] | None
) -> Line | None:
    def say(line: Line) -> None:
        text = encode(line)
        with contextlib.suppress(BrokenPipeError):  # its time is up, and its result is waiting
            _pipe(process.stdin).write(text)
            _pipe(process.stdin).flush()

    try:
        if greeting is not None:
            say(greeting)
        for text in _pipe(process.stdout):
            line: Line = json.loads(text)
            if "status" in line or answer is None:
                return line
            say(answer(line))
    except KeyboardInterrupt:
        process.send_signal(signal.SIGINT)
        result = _result_among(_pipe(process.stdout))
        if result is None:
            raise
        return result
    return None


def _result_among(lines: Iterable[str]) -> Line | None:
    return next((json.loads(text) for text in lines if text.startswith('{"status"')), None)


def _listen(process: subprocess.Popen[str], progress: Listener, log: list[str], faults: list[BaseException]) -> None:
    for text in _pipe(process.stderr):
        row = next(filter(None, (pattern.match(text) for pattern in _ROWS)), None)
        if row is None:
            log.append(text)
        if progress is True:
            sys.stderr.write(text)
        elif progress and row and not faults:
            cost, bound = (None if word == "-" else float(word) for word in row.groups()[1:])
            try:
                progress(Progress(float(row[1]), cost, bound))
            except BaseException as fault:  # noqa: BLE001 - it is raised again in the caller's thread
                faults.append(fault)
                process.kill()
