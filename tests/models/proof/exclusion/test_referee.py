"""The second checker of docs/proofs/exclusion.md accepts real proofs, and each of its checks can say no."""

import ast
import gzip
import json
import random
import shutil
import signal
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, pairwise, product
from math import prod
from pathlib import Path

import numpy as np
import pytest
from flint import fmpz_mat

from models.proof import exclusion_referee as referee
from models.proof.exclusion_referee import Figure, Leaf
from solvers.cli.main import main as pearls_main

NEAR = Fraction(19, 20) ** 2
FAR, FORWARD = (2, 4, 6, 2, 0), (2, 4, 6, 2, 4)
CASES_OF_8 = {FAR, FORWARD, (2, 4, 6, 2, 5), (2, 4, 6, 3, 5)}
CASES_OF_8 |= {(2, 4, 6, 2, 6), (2, 4, 6, 2, 7), (2, 4, 6, 3, 0), (2, 4, 6, 3, 7)}
COILS = [(2,), (2, 0, 0), (2, 0, 1), (2, 1, 0), (2, 1, 1), (3,), (3, 0, 0), (3, 0, 1), (3, 1, 0), (3, 1, 1)]
COILS += [(4,), (4, 0, 0), (4, 0, 1), (4, 1, 0), (4, 1, 1), (4, 2, 0), (4, 2, 1)]
COILS += [(5,), (5, 0, 0), (5, 0, 1), (5, 1, 0), (5, 1, 1), (5, 2, 0), (5, 2, 1)]


class Proof:
    """The files of a proof, as JSON that a test can change before they are judged."""

    def __init__(self, source, folder, capsys):
        self.folder, self.capsys = folder, capsys
        self.heading, *self.pieces = map(json.loads, (source / "ledger.jsonl").read_text().splitlines())
        packed = sorted((source / "multipliers").glob("*.gz"))
        self.files = [list(map(json.loads, gzip.decompress(p.read_bytes()).splitlines())) for p in packed]

    def piece(self, case):
        return next(piece for piece in self.pieces if tuple(piece["case"]) == case)

    def write(self):
        def text(lines):
            return "".join(json.dumps(line) + "\n" for line in lines)

        (self.folder / "ledger.jsonl").write_text(text([self.heading, *self.pieces]))
        for number, lines in enumerate(self.files):
            (self.folder / f"piece-{number}.jsonl.gz").write_bytes(gzip.compress(text(lines).encode()))

    def run(self, *names):
        self.capsys.readouterr()
        status = referee.main([str(self.folder / name) for name in names])
        return status, "".join(self.capsys.readouterr())

    def says(self, status, words):
        self.write()
        found, text = self.run("ledger.jsonl", ".")
        assert found == status and words in text, text
        return text


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    root = tmp_path_factory.mktemp("proofs")
    for name, claim in {"knot": ["8"], "ring": ["5", "--threaded"]}.items():
        folders = ["--out", str(root / name), "--multipliers", str(root / name / "multipliers")]
        assert pearls_main(["exclude", *claim, *folders, "--workers", "1"]) == 0
    return root


@pytest.fixture
def knot(made, tmp_path, capsys):
    return Proof(made / "knot", tmp_path, capsys)


@pytest.fixture
def ring(made, tmp_path, capsys):
    return Proof(made / "ring", tmp_path, capsys)


@pytest.fixture
def coil(ring):
    """A ledger for coils of length 2. It has no multipliers, which take seconds to find."""
    ring.heading |= {"claim": "coil", "spheres": 8, "coil": 2, "pieces": 5}
    ring.pieces, ring.files = [{"piece": i, "case": COILS[i], "tree": "."} for i in range(5)], []
    return ring


# What is shown


def test_it_proves_that_no_knot_has_8_spheres_whatever_the_order_and_numbers(knot):
    random.Random(1).shuffle(knot.pieces)
    for piece in knot.pieces:
        piece["piece"] = 0
    text = knot.says(0, "8 of 8 pieces")
    assert text.startswith("proved: given Denne's theorem, no necklace of 8 spheres is knotted")


def test_it_proves_that_a_ring_of_5_splits_off(ring):
    assert ring.says(0, "1 of 1 pieces").startswith("proved: a ring of 5 spheres can be split off")


