"""Links, in every form that is read."""

import io
import json
import re
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.errors import InputError
from models.formats import format_necklace, read_frames, read_necklace, read_polygon


def circle(count):
    turns = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([np.cos(turns), np.sin(turns), 0 * turns]) / np.sin(np.pi / count)


def hopf(first, second):
    return [circle(first).round(9) + 0.0, (circle(second)[:, [0, 2, 1]] + (2.9, 0, 0)).round(9)]


def rows(rings, pattern="{x} {y} {z}", heading="", between=""):
    """In a pattern, n numbers the rings, i the points of a ring and a those of all."""
    text, atom = [], 0
    for n, ring in enumerate(rings, 1):
        text.append(heading.format(n=n, size=len(ring)))
        for i, (x, y, z) in enumerate(ring.tolist(), 1):
            atom += 1
            text[-1] += pattern.format(n=n, i=i, a=atom, c=chr(64 + n), x=x, y=y, z=z) + "\n"
    return between.join(text)


def closed(rings):
    return [np.vstack([ring, ring[0]]) for ring in rings]


def nested(rings):
    return [ring.tolist() for ring in rings]


def binary(save, *arrays, **named):
    stream = io.BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()


def dump(rings, side=50, flags=False):
    images = [np.floor(ring / side) for ring in rings]
    lines = rows(
        [ring - side * image for ring, image in zip(rings, images, strict=True)], "{a} {n} {x} {y} {z}"
    )
    if flags:
        pairs = zip(lines.splitlines(), np.vstack(images), strict=True)
        lines = "".join(f"{line} {i:.0f} {j:.0f} {k:.0f}\n" for line, (i, j, k) in pairs)
    box = f"ITEM: BOX BOUNDS pp pp pp\n{f'0 {side}{chr(10)}' * 3}"
    return f"ITEM: TIMESTEP\n0\n{box}ITEM: ATOMS id mol x y z{' ix iy iz' * flags}\n{lines}"


def joins(kind, rings):
    first, second = len(rings[0]), len(rings[1])
    ids = [[*range(1, first + 1)], [*range(first + 1, first + second + 1)]]
    return "".join(f"{kind} {' '.join(map(str, each + each[: kind == 'l']))}\n" for each in ids)


PDB = "ATOM  {a:5}  CA  GLY {c}{i:4}    {x:8.3f}{y:8.3f}{z:8.3f}"
FORMS = {
    "empty row": lambda r: rows(r, between="\n"),
    "two empty rows": lambda r: rows(r, heading="\n\n"),
    "spreadsheet": lambda r: "x;y;z\r\n" + rows(r, "{x};{y};{z}", between=";;\n").replace(".", ","),
    "double spacing": lambda r: rows(r, "{x} {y} {z}\n", between="\n"),
    "comments": lambda r: rows(r, heading="# ring {n}\n"),
    "repeated points": lambda r: rows(closed(r)),
    "repeated points and an empty row": lambda r: rows(closed(r), between="\n"),
    "one repeated point": lambda r: rows([closed(r)[0], r[1]], between="\n"),
    "ring sizes": lambda r: f"# ring sizes: {len(r[0])} {len(r[1])}\n{rows(r)}",
    "knotplot": lambda r: rows(r, heading="Component {n} of 2:\n"),
    "headings": lambda r: rows(r, heading="Ring {n}\nx y z\n"),
    "counts": lambda r: rows(r, heading="{size}\n"),
    "numbered through": lambda r: rows(r, "{a} {x} {y} {z}", between="\n"),
    "numbered anew": lambda r: rows(r, "{i} {x} {y} {z}"),
    "numbered anew, with a header": lambda r: "id,x,y,z\n" + rows(r, "{i},{x},{y},{z}"),
    "a column of rings": lambda r: "ring,i,x,y,z\n" + rows(r, "{n},{i},{x},{y},{z}"),
    "a column of chains": lambda r: "x y z chain\n" + rows(r, "{x} {y} {z} {c}"),
    "python": lambda r: str(nested(r)),
    "mathematica": lambda r: str(nested(closed(r))).replace("[", "{").replace("]", "}"),
    "matlab cells": lambda r: "{" + rows(r, "{x} {y} {z};", "[", "], ") + "]}",
    "list of arrays": repr,
    "json": lambda r: json.dumps({"points": nested(r)}),
    "json components": lambda r: json.dumps({"components": [{"points": ring} for ring in nested(r)]}),
    "json rings": lambda r: json.dumps({"rings": nested(r)}),
    "result": lambda r: json.dumps({"rings": [*map(len, r)], "points": np.vstack(r).tolist()}),
    "npz": lambda r: binary(np.savez, *r),
    "npz with sizes": lambda r: binary(np.savez, points=np.vstack(r), rings=[*map(len, r)]),
    "vect": lambda r: format_necklace(r, ".vect"),
    "vect, open and repeated": lambda r: (
        f"VECT 2 {sum(map(len, r)) + 2} 1 {len(r[0]) + 1} {len(r[1]) + 1} 1 0\n{rows(closed(r))}1 0 0 1"
    ),
    "list of vects": lambda r: "LIST " + " ".join(f"{{ {format_necklace(ring, '.vect')} }}" for ring in r),
    "obj lines": lambda r: rows(r, "v {x} {y} {z}") + joins("l", r),
    "obj faces": lambda r: rows(r, "v {x} {y} {z}") + joins("f", r),
    "obj objects": lambda r: rows(r, "v {x} {y} {z}", "o Circle.00{n}\n"),
    "pdb chains": lambda r: rows(r, PDB, between="TER\n"),
    "pdb residues": lambda r: rows(r, "HETATM{a:5} C{i:<3} RNG A{n:4}    {x:8.3f}{y:8.3f}{z:8.3f}"),
    "xyz from ase": lambda r: (
        f"{sum(map(len, r))}\nProperties=species:S:1:pos:R:3:mol-id:I:1\n" + rows(r, "X {x} {y} {z} {n}")
    ),
    "a column of molecule ids": lambda r: "x,y,z,Mol_ID\n" + rows(r, "{x},{y},{z},{n}"),
    "dump": lambda r: dump([ring + 20 for ring in r]),
}
BARE_LISTS = (
    *("repeated points", "counts", "numbered anew, with a header", "python", "mathematica", "matlab cells"),
    *("list of arrays", "json", "npz", "obj objects"),
)

