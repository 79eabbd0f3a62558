"""Records what a release promises, in a folder beside this file that is named after its version.

    PYTHONPATH=RELEASE python tests/promises/record.py

RELEASE is the folder of the released code. The tests read every recorded folder. Never edit one.
"""

import json
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import observing

from models import read_necklace
from models.formats import write_path
from models.storage import shipped
from models.version import __version__

INSTANCE = """\
version: 1
knot: 3_1
spheres: 16
seeds: [lattice, torus, lattice/necklace.tsv]
method: hopping
backend: casadi
solver_options: {mu_strategy: adaptive}
effort: 0.004
random_seed: 5
time:
workers: 1
height:
keep_on_lattice: false
"""
QUICK = "--effort 0.004 --workers 1 --json"
NECKLACE, POLYGON = "saved/polish/necklace.tsv", "saved/lattice/necklace.tsv"
LINK, BALLS = "saved/link/necklace.tsv", "saved/balls/necklace.tsv"
SUFFIXES = ("tsv", "csv", "txt", "xyz", "vect", "json", "tex", "angles", "data")
LINK_SUFFIXES = ("tsv", "csv", "txt", "xyz", "vect", "json", "data")
BALL_SUFFIXES = ("tsv", "csv", "json")

# Each call reads only from `saved` and writes new files only to `new`, so a test can make it alone.
# What these write is kept, and later calls find it in `saved`.
SAVING = [
    "lattice 3_1 --effort 0.02 --workers 1 --json --out new/lattice",
    "run saved/instance.yaml --json --out new/run",
    f"polish {POLYGON} --workers 1 --json --out new/polish",
    f"run 3_1 --spheres 14 --seeds {POLYGON} {QUICK} --out new/miss",
    f"run --braid '1 1 1' --spheres 16 --height 9 {QUICK} --out new/height",
    f"run --knot-file {POLYGON} --spheres 15 --seeds {POLYGON} --keep-on-lattice {QUICK} "
    "--out new/on-lattice",
    "run 5_1 --spheres 21 --method crankshaft --effort 0.05 --seed 4 --workers 1 --json --out new/crankshaft",
    f"run 3_1 --spheres 15 --method homotopy --seeds saved/run/necklace.tsv {QUICK} --out new/homotopy",
    f"energy {NECKLACE} --effort 0.01 --json --out new/energy",
    *(f"convert {NECKLACE} new/converted/necklace.{suffix} --json" for suffix in SUFFIXES),
    f"lattice 'T(3,16)' {QUICK} --out new/history",
    f"lattice L2a1 {QUICK} --out new/link-lattice",
    f"run L2a1 --spheres 12 {QUICK} --out new/link",
    f"run 3_1 --free-radii --spheres 15 --seeds {POLYGON} {QUICK} --out new/balls",
    f"polish {LINK} --free-radii --workers 1 --json --out new/link-balls",
    *(f"convert {LINK} new/converted-link/necklace.{suffix} --json" for suffix in LINK_SUFFIXES),
    *(f"convert {BALLS} new/converted-balls/necklace.{suffix} --json" for suffix in BALL_SUFFIXES),
    f"records add {LINK} saved/link-lattice/necklace.tsv {BALLS} --store new/packed-store --json",
]
NEW_STORE = f"sweep 3_1 {QUICK} --store new/store"
NEW_LISTING = "enumerate 15 --workers 1 --out new/enumeration"
NEW_EXCLUSION = "exclude 5 --threaded --workers 1 --out new/exclusion"
WIDE_PATH = "saved/wide-path.json"  # no command writes a path with rings or radii
READING = [
    f"verify {NECKLACE} --knot 3_1 --height 20 --json",
    "verify saved/miss/miss.tsv --json",
    "verify saved/absent.tsv --json",
    f"identify {NECKLACE} --json",
    "identify saved/absent.tsv --json",
    "replay saved/crankshaft/moves.json --knot 5_1 --out new/replayed.tsv --json",
    "view saved/homotopy/path.json --title Path --style ball-and-stick --out new/path.html",
    f"export {NECKLACE} new/program.nl --json",
    f"compare {NECKLACE} --backends casadi --starts 1 --out new/compare --json",
    "benchmark race --runs 1 --time 0.01 --effort 0.004 --cases 3_1:16 --json",
    "benchmark commands --runs 1 --json",
    "study crankshaft --out saved/study --json",
    f"records add {NECKLACE} --store new/store --json",
    "records show 3_1 --store saved/store --json",
    "records table --store saved/store --json",
    "records check --store saved/store --json",
    "records site --store saved/store --out new/site",
    f"sweep 3_1 {QUICK} --rounds 2 --store saved/store",
    "verify saved/history/result.json --knot 'T(3,16)' --json",
    f"verify {LINK} --knot Hopf --json",
    f"verify {BALLS} --knot 3_1 --json",
    f"identify {LINK} --json",
    "identify saved/homotopy/path.json --frame 2 --json",
    f"view {WIDE_PATH} --out new/path.html",
    f"export {LINK} new/program.nl --free-radii --json",
    "enumerate 15 --workers 1 --json --out saved/enumeration",
    "enumerate 15 --json --out saved/enumeration --again 1",
    "enumerate 6 --json --unpruned",
    "enumerate 6 --json --plain",
    "exclude 5 --threaded --workers 1 --json --out saved/exclusion",
    "exclude 5 --threaded --workers 1 --json --out saved/exclusion --again",
    "exclude 7 --workers 1 --json --out new/exclusion",
    "records show L2a1 --store saved/packed-store --json",
    "records show 3_1 --free-radii --store saved/packed-store --json",
    "records table --links --store saved/packed-store --json",
    "records table --free-radii --store saved/packed-store --json",
    "records check --store saved/packed-store --json",
]
NOT_KEPT = shutil.ignore_patterns("*.html", ".*")  # pearls never reads these


def observe(line):
    shutil.rmtree("new", ignore_errors=True)
    Path("new").mkdir()
    seen = observing.call(line)
    print(seen["status"], line, seen["stderr"], file=sys.stderr)
    return {
        "status": seen["status"],
        **{kind: observing.keys(seen[kind]) for kind in ("prints", "result.json")},
    }


def save(line):
    seen = observe(line)
    shutil.copytree("new", "saved", ignore=NOT_KEPT, dirs_exist_ok=True)
    return seen


def write(path, entries):
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    path.write_text(f"{{\n{lines}\n}}\n")


def record(folder):
    Path("saved/study").mkdir(parents=True)
    Path("saved/instance.yaml").write_text(INSTANCE)
    shutil.copy(shipped("results") / "studies/crankshaft/ledger.json", "saved/study")
    calls = {line: save(line) for line in SAVING}
    save(NEW_STORE)
    save(NEW_LISTING)
    save(NEW_EXCLUSION)
    write_path([read_necklace(file).necklace for file in (LINK, BALLS)], WIDE_PATH)
    Path("saved/crankshaft/path.json").unlink()  # it is large, and of the same kind as the homotopy's
    shutil.copytree("saved", folder / "saved")
    calls |= {line: observe(line) for line in READING}
    write(folder / "calls.json", calls)
    write(folder / "commands.json", observing.commands())
    write(folder / "choices.json", observing.choices())
    write(folder / "library.json", observing.library())


if __name__ == "__main__":
    release = Path(__file__).resolve().with_name(__version__)
    if release.exists():
        sys.exit(f"{release.name} is recorded already")
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        record(release)