@pytest.mark.parametrize(("longest", "count", "distance"), [(2, 5, "2.0"), (4, 17, "2"), (5, 24, "1.8")])
def test_a_coil_is_excluded_once_every_leaf_is_closed(coil, monkeypatch, longest, count, distance):
    cases = COILS[:count]
    assert referee.coil_cases(longest) == cases
    coil.heading |= {"coil": longest, "pieces": count, "distance": distance}
    coil.pieces = [{"piece": i, "case": case, "tree": "."} for i, case in enumerate(cases)]
    coil.files = [[piece, {"facts": {}, "cuts": []}] for piece in coil.pieces]
    coil.says(1, "not definite")
    monkeypatch.setattr(Leaf, "close", lambda *_: None)
    theorem = f"a ring of 8 spheres has no coil of length {longest} or less"
    coil.says(0, f"proved: {theorem}, if centres are at least {distance} apart (")


@pytest.mark.parametrize(("claim", "spheres"), [("knot", 7), ("ring", 3), ("ring", 4)])
def test_an_empty_list_needs_no_piece(ring, claim, spheres):
    ring.heading |= {"claim": claim, "spheres": spheres, "pieces": 0}
    ring.pieces = ring.files = []
    assert ring.says(0, "0 of 0 pieces").startswith("proved")


@pytest.mark.parametrize(("copies", "count"), [(0, 0), (1, 1), (8, 1)])
def test_some_of_the_multipliers_are_not_the_theorem(knot, copies, count):
    knot.write()
    status, text = knot.run("ledger.jsonl", *["piece-0.jsonl.gz"] * copies)
    assert status == 0 and text.startswith("not a whole proof") and f"{count} of 8 pieces" in text
    files = [str(knot.folder / name) for name in ("ledger.jsonl", *["piece-0.jsonl.gz"] * copies)]
    assert referee.main(["--whole", *files]) == 1


# The ledger


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({"format": 2}, 2, "only format 1"),
        ({"method": 2}, 2, "only format 1"),
        ({"distance": 2.0}, 2, "decimal in quotes"),
        ({"distance": "2/0"}, 2, "decimal in quotes"),
        ({"distance": "1.7999999999999999999"}, 1, "from 1.8 to 2"),
        ({"distance": "2.4000000000000000001"}, 1, "from 1.8 to 2.4"),
        ({"distance": "2.0000000000000000001", "strands": 2}, 1, "from 1.8 to 2"),
        ({"strands": 0}, 1, "at most 3"),
        ({"strands": 4}, 1, "at most 3"),
        ({"strands": 2, "claim": "knot"}, 1, "only a ring has strands"),
        ({"strands": 2.0}, 1, "must be integers"),
        ({"strands": 2}, 1, "case [0, 2, 4, 0, 2, 4] has no piece"),
        ({"strands": 2, "spheres": 10}, 1, "at most 9"),
        ({"distance": "1.8"}, 1, "form is not"),
        ({"claim": "link"}, 1, "coil, knot or ring"),
        ({"coil": 2}, 1, "only the claim coil"),
        ({"coil": None, "claim": "knot"}, 1, "only the claim coil"),
        ({"claim": "coil", "spheres": 8}, 2, "'coil' is missing"),
        ({"spheres": 6}, 1, "at most 5"),
        ({"spheres": 2}, 1, "at least 3"),
        ({"spheres": 5.0}, 1, "must be integers"),
        ({"spheres": 4}, 1, "not a case of the list"),
        ({"claim": "knot", "spheres": 10**12}, 1, "has no piece"),
        ({"pieces": 2}, 1, "the heading has 2 pieces"),
    ],
)
def test_a_bad_heading_is_refused(ring, change, status, words):
    ring.heading |= change
    ring.says(status, words)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"spheres": 7}, "a ring of 8"),
        ({"spheres": 9}, "a ring of 8"),
        ({"coil": 1}, "length from 2 to 5"),
        ({"coil": 6}, "length from 2 to 5"),
        ({"coil": 2.0}, "must be integers"),
        ({"coil": 3}, "case [3] has no piece"),
        ({"distance": "1.7999999999999999999"}, "from 1.8 to 2\n"),
        ({"distance": "2.0000000000000000001"}, "from 1.8 to 2\n"),
        ({"strands": 1}, "no key strands"),
        ({"strands": 2}, "no key strands"),
    ],
)
def test_a_bad_heading_of_a_coil_is_refused(coil, change, words):
    coil.heading |= change
    coil.says(1, words)


