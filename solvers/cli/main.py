"""The `pearls` program: picks a command and turns its errors into one message and an exit status.

Each command is the module of its name in this package, with `add_arguments(parser)` and
`run(args) -> int`. Only the chosen one is imported, so `--help` stays quick.
"""

import argparse
import atexit
import gc
import importlib
import os
import sys
import traceback
from collections.abc import Sequence
from typing import Any

from models.errors import PearlsError, report_fault
from models.version import __version__
from solvers.cli.output import BAD_INPUT, FAULT, INTERRUPTED, complain, printable
from solvers.cli.stopping import run_stoppably

GROUPS = {
    "everyday commands": {
        "run": "find a necklace for a knot or an instance file",
        "verify": "judge necklaces, with proof",
        "identify": "name the knot of any closed polygon",
        "view": "draw necklaces: a figure, a 3D page or a solid to print",
        "convert": "rewrite coordinates in another format",
        "polish": "maximise clearance at the same count and knot",
        "lattice": "find a short FCC lattice polygon for a knot",
    },
    "the table of records": {
        "records": "add to, check, show and publish the record store",
        "sweep": "search many knots and keep the records",
    },
    "other proofs": {
        "enumerate": "prove lattice lengths by listing the short FCC polygons",
        "exclude": "prove that so few spheres tie no knot",
        "replay": "check saved crankshaft moves, with proof",
    },
    "solvers and experiments": {
        "compare": "run the same starts through every backend or method",
        "export": "write the nonlinear program as an AMPL .nl file",
        "energy": "minimise the minimum-distance energy at a fixed knot and count",
        "study": "repeat an experiment on one of the open questions",
        "benchmark": "measure the speed of the search and the commands",
    },
}
COMMANDS = {name: summary for group in GROUPS.values() for name, summary in group.items()}
RARE_COLLECTION = 100_000  # new objects; the libraries make about a million as they load, and no garbage
BROKEN_PIPE = 141  # what a shell reports for a process ended by SIGPIPE


class _Parser(argparse.ArgumentParser):
    """Lets a command's options and other words mix, and shows that command's own usage at every mistake."""

    _is_mixing = False

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        if self._is_mixing:  # argparse comes back here, for the options and then for the rest
            return super().parse_known_args(args, namespace)
        self._is_mixing = True
        try:
            # Mixing cannot handle subcommands, and loses the meaning of `--`.
            is_plain = self._subparsers is not None or "--" in (args or ())
            parse = super().parse_known_args if is_plain else self.parse_known_intermixed_args
            namespace, left = parse(args, namespace)
        finally:
            self._is_mixing = False
        if left:
            self.error(f"unrecognized arguments: {printable(' '.join(left))}")
        return namespace, left


def build_parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="pearls",
        usage="pearls [-h] [--version] COMMAND ...",
        description="Find, prove and draw pearl necklace knots: closed chains of tangent unit spheres.\n\n"
        + "\n\n".join(_listing(title, group) for title, group in GROUPS.items()),
        epilog="Exit status: 0 yes, 1 no, 2 bad usage or input, 70 an unforeseen error.\n"
        "`pearls COMMAND --help` gives a command's options. Start with: pearls run 8_1",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"pearls {__version__}")
    commands = parser.add_subparsers(
        prog="pearls", dest="command", metavar="COMMAND", required=True, help=argparse.SUPPRESS
    )
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, description=f"{summary[0].upper()}{summary[1:]}.")
        if name == chosen:
            module = importlib.import_module(f"solvers.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(handler=module.run)
    return parser


def _listing(title: str, commands: dict[str, str]) -> str:
    return "\n".join([f"{title}:", *(f"  {name:<11}{summary}" for name, summary in commands.items())])


def main(argv: Sequence[str] | None = None) -> int:
    # The workers already fill the cores, and threaded BLAS would make results depend on their number.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    gc.set_threshold(RARE_COLLECTION)
    atexit.register(gc.freeze)  # or Python spends a fifth of a second collecting, just before it exits
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        return run_stoppably(lambda: _command(words))
    except PearlsError as error:
        complain(str(error))
        return BAD_INPUT
    except KeyboardInterrupt:  # once more, as it was ending
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except Exception as error:
        traceback.clear_frames(error.__traceback__)  # frees what filled the memory, if that was the cause
        complain(f"unforeseen error: {report_fault(error)}")
        return FAULT


def _command(words: list[str]) -> int:
    args = build_parser(words[0] if words else None).parse_args(words)
    return int(args.handler(args))
