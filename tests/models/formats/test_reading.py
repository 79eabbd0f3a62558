import io
import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.errors import InputError
from models.formats import SUFFIXES, format_necklace, read_necklace, read_polygon, text


def rows(points, pattern="{x} {y} {z}", between="\n"):
    lines = (pattern.format(i=k + 1, k=k, x=x, y=y, z=z) for k, (x, y, z) in enumerate(points.tolist()))
    return between.join(lines)


def columns(points, between=" "):
    return [between.join(map(str, column)) for column in points.T.tolist()]


def binary(save, *arrays, **named):
    stream = io.BytesIO()
    save(stream, *arrays, **named)
    return stream.getvalue()


def closed(points):
    return np.vstack([points, points[0]])


def full_repr(points):
    with np.printoptions(precision=17):
        return repr(points)


FORMS = {
    "tabs": lambda p: rows(p, "{x}\t\t{y}\t{z}\t"),
    "commas": lambda p: rows(p, " {x} , {y} , {z},"),
    "markdown": lambda p: "| x | y | z |\n|---|---|---|\n" + rows(p, "| {x} | {y} | {z} |"),
    "mixed separators": lambda p: rows(p, "{i}\t{x}, {y}, {z}"),
    "index, then commas": lambda p: rows(p, "{i} {x},{y},{z}"),
    "index from 0": lambda p: rows(p, "{k} {x} {y} {z}"),
    "index with a colon": lambda p: rows(p, "{i}: {x} {y} {z}"),
    "index as a float": lambda p: rows(p, "{i:.3e} {x} {y} {z}"),
    "index and first point again": lambda p: rows(p, "{i} {x} {y} {z}") + "\n" + rows(p[:1], "1 {x} {y} {z}"),
    "radius": lambda p: rows(p, "{x} {y} {z} 1.0"),
    "count line": lambda p: "21\n" + rows(p),
    "count without the repeat": lambda p: "21\n" + rows(closed(p)),
    "chemical": lambda p: "21\n\n" + rows(p, "C {x} {y} {z}"),
    "chemical, numbers in the comment": lambda p: "21\n10.0 10.0 10.0\n" + rows(p, "Na {x} {y} {z}"),
    "chemical, atomic numbers": lambda p: "21\nknot\n" + rows(p, "6 {x} {y} {z}"),
    "chemical, two types": lambda p: (
        "21\nknot\n" + "".join(f"{k % 2 + 1} {x}\n" for k, x in enumerate(rows(p).split("\n")))
    ),
    "types that look like a numbering": lambda p: "".join(
        f"{k % 3 + 1} {x}\n" for k, x in enumerate(rows(p).split("\n"))
    ),
    "knotplot": lambda p: "Component 1 of 1:\n" + rows(p) + "\n\n",
    "titles": lambda p: "Knot 5_1 (T(2,5))\nbraid (1, 1, 1)\n% note\n" + rows(p, "{x} {y} {z} # ok"),
    "double spacing": lambda p: rows(p, between="\n\n"),
    "spreadsheet": lambda p: "\ufeffNœud;;\r\n;;\r\nX;Y;Z\r\n" + rows(p, "{x};{y};{z}").replace(".", ","),
    "decimal commas and spaces": lambda p: rows(p).replace(".", ","),
    "quoted decimal commas": lambda p: rows(p, '"{x}","{y}","{z}"').replace(".", ","),
    "other order": lambda p: "id,Z (nm),note,x (nm),y (nm),x_err\n" + rows(p, "{i},{z},,{x},{y},0.1"),
    "header in a comment": lambda p: "# columns: z y x\n" + rows(p, "{z} {y} {x}"),
    "r": lambda p: '"z" "y" "x"\n' + rows(p, '"{i}" {z} {y} {x}'),
    "pandas": lambda p: ",0,1,2\n" + rows(p, "{k},{x},{y},{z}"),
    "three rows": lambda p: "\n".join(columns(p, ",")),
    "three named rows": lambda p: "z {2}\nx {0}\ny {1}".format(*columns(p)),
    "three lists": lambda p: "y = [{1}];\nx = [{0}];\nz = [{2}];".format(*columns(p, ", ")),
    "fortran": lambda p: rows(p, "{x:.16E} {y:.16E} {z:.16E}").replace("E", "D"),
    "typeset": lambda p: rows(p, "{x}\u00a0{y}\u00a0{z}").replace("-", "\u2212"),
    "latex table": lambda p: "\\hline\n" + rows(p, "{i} & ${x}$ & ${y}$ & ${z}$ \\\\") + "\n\\end{tabular}",
    "mathematica": lambda p: "(* a\nknot *) Out[1]= {" + rows(p, "{{{x}`, {y}`16.,\n{z}}}", ", ") + "}",
    "mathematica powers": lambda p: "{" + rows(p, "{{{x:.16E}, {y}, {z}}}", ",").replace("E", "*^") + "}",
    "matlab": lambda p: "P = [" + rows(p, "{x}, {y} ...\n {z}", "; ") + "];",
    "matlab lines": lambda p: "P = [ % knot\n" + rows(p) + "\n];",
    "tuples": lambda p: "(z, y, x)\n" + rows(p, "({z}, {y}, {x})"),
    "tuples on one line": lambda p: rows(p, "({x}, {y}, {z})", ", "),
    "numpy repr": full_repr,
    "numpy repr, wrapped": lambda p: full_repr(p.T),
    "numpy scalars": lambda p: repr([list(row) for row in p]),
    "list of arrays": lambda p: full_repr(list(p)),
    "json list": lambda p: json.dumps(p.tolist(), indent=1),
    "result": lambda p: json.dumps({"version": 7, "knot": "5_1", "spheres": 21, "points": p.tolist()}),
    "pasted json": lambda p: f"// a knot\n```json\n{format_necklace(p, '.json')}```\n",
    "json objects": lambda p: json.dumps([{"z": z, "x": x, "y": y} for x, y, z in p.tolist()]),
    "json columns": lambda p: json.dumps(dict(zip("xyz", p.T.tolist(), strict=True))),
    "vect": lambda p: "# a knot\nVECT\n1 21 1 # totals\n-21\n1\n" + rows(p) + "\n0 1 0 1\n",
    "vect, open and repeated": lambda p: "VECT 1 22 0 22 0 " + rows(closed(p), between=" "),
    "npy": lambda p: binary(np.save, p),
    "npy, transposed": lambda p: binary(np.save, p.T.astype(">f8")),
    "npz": lambda p: binary(np.savez_compressed, points=p, energy=[1.0]),
}