@pytest.mark.parametrize(
    ("tree", "words"),
    [("8[0,1,2,3,11]B......", "0 of 5"), ("9..", "not a weight"), ("[0,1,2,3,12]....", "does not exist")],
)
@pytest.mark.parametrize("case", [(2,), (2, 0, 1)])
def test_the_shortest_coil_has_9_weights_and_12_centres(coil, case, tree, words):
    coil.piece(case)["tree"] = tree
    coil.says(0 if words == "0 of 5" else 1, words)


@pytest.mark.parametrize("case", [(2, 0), (2, 2, 0), (2, 0, 2), (3,)])
def test_a_coil_has_no_case_beyond_its_list(coil, case):
    coil.pieces.append({"piece": 5, "case": case, "tree": "."})
    coil.says(1, "not a case of the list")


def test_a_coil_starts_from_a_half_only_for_the_point_on_its_middle_bond():
    for case in referee.coil_cases(5):
        ((_, box),) = referee.leaves(Figure(case, 8, NEAR), ".")
        assert box == (*[(1, 2)] * 4, (1, 4) if case[:2] in [(2, 1), (4, 2)] else (1, 2), *[(1, 2)] * 4)


def test_each_case_needs_exactly_one_piece(knot):
    piece = knot.piece(FAR)
    knot.pieces.append(piece)
    knot.says(1, "case [2, 4, 6, 2, 0] has a second piece")
    knot.pieces = [other for other in knot.pieces if other is not piece]
    knot.says(1, "case [2, 4, 6, 2, 0] has no piece")
    knot.pieces.append(piece | {"case": [2.0, 4, 6, 2, 0]})
    knot.says(1, "must be integers")


@pytest.mark.parametrize(
    ("case", "tree", "words"),
    [
        (FAR, "", "ends before"),
        (FAR, "01..", "ends before"),
        (FAR, "0...", "goes on"),
        (FAR, "9..", "not a weight"),
        (FAR, "x..", "not a weight"),
        (FAR, "+.", "only a forward case"),
        (FORWARD, "0+..", "not a weight"),
        (FORWARD, "+.", "ends before"),
        (FORWARD, "+" + "." * 99, "goes on"),
        (FAR, "\n.", "not a weight"),
        (FAR, "[0,1,2,3,4]...", "ends before"),
        (FAR, "[0,1,2,3,4].....", "goes on"),
        (FAR, "[0,1,2,3,4]C.....", "not a weight"),
        (FAR, "0[0,1,2,3,4]....9..", "not a weight"),
        (FAR, "[0,1,2,3,4].0[0,1,2,3,5].......", "within a flat case"),
        (FAR, "[0,1,2,3,0]....", "a centre twice"),
        (FAR, "[0,1,2,3,03]....", "a centre twice"),
        (FAR, "[0,1,8,3,4]....", "does not exist"),
        (FAR, "[-1,1,2,3,4]....", "not a weight"),
        (FAR, "[0,1,2,3]....", "not a weight"),
        (FAR, "[0,1,2,3,4,4]....", "not a weight"),
        (FAR, "[0, 1,2,3,4]....", "not a weight"),
        (FAR, "[0,1,2,3,4....", "not a weight"),
        (FORWARD, "[0,1,2,3,4]+........", "not a weight"),
        (FORWARD, "+[0,1,2,3,4]F.........", "not a weight"),
    ],
)
def test_a_tree_must_cover_its_case_even_without_multipliers(knot, case, tree, words):
    knot.piece(case)["tree"] = tree
    knot.files = []
    assert f"case {list(case)}" in knot.says(1, words)


def test_the_lower_half_comes_first_and_each_subcase_starts_whole():
    whole = (1, 2)
    boxes = [box for _, box in referee.leaves(Figure((), 5, NEAR), "20...")]
    assert boxes == [((1, 4), whole, (1, 4)), ((3, 4), whole, (1, 4)), (whole, whole, (3, 4))]
    first, *others = referee.subcases(8, FORWARD)
    found = referee.leaves(Figure(FORWARD, 8, NEAR), "+B.." + "." * len(others))
    halves = [(first, (*[whole] * 11, (c, 4))) for c in (1, 3)]
    assert [(figure.case, box) for figure, box in found] == halves + [(s, (whole,) * 12) for s in others]


