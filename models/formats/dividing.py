"""Weighs the signs that may divide a list of points or may mean nothing: repeats, residues and empty rows."""

from dataclasses import replace

import numpy as np

from models.formats.edges import BOND, BREAK, SAME_POINT, Steps, bonds_among
from models.formats.parsed import Mark, Parsed, Starts, listed, sizes_from
from models.geometry import Points, edge_lengths
from models.necklace import BOND as TOUCHING

SAME_LENGTH = 1e-5  # relative; allows for six decimals
LEAST_RESIDUE = 6  # the ends of a shorter one are often a bond apart in any chain
WINDOW = 4096  # points that are searched at a time for a repeat


def divided(parsed: Parsed, has_parts: bool = False) -> Parsed:
    """Turn the signs that hold into `starts`. With `has_parts`, the user says that there are some."""
    if parsed.mark is Mark.CLOSED:
        return parsed
    if parsed.residues and _are_rings(replace(parsed, starts=parsed.residues)):
        return replace(parsed, starts=parsed.residues, mark=Mark.MOLECULES, opened=frozenset())
    if parsed.starts:
        return parsed
    if starts := _after_repeats(parsed.points):
        return replace(parsed, starts=starts, mark=Mark.GAPS if starts == parsed.gaps else Mark.LISTS)
    return _at_gaps(parsed, has_parts) if parsed.gaps else parsed


def is_saved_link(parsed: Parsed) -> bool:
    """Whether this is how pearls saves a necklace: empty rows between rings whose bonds have their length."""
    if parsed.mark is not Mark.GAPS:
        return False
    lengths = np.concatenate([Steps(part.points, part.radii).lengths for part in parsed.split(parsed.starts)])
    bond = TOUCHING * (parsed.bond_ratio or 1)
    return np.allclose(lengths[lengths > 0], bond, rtol=SAME_LENGTH, atol=0)  # 0 is a repeated point


def _are_rings(parsed: Parsed) -> bool:
    return min(parsed.sizes) >= LEAST_RESIDUE and all(
        (steps := Steps(part.points, part.radii)).ends(is_closing=True) == BOND and not steps.breaks
        for part in parsed.split(parsed.starts)
    )


def _after_repeats(points: Points) -> Starts:
    """Return the starts if every part ends by repeating its first point."""
    near, starts = SAME_POINT * edge_lengths(points)[:-1].min(), [0]
    while (first := starts[-1]) < len(points):
        for start in range(first + 3, len(points), WINDOW):
            is_repeat = np.linalg.norm(points[start : start + WINDOW] - points[first], axis=1) <= near
            if is_repeat.any():
                starts.append(start + int(is_repeat.argmax()) + 1)
                break
        else:
            return ()
    return tuple(starts[1:-1])


def _at_gaps(parsed: Parsed, has_parts: bool) -> Parsed:
    """Gaps divide the points if the parts close up as well as the steps across the gaps would join them.

    Otherwise only those do whose step is stray.
    """
    steps = Steps(parsed.points, parsed.radii).lengths
    bonds = bonds_among(np.delete(steps[:-1], np.array(parsed.gaps) - 1))
    stray = tuple(place for place in parsed.gaps if bonds.grade(steps[place - 1]) != BOND)
    found = parsed
    for starts in filter(None, (parsed.gaps, stray)):
        if min(sizes_from(starts, len(steps))) < 3:
            continue
        parts = [Steps(part.points, part.radii) for part in parsed.split(starts)]
        closing = max(min(part.ends(True), bonds.grade(part.lengths[-1], True)) for part in parts)
        joining = max(bonds.grade(steps[place - 1]) for place in (*starts, 0))
        is_cut = all(bonds.grade(steps[place - 1]) == BREAK for place in starts)
        if is_cut or (has_parts and not stray) or (closing <= joining and closing < BREAK):
            found = replace(parsed, starts=starts, mark=Mark.GAPS, may_run_on=joining <= closing)
            break
    if parsed.lines and (ignored := [parsed.lines[k] for k in sorted({*parsed.gaps} - {*found.starts})]):
        where = f"gap above line {ignored[0]}" if len(ignored) == 1 else f"gaps above lines {listed(ignored)}"
        found = replace(found, notices=(*found.notices, f"took the ring to run on across the {where}"))
    return found
