"""`pearls study`: repeat one of the experiments on the paper's open questions."""

import argparse

from solvers.cli.options import SUMMARY, add_options, check_numbers
from solvers.cli.output import YES, complain, say, say_json
from solvers.cli.progress import compile_with_notice
from solvers.studies import STUDIES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "\n".join(["studies:", *(f"  {name:<14}{about}" for name, (_, about) in STUDIES.items())])
    parser.add_argument("name", choices=STUDIES, metavar="NAME", help="one of the studies below")
    parser.add_argument("--restart", action="store_true", help="do finished pieces again")
    add_options(parser, "--effort", "--seed", "--workers", out="results/studies/NAME", json=SUMMARY)


def run(args: argparse.Namespace) -> int:
    from solvers.records.location import store_to_write
    from solvers.runtime.parallel import available_cores
    from solvers.studies.interface import Settings
    from solvers.studies.ledger import run_study

    searched = []

    def announce(key: str, number: int, total: int) -> None:
        searched.append(key)
        compile_with_notice()
        complain(f"piece {number} of {total}: {key}")

    check_numbers(args)
    settings = Settings(args.effort, args.seed, args.workers or available_cores())
    folder = args.out or store_to_write(None).folder / "studies" / args.name
    try:
        summary = run_study(args.name, folder, settings, args.restart, announce)
    except KeyboardInterrupt:
        again = "the same command without --restart" if args.restart else "the same command"
        raise KeyboardInterrupt(f"interrupted. Finished pieces are saved, and {again} resumes") from None
    if args.json:
        say_json({"study": args.name, "folder": str(folder), "summary": summary})
    else:
        say(f"{summary}\n\nThe data and the plot are in {folder}")
    if not searched:
        complain("this reports saved results; to search again, give --restart, or --out for another folder")
    return YES
