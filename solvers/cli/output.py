"""What every command prints with: exit statuses, messages and JSON lines."""

import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import groupby

YES, NO, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
FAULT = 70  # an unforeseen error, which answers nothing; EX_SOFTWARE in sysexits.h


def printable(text: str) -> str:
    """Escape control characters, so that a file name or title cannot drive the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def say(text: str = "") -> None:
    """Print part of the answer, on standard output."""
    encoding = sys.stdout.encoding or "utf-8"
    print(printable(text).encode(encoding, "backslashreplace").decode(encoding), flush=True)


def complain(text: str) -> None:
    """Print an error or a notice, on standard error. If that is gone, the work goes on and is saved."""
    with suppress(OSError):
        print(f"pearls: {printable(text)}", file=sys.stderr, flush=True)


def say_json(fields: Mapping[str, object]) -> None:
    """Print one JSON object on one line. JSON has no infinity, so a value that is not finite is null."""
    finite = {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in fields.items()}
    print(json.dumps(finite), flush=True)


def summary_text(headline: str, rows: Iterable[tuple[str, object]], width: int = 15) -> str:
    """Set rows of a label and a value under a headline, with the labels in a column of this width."""
    return "\n".join([headline, *(f"  {label:<{width}}{value}" for label, value in rows)])


def labelled(label: str, lines: Iterable[str]) -> list[tuple[str, str]]:
    """Return rows of a summary that share one label."""
    return [("" if number else label, line) for number, line in enumerate(lines)]


def ranges_text(numbers: Sequence[int]) -> str:
    """Write rising numbers as 1-4, 7, 9-10."""
    runs = [
        [number for _, number in run]
        for _, run in groupby(enumerate(numbers), lambda each: each[1] - each[0])
    ]
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
