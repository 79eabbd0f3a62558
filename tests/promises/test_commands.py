"""Every released command, flag and JSON key still works. New ones are welcome."""

import json
from functools import cache

import pytest

from solvers.cli.main import build_parser
from tests.promises import observing

COUNTS = {"?": (0, 1), "*": (0, 1, 2), "+": (1, 2)}


def uses(argument):
    """Return the words of each way to give the argument, the fewest first."""
    flag = [argument["name"]] if argument["name"].startswith("-") else []
    counts = COUNTS.get(argument["values"], [argument["values"]])
    ways = [flag + [value] * n for n in counts for value in argument.get("choices") or [argument["sample"]]]
    return [*ways, ways[0] * 2] if argument["repeats"] else ways


def lines(command, arguments):
    """Yield a line for each use of each argument, with only what the release required beside it."""
    for varied in arguments:
        for use in uses(varied):
            parts = [use if each is varied else uses(each)[0] * each["required"] for each in arguments]
            ordered = sorted(parts, key=lambda part: part[:1] != [] and part[0].startswith("-"))
            yield command.split() + [word for part in ordered for word in part]


def is_accepted(words):
    try:
        build_parser(words[0]).parse_args(words)
    except SystemExit as stop:
        return stop.code == 0
    return True


def lost_arguments(promised, today):
    """Names are compared too, as the parser would take a lost --seed for the start of --seeds."""
    return [
        f"{command} {old['name']}"
        for command, arguments in promised.items()
        for old in arguments
        if old["name"].startswith("-")
        and not any(new["name"] == old["name"] and new["repeats"] >= old["repeats"] for new in today[command])
    ]


def lost_keys(promised, objects):
    """A nested key is excused where the search happened to leave its parent empty."""
    present = observing.keys(objects)
    empty = {key for each in objects for key in ("miss", "reached") if not each.get(key)}
    return [key for key in promised if key not in present and key.rpartition(".")[0] not in empty]


def test_every_command_and_flag_is_accepted_with_each_number_of_values_and_each_choice(release):
    promised, today = json.loads((release / "commands.json").read_text()), observing.commands()
    assert set(promised) <= set(today)
    assert lost_arguments(promised, today) == []
    tried = [words for command, arguments in promised.items() for words in lines(command, arguments)]
    assert [words for words in tried if not is_accepted(words)] == []


def test_every_backend_and_method_can_still_be_chosen(release):
    for option, names in json.loads((release / "choices.json").read_text()).items():
        assert set(names) <= set(observing.choices()[option])


@cache
def call_once(line):
    """A call that reads no release's files is the same for each of them."""
    return observing.call(line)


def test_a_call_has_its_exit_status_and_at_least_its_keys(saved, line, promised):
    seen = observing.call(line) if "saved/" in line else call_once(line)
    # Whether a short search reaches its count depends on its route, which is no promise.
    if line.startswith("run"):
        assert seen["status"] == (0 if seen["prints"][0]["proved"] else 1), seen["stderr"]
    else:
        assert seen["status"] == promised["status"], seen["stderr"]
    for kind in ("prints", "result.json"):
        assert lost_keys(promised[kind], seen[kind]) == []


@pytest.mark.parametrize(
    ("today", "lost"),
    [
        ({"knot": None, "miss": {"spheres": 14, "new": 1}, "new": 1}, []),
        ({"knot": None, "miss": None}, []),
        ({"knot": None, "miss": {"count": 14}}, ["miss.spheres"]),
        ({"name": None}, ["knot", "miss"]),
    ],
)
def test_a_new_key_passes_and_a_lost_one_is_noticed(today, lost):
    assert lost_keys(["knot", "miss", "miss.spheres"], [today]) == lost


def test_a_lost_flag_choice_or_value_is_noticed():
    def flag(name, values=1, **more):
        return {"name": name, "values": values, "required": False, "repeats": False, "sample": "3", **more}

    assert lost_arguments({"run": [flag("--seed"), flag("--meth")]}, observing.commands()) == ["run --meth"]
    assert not all(map(is_accepted, lines("records table", [flag("--format", choices=["csv", "html"])])))
    for gone in flag("--store", "+"), flag("--json"):
        assert not all(map(is_accepted, lines("records check", [gone])))
