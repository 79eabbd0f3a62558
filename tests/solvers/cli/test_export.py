import json
from pathlib import Path

import casadi
import numpy as np
import pytest

from models.formats import read_necklace, write_necklace
from models.necklace import Necklace
from models.restraints import SIZE_KEYS
from models.storage import shipped
from models.verification import verify
from solvers.records import Store


def solve_nl(path, **options):
    """Stand in for a solver that we lack: read the file, solve it, and answer in AMPL's .sol form."""
    read = casadi.NlpBuilder()
    read.import_nl(path)
    settings = {"expand": True, "ipopt": {"print_level": 0, "sb": "yes", "mu_init": 1e-4, **options}}
    solver = casadi.nlpsol("solver", "ipopt", read, settings)
    values = (
        solver(x0=read.x_init, lbx=read.x_lb, ubx=read.x_ub, lbg=read.g_lb, ubg=read.g_ub)["x"]
        .full()
        .ravel()
        .tolist()
    )
    numbers = [3, 1, 1, 0, len(read.g), 0, len(values), len(values), *values]
    return "done\n\nOptions\n" + "\n".join(map(str, numbers)) + "\nobjno 0 0\n"


def write_hopf_link():
    ring = 2 * np.exp(1j * np.pi * np.arange(6) / 3)
    points = np.vstack(
        [
            np.column_stack([ring.real, ring.imag, 0 * ring.real]),
            np.column_stack([2 - ring.real, 0 * ring.real, ring.imag]),
        ]
    )
    write_necklace(Necklace(points, (6, 6)), "hopf.tsv")


@pytest.mark.parametrize("free_radii", [False, True])
def test_rings_and_radii_come_back(pearls, free_radii):
    write_hopf_link()  # 12 spheres have as many variables as 9 balls
    Path("hopf.yaml").write_text(f"knot: L2a1\nseeds: [hopf.tsv]\nfree_radii: {free_radii}\n")
    (wrote,) = pearls("export", "hopf.yaml", "p.nl", "--json").json
    Path("p.sol").write_text(solve_nl("p.nl"))
    (read,) = pearls(
        "export", "p.sol", "answer.tsv", "--json", *([] if free_radii else ["--rings", 6, 6])
    ).json
    assert (
        (wrote["rings"], wrote["free_radii"]) == (read["rings"], read["free_radii"]) == ([6, 6], free_radii)
    )
    answer = read_necklace("answer.tsv").necklace
    assert answer.rings == (6, 6) and (answer.clearance > 0.1) == free_radii and answer.bond_error < 1e-12


@pytest.mark.parametrize("scale", [1, 1.01])
def test_a_link_that_touches_or_is_unsolved_needs_its_rings_named(pearls, scale):
    write_hopf_link()
    numbers = [3, 1, 1, 0, 66, 0, 37, 37, *(scale * np.loadtxt("hopf.tsv")).ravel(), 4]
    Path("p.sol").write_text("stopped\n\nOptions\n" + "\n".join(map(str, numbers)) + "\nobjno 0 400\n")
    assert "--rings" in pearls("export", "p.sol", "a.tsv").err
    assert pearls("export", "p.sol", "a.tsv", "--json", "--rings", 6, 6).json[0]["rings"] == [6, 6]
    assert "11 spheres in all" in pearls("export", "p.sol", "a.tsv", "--rings", 6, 5).err


@pytest.mark.parametrize("source", ["5_2", shipped("instances") / "published" / "5_2.csv"])
def test_the_program_goes_out_and_its_answer_comes_back(pearls, source):
    assert pearls("export", source, "p.nl", "--json").json[0]["spheres"] == 22
    Path("p.sol").write_text(solve_nl("p.nl"))
    assert pearls("export", "p.sol", "answer.tsv").status == 0
    outcome = pearls("verify", "answer.tsv", "--knot", "5_2", "--json")
    assert outcome.status == 0 and outcome.json[0]["clearance"] == pytest.approx(0.0525969, abs=1e-6)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["5_2", "p.txt"], "must end in .nl"),
        (["absent.tsv", "p.nl"], "no such file"),
        (["0_1", "p.nl"], "not 3"),
        (["5_2", "p.nl", "--free-radii", "--height", 20], "only equal spheres"),
        (["5_2", "p.nl", "--rings", 11, 11], "--rings is for"),
        (["bad.sol", "p.tsv"], "bad.sol: not a complete"),
    ],
)
def test_bad_input_writes_nothing(pearls, words, cause):
    Path("bad.sol").write_text("Options\n3\n")
    outcome = pearls("export", *words)
    assert outcome.status == 2 and cause in outcome.err and not Path(words[1]).exists()