def test_the_flat_cases_come_in_order_and_keep_their_subcase_and_box():
    whole, lower, upper, centres = (1, 2), (1, 4), (3, 4), (11, 0, 10, 3, 2)
    first, *others = referee.subcases(12, FORWARD)
    found = referee.leaves(Figure(FORWARD, 12, NEAR), "+0[11,0,10,3,2].E....." + "." * len(others))
    lasts = [(1, whole), (2, lower), (2, upper), (3, whole), (4, whole)]
    expected = [(Figure(first, 12, NEAR, centres, n), (lower, *[whole] * 13, last)) for n, last in lasts]
    assert list(found)[:6] == [*expected, (Figure(first, 12, NEAR), (upper, *[whole] * 11))]


def test_the_cases_and_subcases_of_8_spheres():
    assert sorted(referee.knot_cases(8)) == sorted(CASES_OF_8)
    behind = [(3, 1), (4, 0), (4, 1), (4, 6), (4, 7)]
    assert referee.subcases(8, FORWARD) == [(*FORWARD, *bonds) for bonds in behind]
    behind = [(3, 1), (4, 0), (4, 1), (4, 2), (4, 6), (4, 7), (5, 0), (5, 1), (5, 7)]
    assert [subcase[5:] for subcase in referee.subcases(8, (2, 4, 6, 2, 5))] == behind


def test_every_far_crossing_or_its_reverse_is_listed_once():
    n = 11
    listed = list(referee.knot_cases(n))
    expected = []
    for (j, k, last), r, p in product(combinations(range(n), 3), range(n), range(n)):
        if min(j, k - j, last - k, n - last) >= 2 and j <= r <= k and 1 < abs(r - p) < n - 1:
            case = (j, k, last, r, p)
            if p < j - 1 or p > k + 1:
                expected.append(min(case, tuple((last - i) % n for i in (k, j, 0, r, p))))
            elif p > r:
                expected.append(case)
    assert sorted(listed) == sorted(set(expected))


# The facts


def value(terms, symbols):
    return sum(factor * c * (symbols[i] @ symbols[j]) for factor, form in terms for i, j, c in form)