BROKEN = {
    "(100, of 9, 9, 9, 9, 9, 9, ... points), and a link has at most 12": lambda r: dump(MELT),
    "100 rings of 9, 9, 9, 9, 9, 9, ... points (`pearls identify --each-ring`)": lambda r: rows(
        MELT, between="\n"
    ),
    "100 frames of 10 points (--as frames)": lambda r: rows(closed(MELT)),
    "there are 100 lists": lambda r: binary(np.save, MELT),
    "9 points (--as link); or 2 frames of 9": lambda r: rows([r[0], r[0] + 0.1], between="\n"),
    "lists between empty rows, so": lambda r: rows([r[0], r[0] + 30], between="\n"),
    "2 frames of 19 points (--as frames --rings 9,10)": lambda r: rows(r + [x + 30 for x in r], between="\n"),
    "one ring (--as ring); or 2 rings of 9, 10 points (--rings 9,10)": rows,
    "in number 3 the step from point 26 to 19": lambda r: rows(
        [r[0], r[0] + 30, r[0][:8] + 60], between="\n"
    ),
    "the same shape again": lambda r: rows([r[0], r[0] * (1, 1, 0) + (0, 0, 1e-5)]),
    "line 1: the ring sizes must": lambda r: "# ring sizes: 9 9\n" + rows(r),
    "line 11: the count line says 9 points, but 10": lambda r: rows(r, heading="9\n"),
    '"rings" must list': lambda r: json.dumps({"rings": [9, 9], "points": np.vstack(r).tolist()}),
    '"rings" is 2': lambda r: json.dumps({"rings": 2, "points": np.vstack(r).tolist()}),
    "keep one link in a file": lambda r: str([nested(r), nested(r)]),
    "meet end to end": lambda r: "VECT 2 11 0 5 6 0 0\n" + rows([r[0][:5], closed(r)[0][4:]]),
    "could be linked with several images": lambda r: dump([r[0], r[1] + (0.6, 0, 0)], side=7),
}
MELT = [circle(9) + 3 * k for k in range(100)]


@pytest.mark.parametrize("sizes", [(9, 10), (9, 9)])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_link(form, sizes, saved):
    path, points = saved(FORMS[form](hopf(*sizes))), np.vstack(hopf(*sizes))
    if may_be_frames := sizes == (9, 9) and form in BARE_LISTS:
        with pytest.raises(InputError, match=r"\(--as link\); or 2 frames"):
            read_polygon(path)
        assert [frame.read().rings for frame in read_frames(path, read_as="frames")] == [(9,), (9,)]
    reading = read_polygon(path, read_as="link" if may_be_frames else None)
    assert reading.rings == sizes and reading.radii is None
    assert np.allclose(reading.points - reading.points[0], points - points[0], atol=2e-3)


@pytest.mark.parametrize("cause", BROKEN)
def test_what_is_no_link_is_refused_with_its_cause(cause, saved):
    with pytest.raises(InputError, match=rf"input\.dat.*{re.escape(cause)}"):
        read_polygon(saved(BROKEN[cause](hopf(9, 10))))