@pytest.mark.parametrize(
    "words",
    [
        ["hopf.txt", "--rings", "6,6", "o.nl"],
        ["hopf.txt", "--rings", 6, 6, "o.nl"],
        ["--rings", "6,6", "hopf.txt", "--as", "link", "o.nl"],
        ["hopf.txt", "o.nl", "--rings", 6, 6],
    ],
)
def test_rings_may_stand_anywhere(pearls, words):
    write_hopf_link()
    np.savetxt("hopf.txt", np.loadtxt("hopf.tsv"))
    assert pearls("export", *words).out == "wrote the program for 12 spheres in rings of 6, 6 to o.nl\n"


@pytest.mark.parametrize("words", [["8_1", "5_2", "x.nl"], ["8_1"], [], ["a.txt", "--rings", "6,6"]])
def test_a_wrong_number_of_words_shows_the_commands_own_usage(pearls, words):
    outcome = pearls("export", *words)
    assert (
        outcome.status == 2 and outcome.err.startswith("usage: pearls export") and not any(Path().iterdir())
    )


def exported_start(path):
    read = casadi.NlpBuilder()
    read.import_nl(path)
    return np.reshape(read.x_init[:-1], (-1, 3))


def test_the_count_that_is_asked_for_is_exported(pearls):
    record = Store.shipped().best("8_1").spheres
    Path("a.yaml").write_text(f"knot: m8_1\nspheres: {record}\n")
    for words, knot, spheres in [
        (["a.yaml"], "m8_1", record),
        (["a.yaml", "--spheres", 32], "m8_1", 32),
        (["3_1", "--spheres", 17], "3_1", 17),
    ]:
        outcome = pearls("export", *words, "x.nl")
        verdict = verify(exported_start("x.nl"), knot)
        assert verdict.ties and verdict.valid and verdict.spheres == spheres
        assert ("searching for a start" in outcome.err) == (knot == "3_1")


@pytest.fixture
def stiff():
    """A trefoil with short bonds and room to spare, far from the origin, in a file that says so."""
    points = Store.shipped().best("3_1").necklace.points * 0.97 + 50
    write_necklace(Necklace(points, bond_ratio=0.97), "start.tsv")
    return points


@pytest.mark.parametrize(
    "flags", [["--least-angle", 60, "--cavity", 9.5], ["--tube", 9, "--height", 9], ["--minimise", "height"]]
)
def test_conditions_go_out_and_come_back(pearls, stiff, flags):
    assert pearls("export", "start.tsv", "p.nl", *flags).status == 0
    Path("p.sol").write_text(solve_nl("p.nl", bound_relax_factor=0.0))
    (read,) = pearls("export", "p.sol", "a.tsv", "--json").json
    sizes = {key: read[key] for key in SIZE_KEYS if key in read}
    assert len(sizes) + ("minimise" in read) == 1 + len(flags) // 2 and sizes["bond_ratio"] == 0.97
    verdict = verify("a.tsv", "3_1", **sizes)
    assert verdict.proved and verdict.ties
    if "minimise" in read:
        assert np.ptp(np.loadtxt("a.tsv")[:, 2]) < np.ptp(stiff[:, 2]) - 0.1

    Path("p.nl").unlink()
    assert "--bond-ratio 0.97" in pearls("export", "p.sol", "b.tsv").err and not Path("b.tsv").exists()
    assert pearls("export", "p.sol", "b.tsv", "--bond-ratio", 0.97, *flags).status == 0
    assert Path("b.tsv").read_text() == Path("a.tsv").read_text()
    assert "no answer" in pearls("export", "p.sol", "c.tsv", "--bond-ratio", 0.97, "--cavity", 6).err


def test_a_result_brings_its_conditions_and_a_flag_replaces_one(pearls, stiff):
    document = {
        "format": "pearls-result",
        "version": 1,
        "points": (stiff / 0.97).tolist(),
        "tube": 9,
        "cavity": 11,
    }
    Path("result.json").write_text(json.dumps(document))
    (wrote,) = pearls("export", "result.json", "p.nl", "--json", "--cavity", 12).json
    assert (wrote["tube"], wrote["cavity"]) == (9, 12)
    (wrote,) = pearls("export", "result.json", "p.nl", "--json", "--minimise", "tube").json
    assert wrote["minimise"] == "tube" and "tube" not in wrote
    assert "needs a tube of" in pearls("export", "result.json", "p.nl", "--tube", 5).err
    Path("result.json").write_text(json.dumps(document | {"conditions": ["mine-0123abcd"]}))
    assert "mine-0123abcd is a function" in pearls("export", "result.json", "p.nl").err