@pytest.mark.parametrize(
    ("case", "orders"),
    [
        ((), []),
        ((2, 5, 7, 2, 8), [(1, 4)]),
        ((2, 5, 7, 5, 0), [(4, 2)]),
        ((2, 5, 7, 3, 6, 3, 1), [(4, 6)]),
        ((2, 5, 7, 3, 5, 5, 8), [(6, 5), (2, 6)]),
        ((2, 5, 7, 3, 6, 5, 3), [(7, 4)]),
        ((2, 5, 7, 3, 6, 5, 1), []),
        ((2,), []),
        ((5,), []),
        ((3, 0, 1), [(1, 4)]),
        ((2, 1, 0), []),
        ((4, 2, 1), []),
    ],
)
@pytest.mark.parametrize("n", range(5))  # 0 is the case itself, and the others are its flat cases
def test_facts_and_cuts_have_the_values_that_the_geometry_gives(case, orders, n):
    rng = random.Random(2 + n)
    is_coil, meets_corner = len(case) in (1, 3), len(case) == 1
    spheres, centres = (8, case[0] + 10) if is_coil else (9, 9) if case else (5, 7)
    flat = tuple(rng.sample(range(centres), 5)) if n else ()
    figure = Figure(case, spheres, NEAR, flat, n)
    bonds = [(i, (i + 1) % spheres) for i in range(spheres)] + list(pairwise(range(spheres, centres)))
    if is_coil:
        on = [(4, 0), (8, 9), (4, 0), (8 + case[0], 9 + case[0])]
        on += [(0, 1)] if meets_corner else [(8 + case[1], 9 + case[1]), (case[2], case[2] + 1)]
    else:
        on = [bonds[i] for i in ((0, *case) if case else (4, 5))]
    x = np.array([[0] * 3] + [rng.sample(range(-9, 9), 3) for _ in range(centres - 1)], dtype=object)
    box = tuple((rng.randrange(1, d, 2), d) for d in rng.choices([2, 4, 64], k=figure.weights))
    if n in (1, 2):  # the weight of Z₁ or Z₂ is the finest
        box = (*box[: n - 4], (77, 512), *box[n - 3 :])
    tau = [Fraction(rng.randint(-9, 9), 11) for _ in on]
    z = [x[p] + (c + t) / d * (x[q] - x[p]) for (p, q), t, (c, d) in zip(on, tau, box, strict=False)]
    segments = [(point, x[p], x[q]) for point, (p, q) in zip(z, on, strict=True)]
    if meets_corner:  # Z has a symbol, but no side or pair
        z.append(z[1] + Fraction(3, 7) * (z[3] - z[1]))
        segments += [(z[5], z[1], z[3])]
    if is_coil:
        segments += [(z[i + 1], (x[2] + z[i]) / 2, (x[6] + z[i]) / 2) for i in (0, 2)]
        segments += [(z[5], x[2] if meets_corner else (z[1] + z[3]) / 2, z[4])]
    elif case:
        a, c, b, d = z[:4]
        crossings = [(z[i + 1], (b + c) / 2, z[i]) for i in range(4, len(z), 2)]
        segments += [(b, a, c), (c, b, d), *crossings]
    else:
        segments += [(z[1], x[2], z[0])]
    if flat:
        v = [x[y] - x[flat[0]] for y in flat[1:]]
        last = v.pop(n - 1)
        z1, z2 = (Fraction(rng.randint(-9, 9), 11) * vector for vector in v[:2])
        segments += [(z1, -v[0], v[0]), (z2, -v[1], v[1]), (last - z1 - z2, -v[2], v[2])]
    u = [end - start for _, start, end in segments]
    e = [
        d * (point - start) - c * (end - start)
        for (point, start, end), (c, d) in zip(segments, box, strict=True)
    ]

    def g(i, j):
        return (x[i] - x[j]) @ (x[i] - x[j]) - NEAR * (x[1] @ x[1])

    def ends(i, sign):
        t = tau[i] if sign == "+" else -tau[i]
        return [(1 - t, on[i][0]), (1 + t, on[i][1])]

    facts = {f"bond {i}": g(p, q) - g(0, 1) for i, (p, q) in enumerate(bonds)}
    facts |= {f"gap {i} {j}": g(i, j) for i, j in combinations(range(len(x)), 2)}
    facts |= {f"ball {i}": u[i] @ u[i] - e[i] @ e[i] for i in range(len(box))}
    facts |= {f"order {i} {j}": (z[j] - z[i]) @ u[i] for i, j in orders}
    facts |= {f"waist {i}": g(i, i + 4) - g(0, 4) for i in (1, 2, 3) if is_coil}
    for i, y, s in product(range(len(on)), range(len(x)), "+-"):
        if y not in on[i]:
            facts[f"side {i} {y} {s}"] = sum(factor * g(p, y) for factor, p in ends(i, s))
    for (i, j), s, t in product(combinations(range(len(on)), 2), "+-", "+-"):
        if len({*on[i], *on[j]}) == 4:
            terms = product(ends(i, s), ends(j, t))
            facts[f"pair {i} {j} {s} {t}"] = sum(f * h * g(p, q) for (f, p), (h, q) in terms)

    leaf, symbols = Leaf(figure, box), [*x[1:], *e[: len(z)], *(e[-3:-1] if flat else [])]
    names = [*figure.facts, *leaf.facts]
    assert {name: Fraction(-value(leaf.less({name: 1}), symbols), leaf.unit) for name in names} == facts
    w = [rng.randint(-3, 3) for _ in symbols]
    y = [[i, i, 99] for i in range(len(symbols))]
    terms = leaf.less_cut({"weight": len(box) - 1, "w": w, "Y": y, "plus": {}, "minus": {}})
    assert value(terms, symbols) == -leaf.unit * (value([(1, y)], symbols) + e[-1] @ np.dot(w, symbols))