@pytest.mark.parametrize(
    "content",
    [
        lambda frames: rows(frames, heading="# timestep {n}\n"),
        lambda frames: rows(frames, heading="{size}\nframe {n}\n"),
        lambda frames: "frame x y z\n" + rows(frames, "{n} {x} {y} {z}"),
    ],
)
def test_frames_that_the_file_names_are_frames(content, saved):
    assert [frame.read().rings for frame in read_frames(saved(content(hopf(9, 10))))] == [(9,), (10,)]


def test_lists_of_one_size_are_frames_of_a_link_if_the_options_say_so(saved):
    path = saved(str(nested(hopf(9, 9) + [ring + 30 for ring in hopf(9, 9)])))
    assert [frame.read().rings for frame in read_frames(path, read_as="frames", rings=(9, 9))] == [(9, 9)] * 2


def test_to_choose_a_frame_says_that_there_are_frames(saved):
    frames = [circle(9) + 20 * k for k in range(3)]
    assert np.array_equal(read_polygon(saved(rows(frames, heading="9\n")), frame=2).points, frames[1])


def test_linked_rings_of_one_size_need_no_option_if_they_are_smooth(saved):
    rings = [circle(20) / 7, circle(20)[:, [0, 2, 1]] / 7 + np.array([0.9, 0, 0])]
    assert read_polygon(saved(rows(rings, between="\n"))).rings == (20, 20)
    crumpled = [ring + np.random.default_rng(0).normal(0, 0.1, ring.shape) for ring in rings]
    with pytest.raises(InputError, match="2 frames"):
        read_polygon(saved(rows(crumpled, between="\n")))


def test_a_split_necklace_that_a_run_left_needs_no_option(saved):
    for rings in [circle(6) - 40, circle(6) + 40], [circle(6) + 40, circle(6) + np.array([40, 40, 43])]:
        assert read_polygon(saved(rows(rings, between="\n"))).rings == (6, 6)


LADDER = [
    circle(12),
    circle(12)[::-1] + np.array([0, 0, 2]),
]  # every step is a bond, whether this is one ring or two


def test_residues_are_rings_even_where_no_step_shows_it(saved):
    assert read_polygon(saved(FORMS["pdb residues"](LADDER))).rings == (12, 12)
    assert read_polygon(saved(FORMS["pdb residues"](np.split(circle(24), 2)))).rings == (24,)


def test_the_first_frame_is_evidence_for_the_others(saved):
    def trajectory(*frames):
        return saved("".join(f"24\nframe\n{rows(frame, 'C {x} {y} {z}')}" for frame in frames))

    with pytest.raises(InputError, match=r"frame 2: the first frame .*--rings 12,12"):
        read_polygon(trajectory([LADDER[0], LADDER[1] * (1, 1, 1.01)], LADDER), frame=2)
    stretched = np.vstack([LADDER[0], LADDER[1] * (1, 1, 1.1)]) + np.random.default_rng(0).normal(
        0, 0.02, (24, 3)
    )
    assert read_polygon(trajectory([circle(24)], [stretched]), frame=2).rings == (24,)
    with pytest.raises(InputError, match="--rings 12,12"):
        read_polygon(trajectory([stretched]))


def test_rings_with_no_molecules_are_unwrapped_one_by_one(saved):
    rings = [ring - 1 for ring in hopf(9, 10)]
    path = saved(dump(rings, side=12).replace(" mol ", " type "))
    with pytest.raises(InputError, match="--rings 9,10"):
        read_polygon(path)
    for options in {"rings": (9, 10)}, {"read_as": "link"}:
        points = read_polygon(path, **options).points
        assert np.allclose(points - points[0], np.vstack(rings) - rings[0][0])


@pytest.mark.parametrize(
    ("form", "options", "cause"),
    [
        ("empty row", {"rings": (9, 9)}, "add up to 18, but there are 19 points"),
        ("empty row", {"rings": (9, 10), "read_as": "ring"}, "means one ring"),
        ("empty row", {"rings": (19,), "read_as": "link"}, "means several rings"),
        ("empty row", {"rings": (7,), "read_as": "frames"}, "cannot cut the 19 points"),
        ("empty row", {"rings": (17, 2)}, "whole numbers from 3 up"),
        ("empty row", {"rings": 2}, "whole numbers from 3 up"),
        ("empty row", {"read_as": "knot"}, "not as 'knot'"),
        ("obj lines", {"rings": (10, 9)}, "the file itself gives the sizes 9, 10"),
        ("pdb chains", {"read_as": "chain"}, "the file itself gives the sizes 9, 10"),
    ],
)
def test_options_that_do_not_fit_are_refused(form, options, cause, saved):
    with pytest.raises(InputError, match=cause):
        read_polygon(saved(FORMS[form](hopf(9, 10))), **options)