BROKEN = {
    "the file is empty": lambda p: " \n",
    "found no coordinates": lambda p: "knot: 8_1\n",
    "at least 3 points": lambda p: rows(p[:2]),
    "line 1: binary data": lambda p: p.tobytes(),
    "gzip": lambda p: b"\x1f\x8b\x08",
    "line 22: 'NaN' is not a finite": lambda p: rows(p) + "\n1.5 NaN 2",
    "line 1: 'NA' is not a finite": lambda p: "NA,NA,NA\n" + rows(p),
    "line 22: '#N/A' is not a finite": lambda p: rows(p) + "\n#N/A;#N/A;#N/A",
    "line 22: '1e999' is not a finite": lambda p: rows(p) + "\n1e999 0 0",
    "line 22: 1e+200 is beyond": lambda p: rows(p) + "\n1e200 0 0",
    "line 22: the row is cut off": lambda p: rows(p) + "\n1.5 2.5",
    "line 1: the row is cut off": lambda p: "1.5 2.5\n" + rows(p),
    "line 1: 'O.5' is not a number": lambda p: "1.5 O.5 2.5\n" + rows(p),
    "line 22: '1_0' is not a number": lambda p: rows(p) + "\n1_0 2 3",
    "line 21: the file seems cut off": lambda p: rows(p, "{x:.12f} {y:.12f} {z:.12f}")[:-4],
    "line 23: the row is cut off": lambda p: "x y z r\n" + rows(p, "{x} {y} {z} 1") + "\n1.5 2.5 1",
    "line 23: a coordinate is missing": lambda p: "x,y,z,r\n" + rows(p, "{x},{y},{z},1") + "\n1.5,,2.5,1",
    "line 1: the count line says 22 points, but 21": lambda p: "22\n" + rows(p),
    "line 1: the count line says 20 points, but 21": lambda p: "20\n" + rows(p),
    "line 22: the numbering goes from 21": lambda p: rows(p, "{i} {x} {y} {z}") + "\n23 0 0 0",
    "2 frames of 21 points": lambda p: "\n".join([rows(p, "{i} {x} {y} {z}")] * 2),
    "line 22: text among the points": lambda p: f"{rows(p)}\nand so on\n{rows(p + 1)}",
    "line 2: the column taken for x counts": lambda p: "# x y z coordinates\n" + rows(p, "{i} {x} {y} {z}"),
    "line 1: the header gives x, y and z in another": lambda p: "given in z y x order\n" + rows(p),
    "a coordinate or a column name is missing": lambda p: "id,x,y,z\n" + rows(p, "{i},{x},{y},"),
    "line 23: the row 'Total' is a summary": lambda p: (
        "id,x,y,z\n" + rows(p, "{i},{x},{y},{z}") + "\nTotal,0,0,0"
    ),
    "line 1: the table of angles has no column b_den": lambda p: "a_num,a_den,b_num\n" + "1,2,3\n" * 4,
    "is not a number; if it is a title": lambda p: "| 1.5 | 2.;5 | 3.5 |\n" + rows(p),
    "found 4; add a header": lambda p: rows(p, "{x} {y} {z} {x}"),
    "use semicolons": lambda p: rows(p, "{x},{y},{z}").replace(".", ","),
    "one decimal mark": lambda p: rows(p, "{x};{y};{z}") + "\n1,234;0;0",
    "0, 1, 2 may be a header": lambda p: "0,1,2\n" + rows(p, "{x},{y},{z}"),
    "3 numbered points or rows": lambda p: rows(p[:3], "{i} {x} {y} {z}"),
    "line 3: the row is cut off": lambda p: "\n".join(columns(p))[:-40],
    "never closed": lambda p: str(p.tolist())[:-30],
    "points left out": lambda p: repr(np.tile(p, (30, 1))),
    "formula": lambda p: "{{0, 0, 0}, {Sqrt[2], 1, 0}, {1, 1, 1}}",
    "there are 2 lists": lambda p: str([p.tolist(), (p + 0.1).tolist()]),
    "line 2: a second list": lambda p: f"A = [{rows(p, between=';')}]\nB = [{rows(p + 9, between=';')}]",
    "line 1: the JSON is broken": lambda p: json.dumps({"points": p.tolist()})[:-9],
    "point 22: 'true' is not a number": lambda p: json.dumps({"points": [*p.tolist(), [True, 0, 0]]}),
    "holds no coordinates": lambda p: '{"points": null}',
    "format version is '4'": lambda p: format_necklace(p, ".json").replace('"version": 1', '"version": 4'),
    "line 2: the counts in the VECT header disagree": lambda p: "VECT\n2 41 0\n-21 -21\n0 0\n",
    "cut off: 21 vertices": lambda p: "VECT\n1 21 0\n-21\n0\n" + rows(p[:20]),
    "pickled": lambda p: binary(np.save, p.astype(object)),
    "not real numbers": lambda p: binary(np.save, p * 1j),
    "point 1: nan is not a finite": lambda p: binary(np.save, p * np.nan),
    "too short for an array": lambda p: binary(np.save, p)[:-8],
    "holds 2 arrays": lambda p: binary(np.savez, a=p, b=p),
    "archive is damaged": lambda p: binary(np.savez, p)[:-30],
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_points(form, knot, saved):
    assert np.array_equal(read_polygon(saved(FORMS[form](knot))).points, knot)


@pytest.mark.parametrize("cause", BROKEN)
def test_a_broken_file_is_refused_with_its_cause(cause, knot, saved):
    with pytest.raises(InputError, match=rf"input\.dat.*{re.escape(cause)}"):
        read_polygon(saved(BROKEN[cause](knot)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    assert text.decode(f"Nœud{line_end}1 2 3".encode(encoding), "file") == "Nœud\n1 2 3"


def test_the_published_files_are_valid_necklaces(published):
    readings = [read_necklace(path) for path in published.glob("*.csv")]
    assert len(readings) == 19
    assert all(reading.necklace.is_valid and not reading.notices for reading in readings)


def test_standard_input(knot, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(rows(knot).encode("utf-16"))))
    assert np.array_equal(read_polygon("-").points, knot)


def test_a_knot_or_a_run_in_place_of_a_file_gets_a_hint(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "necklace.tsv").touch()
    for source, ending in [
        ("11n_34", "Store.shipped().best('11n_34').necklace"),
        ("8_1.tsv", "no such file"),
        ("out", "did you mean out/necklace.tsv?"),
        (".", "not a file"),
    ]:
        with pytest.raises(InputError) as refusal:
            read_polygon(source)
        assert str(refusal.value).endswith(ending)


def test_what_cannot_be_opened(tmp_path, saved, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 10)
    for path, cause in [(tmp_path, "folder"), (tmp_path / "a", "no such file"), (saved("0" * 11), "limit")]:
        with pytest.raises(InputError, match=cause):
            read_polygon(path)


def test_a_long_polygon_is_read_but_is_no_necklace(saved):
    points = np.random.default_rng(0).normal(size=(2500, 3))
    path = saved(rows(points))
    assert np.array_equal(read_polygon(path).points, points)
    with pytest.raises(InputError, match=r"input\.dat: a necklace has 3 to"):
        read_necklace(path)


@settings(max_examples=150)
@given(st.sampled_from(sorted(FORMS)), st.floats(0, 1), st.integers(0, 30), st.binary(max_size=3))
def test_damage_never_crashes_the_reader(knot, saved, form, place, lost, added):
    content = FORMS[form](knot)
    data = content.encode() if isinstance(content, str) else content
    cut = int(place * len(data))
    try:
        points = read_polygon(saved(data[:cut] + added + data[cut + lost :])).points
    except InputError as error:
        assert "input.dat" in str(error)
    else:
        assert points.shape[1] == 3 and np.isfinite(points).all()


@pytest.mark.parametrize("suffix", [suffix for suffix in SUFFIXES if suffix != ".angles"])
@given(st.lists(st.tuples(*[st.floats(-1e30, 1e30)] * 3), min_size=2, max_size=4))
def test_decimal_formats_read_back_bit_for_bit(saved, suffix, rest):
    points = np.array([(1e40, -0.0, 0.1), *rest])
    assert read_polygon(saved(format_necklace(points, suffix))).points.tobytes() == points.tobytes()


def test_a_result_is_handed_on_whole_unless_its_version_is_unknown(knot, saved):
    result = {"format": "pearls-result", "version": 1, "height": 3.5, "points": knot.tolist()}
    assert read_necklace(saved(json.dumps(result))).result == result
    assert read_necklace(saved(format_necklace(knot, ".json"))).result is None
    with pytest.raises(InputError, match="format version is '2'"):
        read_polygon(saved(json.dumps(result | {"version": 2})))