@pytest.mark.parametrize("flat", [(), (8, 9, 10, 11, 0)])
def test_a_point_between_two_placed_points_is_exact_whichever_weight_is_finest(flat):
    """In the case (2,), Z is placed from Q to Q′, and weight 8 runs from x₂ to T."""
    figure = Figure((2,), 8, NEAR, flat, 1 if flat else 0)
    symbols = np.identity(figure.symbols, dtype=object)
    x, e = [0 * symbols[0], *symbols[:11]], symbols[11:]
    for fine in combinations((1, 3, 4, 5, 9), 2):
        box = tuple((77, 512) if i in fine else (1, 2) for i in range(figure.weights))

        def place(i, start, end, box=box):
            return start + (box[i][0] * (end - start) + e[i]) * Fraction(1, box[i][1])

        z, t = place(5, place(1, x[8], x[9]), place(3, x[10], x[11])), place(4, x[0], x[1])
        leaf = Leaf(figure, box)
        expected = leaf.scale * (2 * (z - x[2]) - (t - x[2]))
        assert leaf.e[8] == {i: c for i, c in enumerate(expected) if c}


def test_five_centres_in_space_lie_in_a_leaf_of_their_flat_cases():
    """The weights come from a dependence, and each new e must then be τu, with |τ| ≤ 1."""
    rng, seen = random.Random(4), set()
    for reach in [1, 50] * 40:  # a reach of 1 gives ties, and centres in a plane
        x = np.array([[0] * 3] + [rng.choices(range(-reach, reach + 1), k=3) for _ in range(6)], dtype=object)
        centres = rng.sample(range(7), 5)
        v = x[centres[1:]] - x[centres[0]]
        dependence = [int(row[0]) for row in fmpz_mat(v.T.tolist()).nullspace()[0].tolist()]
        n = 1 + max(range(4), key=lambda i: abs(dependence[i]))
        greatest = dependence.pop(n - 1)
        weights = [(1 - Fraction(c, greatest)) / 2 for c in dependence]
        tree = str(centres).replace(" ", "") + "345..5..45..5.." * 4
        figure, box, tau = next(
            (figure, box, tau)
            for figure, box in referee.leaves(Figure((), 5, NEAR), tree)
            for tau in [[d * t - c for t, (c, d) in zip(weights, box[3:], strict=True)]]
            if figure.n == n and max(map(abs, tau)) <= 1
        )
        u = 2 * np.delete(v, n - 1, axis=0)
        leaf, symbols = Leaf(figure, box), [*x[1:], x[0], x[0], tau[0] * u[0], tau[1] * u[1]]
        for i in range(3):
            e = sum((c * symbols[j] for j, c in leaf.e[3 + i].items()), x[0])
            assert list(e) == list(leaf.scale * tau[i] * u[i])
            ball = -value(leaf.less({f"ball {3 + i}": 1}), symbols)
            assert ball == leaf.unit * (1 - tau[i] ** 2) * (u[i] @ u[i])
        seen.add(n)
    assert seen == {1, 2, 3, 4}


def test_semidefiniteness_agrees_with_the_characteristic_polynomial():
    rng, seen = random.Random(3), set()
    for _ in range(600):
        root = np.array([rng.choices([-2, -1, 0, 0, 1, 3], k=5) for _ in range(rng.randint(1, 6))])
        matrix = root.T @ root
        i, j = rng.choices(range(5), k=2)
        matrix[i, j] = matrix[j, i] = matrix[i, j] + rng.choice([-1, 0, 1])
        coefficients = fmpz_mat((-matrix).tolist()).charpoly().coeffs()  # none negative if semidefinite
        expected = fmpz_mat(matrix.tolist()).rank() if min(coefficients) >= 0 else None
        form = [(i, j, int(c) * (1 if i == j else 2)) for (i, j), c in np.ndenumerate(matrix) if i <= j]
        assert referee.rank_if_semidefinite([(7, form)], 5) == expected
        seen.add(expected)
    assert seen >= {None, 1, 2, 3, 4, 5}


@pytest.mark.parametrize(("change", "rank"), [(-1, None), (0, 1), (1, 2)])
def test_semidefiniteness_is_exact(change, rank):
    big = prod(range(1, 40))
    form = [(0, 0, 1), (2, 0, 2 * big), (2, 2, big**2 + change)]
    assert referee.rank_if_semidefinite([(1, form)], 3) == rank


# The multipliers


def tight_cut(**change):
    """For the ring's weight 1, u = x₆ - x₅ and w = 2x₁. With Y = |u|² + |x₁|², both forms are squares."""
    y = [[4, 4, 1], [4, 5, -2], [5, 5, 1], [0, 0, 1]]
    return {"weight": 1, "w": [2, 0, 0, 0, 0, 0, 0, 0], "Y": y, "plus": {}, "minus": {}} | change