def test_the_scale_is_that_of_all_rings(saved):
    first, second = hopf(9, 10)
    reading = read_necklace(saved(rows([first / 2, second / 2], between="\n")))
    assert reading.necklace.bond_error < 1e-8 and "rescaled from bond length" in reading.notices[-1]
    unequal = read_necklace(saved(rows([first / 2, second / 3], between="\n")), read_as="link").necklace
    assert np.array_equal(unequal.points, [*first / 2, *second / 3])


def test_each_frame_of_a_trajectory_is_a_link(saved):
    path = saved(dump(hopf(9, 10)) + dump(hopf(8, 12)))
    assert [frame.read().rings for frame in read_frames(path)] == [(9, 10), (8, 12)]


@pytest.mark.parametrize(("side", "flags"), [(10, False), (30, False), (5, True)])
@given(st.tuples(*[st.floats(-40, 40)] * 3))
def test_rings_wrapped_in_a_box_stay_linked(saved, side, flags, shift):
    rings = hopf(9, 10)
    reading = read_polygon(saved(dump([ring + shift for ring in rings], side, flags)))
    assert np.allclose(reading.points - reading.points[0], np.vstack(rings) - rings[0][0])
    assert ("other periodic images" in " ".join(reading.notices)) == (side == 5)


@given(st.sampled_from(sorted(FORMS)), st.floats(0, 1), st.integers(0, 60), st.binary(max_size=3))
def test_damage_never_crashes_the_reader(saved, form, place, lost, added):
    content = FORMS[form](hopf(9, 10))
    data = content.encode() if isinstance(content, str) else content
    cut = int(place * len(data))
    try:
        reading = read_polygon(saved(data[:cut] + added + data[cut + lost :]))
    except InputError as error:
        assert "input.dat" in str(error)
    else:
        assert sum(reading.rings) == len(reading.points) and min(reading.rings) >= 3


@pytest.mark.parametrize("heading", ["# ring {n}\n", "Component {n}:\n"])
def test_headings_state_rings_unless_they_come_again(heading, saved):
    rings = [ring * 3 for ring in hopf(9, 9)]
    assert read_polygon(saved(rows(rings, heading=heading))).rings == (9, 9)
    with pytest.raises(InputError, match="--as frames"):
        read_polygon(saved(rows(rings, heading=heading) + rows([r + 50 for r in rings], heading=heading)))


def torus_knot(p, q, count, thickness):
    turns = 2 * np.pi * np.arange(count) / count + 0.1
    radii = 1 + thickness * np.cos(q * turns)
    return np.column_stack(
        [radii * np.cos(p * turns), radii * np.sin(p * turns), thickness * np.sin(q * turns)]
    )


def twisted_prism(corners, stride, height, twist):
    places = np.arange(2 * corners)
    turns = 2 * np.pi * stride / corners * (places // 2 + twist * (places % 2))
    return np.column_stack([np.cos(turns), np.sin(turns), height * (places % 2)])


def test_a_regular_polygon_that_winds_round_again_is_one_ring(saved):
    tori = product([(2, 5), (3, 4), (4, 3), (4, 9)], [24, 26, 36, 40], [0.1, 0.25])
    prisms = product([(5, 2), (8, 3), (9, 4), (11, 10)], [0.1, 0.3], [0.4, 0.5])
    polygons = [torus_knot(*knot, *rest) for knot, *rest in tori]
    for points in polygons + [twisted_prism(*star, *rest) for star, *rest in prisms]:
        assert read_polygon(saved(rows([points.round(6)]))).rings == (len(points),)
    assert read_polygon(saved(rows([twisted_prism(5, 2, 0.1, 0.5).round(4)]))).rings == (10,)


@pytest.mark.parametrize("drift", [1e-5, 1e-3, 0.05])
def test_frames_that_hardly_move_are_still_asked_about(drift, knot, saved):
    random = np.random.default_rng(0)
    for ring, count in product([knot, torus_knot(2, 3, 30, 0.4) * 5], [2, 3]):
        for shape in (3,), ring.shape:
            with pytest.raises(InputError, match=f"{count} frames of {len(ring)}"):
                read_polygon(saved(rows([ring + random.normal(0, drift, shape) for _ in range(count)])))


@pytest.mark.parametrize("between", ["", "\n"])
def test_each_ring_does_not_decide_that_there_are_several(between, saved):
    def sizes(**options):
        return [ring.read().rings for ring in next(read_frames(path, **options)).each_ring()]

    path = saved(rows([LADDER[0] / 2, LADDER[1] * (0.5, 0.5, 0.5 if between else 3)], between=between))
    with pytest.raises(InputError, match=r"one ring \(--as ring\); 2 rings"):
        sizes()
    assert sizes(read_as="ring") == [(24,)]
    assert sizes(read_as="link") == sizes(rings=(12, 12)) == [(12,), (12,)]
    path = saved(rows(MELT[:20]))
    assert sizes() == [(9,)] * 20