def sums_of(leaf):
    return [leaf["facts"], *(cut[key] for cut in leaf["cuts"] for key in ("plus", "minus"))]


def enlarge(leaf, factor=10**40):
    """Multiply the numbers of a leaf, so that a small term added to them does no harm."""
    for cut in leaf["cuts"]:
        cut["w"], cut["Y"] = [factor * c for c in cut["w"]], [[i, j, factor * c] for i, j, c in cut["Y"]]
    for facts in sums_of(leaf):
        facts |= {name: factor * c for name, c in facts.items()}


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({}, 0, "proved"),
        ({"Y": [[0, 0, 2]], "plus": {"bond 5": -1}, "minus": {"bond 5": -1}}, 0, "proved"),
        ({"Y": [[4, 4, 1], [4, 5, -2], [5, 5, 1], [0, 0, 1], [0, 4, 1], [0, 5, -1]]}, 1, "minus form"),
        ({"Y": [[4, 4, 1], [4, 5, -2], [5, 5, 1], [0, 0, 1], [0, 4, -1], [0, 5, 1]]}, 1, "plus form"),
        ({"plus": {"gap 0 2": 1}}, 1, "plus form is not semidefinite"),
        ({"minus": {"gap 0 2": 1}}, 1, "minus form is not semidefinite"),
        ({"minus": {"gap 0 1": -1}}, 1, "negative multiplier"),
        ({"Y": [[i, i, 10**99] for i in range(8)]}, 1, "closing form is not definite"),
        ({"weight": 0}, 1, "not semidefinite"),
        ({"weight": -2}, 1, "no weight -2"),
        ({"weight": 3}, 1, "no weight 3"),
        ({"weight": True}, 1, "must be integers"),
        ({"w": [2]}, 1, "8 coefficients"),
        ({"w": [2.0, 0, 0, 0, 0, 0, 0, 0]}, 1, "must be integers"),
        ({"Y": [[0, 0, 0.5]]}, 1, "must be integers"),
        ({"Y": [[-1, 0, 0]]}, 1, "does not exist"),
        ({"Y": [[0, -1, 0]]}, 1, "does not exist"),
        ({"Y": [[8, 0, 0]]}, 1, "does not exist"),
        ({"Y": [[0, 8, 0]]}, 1, "does not exist"),
        ({"Y": [[0, 0]]}, 2, "cannot be read"),
        ({"plus": None}, 2, "cannot be read"),
    ],
)
def test_a_cut_is_checked(ring, change, status, words):
    leaf = ring.files[0][1]
    enlarge(leaf)
    leaf["cuts"].append(tight_cut(**change))
    ring.says(status, words)


def test_the_proof_of_a_forward_case_serves_for_each_subcase_once_renumbered(knot):
    lines = next(lines for lines in knot.files if tuple(lines[0]["case"]) == FORWARD)
    for leaf in lines[1:]:
        enlarge(leaf)
        for facts in sums_of(leaf):
            facts |= {f"ball {i + 2}": facts.pop(f"ball {i}", 0) for i in (6, 7, 8)}
        for cut in leaf["cuts"]:
            cut["w"] += [0, 0]
            cut["weight"] += 2 * (cut["weight"] >= 6)
    piece, count = knot.piece(FORWARD), len(referee.subcases(8, FORWARD))
    piece["tree"] = "+" + piece["tree"].translate(str.maketrans("678", "89A")) * count
    lines[1:] *= count
    assert "subcase [2, 4, 6, 2, 4, 3, 1], box" in knot.says(1, "not definite")  # 0 on the two new symbols
    for leaf in lines[1:]:
        leaf["facts"] |= {"ball 6": 1, "ball 7": 1}
    knot.says(0, "8 of 8 pieces")


def test_the_proof_of_a_case_serves_for_each_flat_case_once_it_bounds_the_new_symbols(ring):
    (lines,) = ring.files
    ring.pieces[0]["tree"] = "[6,0,2,4,5]" + ring.pieces[0]["tree"] * 4
    for leaf in lines[1:]:
        enlarge(leaf)
        leaf["facts"] |= {"ball 3": 1, "ball 4": 1}
        for cut in leaf["cuts"]:
            cut["w"] += [0, 0]
    lines[1:] = json.loads(json.dumps(lines[1:] * 4))
    ring.says(0, "1 of 1 pieces")
    facts = lines[-1]["facts"]
    for change, words in [
        ({"ball 4": 0}, "not definite"),
        ({"ball 5": -1}, "negative multiplier"),
        ({"ball 6": 1}, "no fact"),
        ({"side 3 0 +": 1}, "no fact"),
        ({"pair 0 3 + +": 1}, "no fact"),
    ]:
        lines[-1]["facts"] = facts | change
        assert "flat case 4 of [6, 0, 2, 4, 5], box" in ring.says(1, words)
    lines[-1] = {"facts": facts, "cuts": [tight_cut()]}
    ring.says(1, "10 coefficients")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"gap 0 1": -1}, "negative multiplier"),
        ({"ball 2": -1}, "negative multiplier"),
        ({"gap 0 1": 1.0}, "must be integers"),
        ({"gap 0 1": "1"}, "must be integers"),
        ({"gap 0 1": float("nan")}, "must be integers"),
        ({"gap 1 1": 0}, "no fact 'gap 1 1'"),
        ({"bond 6": 1}, "no fact 'bond 6'"),
        ({"order 0 1": 1}, "no fact 'order 0 1'"),
        ({"gap 0 6": 10**99}, "not definite"),
    ],
)
def test_a_bad_sum_of_facts_is_refused_by_piece_and_box(ring, change, words):
    ring.files[0][-1]["facts"] |= change
    ring.pieces[0]["piece"] = 7
    assert "piece 7, case []: box [" in ring.says(1, words)


def test_a_semidefinite_form_does_not_close_a_box(ring):
    ring.files[0][1] = {"facts": {}, "cuts": []}
    ring.says(1, "not definite")


def test_a_file_has_one_line_for_each_leaf_of_a_known_case(ring):
    (lines,) = ring.files
    ring.files = [lines[:-1]]
    ring.says(1, "ends before this leaf")
    ring.files = [[*lines, lines[-1]]]
    ring.says(1, "more lines")
    ring.files = [[{"piece": 0, "case": list(FAR)}, *lines[1:]]]
    ring.says(1, "not in the ledger")
    ring.files = [[{"piece": 0, "case": [2.0]}, *lines[1:]]]
    ring.says(1, "must be integers")


@pytest.mark.parametrize("name", ["ledger.jsonl", "piece-0.jsonl.gz"])
def test_damaged_files_cannot_be_read(ring, name):
    ring.write()
    path = ring.folder / name
    whole = path.read_bytes()
    texts = [b"", b"\xff", b"[]", b"{}", b"[" * 10**5]
    garbled = whole[:10] + b"\xff" * 9 + whole[19:]
    for damaged in [whole[:-5], garbled, *texts, *map(gzip.compress, texts), None]:
        path.unlink() if damaged is None else path.write_bytes(damaged)
        status, text = ring.run("ledger.jsonl", "piece-0.jsonl.gz")
        assert status == 2 and text.startswith(f"cannot be read: {path}")


def test_ctrl_c_ends_with_one_line(ring, monkeypatch):
    monkeypatch.setattr(Leaf, "close", lambda *_: signal.default_int_handler(signal.SIGINT, None))
    try:
        assert ring.says(130, "interrupted").count("\n") == 1
    except KeyboardInterrupt:
        pytest.fail("Ctrl-C was not caught")


# Independence


def test_it_imports_the_standard_library_only_and_has_no_floats():
    nodes = list(ast.walk(ast.parse(Path(referee.__file__).read_text(encoding="utf-8"))))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Constant) and isinstance(node.value, float) for node in nodes)


def test_it_runs_alone_wherever_it_is_copied(ring):
    ring.write()
    shutil.copy(referee.__file__, ring.folder)

    def call(*words):
        command = [sys.executable, "-I", "-S", "exclusion_referee.py", *words]
        return subprocess.run(command, cwd=ring.folder, capture_output=True, text=True)

    assert call("ledger.jsonl", ".").stdout.startswith("proved")
    assert [call(*words).returncode for words in (["--help"], [], ["missing"])] == [0, 2, 2]
