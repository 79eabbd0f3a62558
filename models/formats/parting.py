"""The one rule for how points form rings.

What the file or the user states is obeyed. Otherwise each reading that the points allow is listed: one ring,
several rings that close with bonds, frames, or an open chain. If they all give one answer it is given, and if
not the file is refused, with the option that picks each reading.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from models.errors import PearlsError
from models.formats.closings import close_up, equal_blocks, hang_together, links_in, rings_that_close
from models.formats.dividing import divided, is_saved_link
from models.formats.edges import ALIKE, BOND, BREAK, EVEN, STRAY, Steps
from models.formats.layout import CHAIN, FRAMES, LINK, RING, Layout, period
from models.formats.outward import closed_outward
from models.formats.parsed import Fault, Mark, Parsed, listed, require_points, starts_from
from models.geometry import MAX_RINGS, Points, Rings, edge_lengths

FEWEST_FOR_A_DOUBT = 6  # fewer points make neither a knot nor two rings
NEAR_ENDS = "the file leaves the chain open, but its ends are near"
STRETCHED = 3.0  # times the margin of a bond: so far a tight knot may stretch one for a moment


@dataclass(frozen=True)
class Readings:
    layouts: list[Layout]
    cause: str = ""  # what gives rise to more than one
    is_broken: bool = False  # the points may also be pieces that no reading joins

    def of_kind(self, kind: str | None) -> "Readings":
        return Readings([layout for layout in self.layouts if layout.kind == kind], self.cause)


def parted(given: Parsed, stated: Layout) -> Parsed:
    """Return the points with their rings decided. If `opened` is then not empty, they are one open chain."""
    if stated.kind in (RING, CHAIN) or stated.sizes:
        parsed = with_stated_rings(given, stated)
        return replace(parsed, opened=frozenset({0} if stated.kind == CHAIN else ()))
    parsed = divided(given, stated.kind == LINK)
    found = readings(parsed)
    if stated.kind == LINK:
        found = _of_a_link(parsed, found.of_kind(LINK))
    (layout, *others), notices = found.layouts, parsed.notices
    doubt = ""
    if parsed.opened and layout.kind != CHAIN and stated.kind is None:
        closed = (
            "rings (--as link)" if parsed.starts else "one ring (--as ring); or an open chain (--as chain)"
        )
        doubt = f"{NEAR_ENDS}, so this may be {closed}"
    if found.layouts == [Layout(RING), Layout(CHAIN)] and not found.is_broken and _agree(parsed.points):
        notices += (f"{found.cause}; the knot is the same whether that is an edge or the chain is open",)
        if (lengths := edge_lengths(parsed.points))[-1] > EVEN * lengths[:-1].max():
            doubt = _refusal(found, parsed)
    elif others or found.is_broken:
        raise Fault(_refusal(found, parsed))
    if layout.kind == LINK and parsed.may_run_on and stated.kind is None:
        notices += ("took the empty rows to part the rings of a necklace; if it is one ring, give --as ring",)
    elif layout.kind == LINK and parsed.mark is not Mark.CLOSED and not is_saved_link(parsed):
        notices += (f"read {len(layout.sizes)} rings, of {listed(layout.sizes)} points",)
    starts, opened = starts_from(layout.sizes), {0} if layout.kind == CHAIN else ()
    return replace(
        parsed, starts=starts, mark=Mark.CLOSED, opened=frozenset(opened), notices=notices, doubt=doubt
    )


def require_several(parsed: Parsed) -> None:
    """Refuse to part what may be one ring. A melt passes: --each-ring is the option that picks it."""
    found = readings(parsed)
    links = found.of_kind(LINK).layouts
    if Layout(RING) in found.layouts and any(len(link.sizes) <= MAX_RINGS for link in links):
        raise Fault(_refusal(found, parsed))


def with_stated_rings(parsed: Parsed, stated: Layout, for_each_ring: bool = False) -> Parsed:
    """Apply the sizes that the user gives. They repeat for a link, if they are too few."""
    count, sizes = len(parsed.points), stated.sizes or (len(parsed.points),)
    if (stated.kind == LINK or for_each_ring) and not count % sum(sizes):
        sizes *= count // sum(sizes)
    if sum(sizes) != count:
        advice = "" if count % sum(sizes) else "; add --as link or --as frames to repeat them"
        raise Fault(f"the sizes of --rings add up to {sum(sizes)}, but there are {count} points{advice}")
    if stated.kind in (RING, CHAIN) and len(sizes) > 1 and not for_each_ring:
        raise Fault(f"--as {stated.kind} means one {stated.kind}, but --rings gives {len(sizes)}")
    if stated.kind == LINK and len(sizes) == 1:
        raise Fault("--as link means several rings, but --rings gives one")
    if sizes != parsed.sizes and (parsed.mark is Mark.CLOSED or not stated.sizes):
        raise Fault(
            f"the file itself gives the sizes {listed(parsed.sizes)}, and the options give {listed(sizes)}; "
            "`pearls identify --each-ring` names each ring or chain by itself"
        )
    return replace(parsed, starts=starts_from(sizes), mark=Mark.CLOSED, opened=frozenset())


def frames_in(parsed: Parsed, stated: Layout, is_chosen: bool) -> list[Parsed]:
    """Cut a file whose format has no frames of its own. To choose a frame is to say that there are some."""
    count = len(parsed.points)
    if parsed.frames or parsed.is_frame:
        return [replace(frame, is_frame=True) for frame in parsed.split(parsed.frames)]
    if stated.kind not in (FRAMES, CHAIN) and not (is_chosen and stated.kind is None):
        return [parsed]
    require_points(parsed)
    lists = parsed if stated.sizes else divided(parsed, stated.kind == FRAMES)
    size = _frame_size(lists, stated)
    if size and not count % size:
        starts = tuple(range(size, count, size))
    elif stated.kind != FRAMES:
        return [parsed]
    elif size or not lists.starts:
        raise Fault(
            f"cannot cut the {count} points into equal frames; give the size of one, as in --rings 31"
        )
    else:
        starts = lists.starts
    return [replace(frame, is_frame=True) for frame in lists.split(starts)]


def _frame_size(lists: Parsed, stated: Layout) -> int:
    """Return how many points a frame has, or 0 if nothing shows that."""
    if stated.kind == FRAMES and period(lists.sizes) != lists.sizes:
        least, size = sum(period(lists.sizes)), sum(stated.sizes)
        return size if size and not size % least else least  # a link may have several rings of one size
    if stated.sizes or (stated.kind == CHAIN and not lists.starts):
        return sum(stated.sizes)
    found = readings(lists).of_kind(FRAMES)
    if len(found.layouts) > 1:
        raise Fault(_refusal(found, lists))
    return sum(found.layouts[0].sizes) if found.layouts else 0


def readings(parsed: Parsed) -> Readings:
    """List the readings of points whose empty rows `divided` has weighed."""
    if (parsed.mark is Mark.CLOSED and not parsed.opened) or min(parsed.sizes) < 3:  # that is refused later
        return Readings([Layout(LINK, parsed.sizes) if parsed.starts else Layout(RING)])
    if parsed.starts:
        return _of_several_lists(parsed)
    steps = Steps(parsed.points, parsed.radii)
    if len(parsed.points) < FEWEST_FOR_A_DOUBT or not steps.bonds.longest:
        return Readings([Layout(RING)])
    if not parsed.opened:
        return _of_one_list(parsed, steps)
    is_broken = parsed.mark is not Mark.CLOSED and steps.is_broken
    cause = steps.longest_step() if is_broken else NEAR_ENDS
    return Readings([Layout(RING)] * (steps.ends() != BREAK) + [Layout(CHAIN)], cause, is_broken)


def _of_one_list(parsed: Parsed, steps: Steps) -> Readings:
    """One ring is always a reading. A link needs parts that close up, and frames need parts that repeat."""
    may_be_several, cause = parsed.mark is not Mark.MOLECULES, ""
    links, may_be_open = links_in(steps) if may_be_several else [], _ends_lie_apart(steps)
    blocks = equal_blocks(steps) if may_be_several and not parsed.is_frame else []
    if (first := parsed.first_frame) is not None and len(first.points) == len(parsed.points):
        if not links and (links := list(first.links)):
            cause = "the first frame has a step that is too long for a bond"
        elif steps.lengths.max() <= steps.bonds.limit_at(STRETCHED):  # the first frame shows if it is a bond
            links = [sizes for sizes in links if close_up(Steps(first.points), sizes)] or list(first.links)
            may_be_open = may_be_open and Steps(first.points).ends() != BOND
    if blocks and steps.bonds.grade(steps.lengths.max()) == BOND:
        cause = "the points run through the same shape again"
    others = [Layout(LINK, sizes) for sizes in dict.fromkeys(blocks + links) if links]
    others += _as_frames(parsed, blocks + links)
    if may_be_open and not (steps.breaks and links):
        others.append(Layout(CHAIN))
    is_broken = not links and (steps.is_broken or (may_be_several and _is_two_chains(steps)))
    cause = cause or (steps.longest_step() if others or is_broken else "")
    return Readings([Layout(RING), *others], cause, is_broken)


def _ends_lie_apart(steps: Steps) -> bool:
    """Whether the step that closes the list is no bond, and longer than every other."""
    inner = steps.lengths[:-1].max()
    is_an_edge = steps.lengths[-1] <= ALIKE * inner and not steps.is_broken
    return steps.ends() != BOND and not is_an_edge


def _is_two_chains(steps: Steps) -> bool:
    """Whether the ends are far apart, and a step between them is too long for a bond as well."""
    is_parted = steps.lengths[:-1].max() > steps.bonds.closing_limit and not steps.is_on_lattice
    return steps.ends() == BREAK and is_parted


def _of_several_lists(parsed: Parsed) -> Readings:
    """The lists are rings. Unless they are stated to be, each may hold several, or they may be frames."""
    is_stated, cause = parsed.mark in (Mark.MOLECULES, Mark.CLOSED), ""
    finer: list[int] = []
    for number, part in enumerate(parsed.split(parsed.starts)):
        steps = Steps(part.points, part.radii)
        ways = [] if is_stated else links_in(steps)
        finer += ways[0] if ways else [len(part.points)]
        is_closed = parsed.mark is Mark.CLOSED and not part.opened
        is_open = steps.ends(is_closing=True) > (BOND if len(part.points) >= FEWEST_FOR_A_DOUBT else STRAY)
        if not (ways or is_closed or cause) and (is_open or steps.is_broken):
            cause = f", and in number {number + 1} {steps.longest_step(sum(parsed.sizes[:number]))}"
    links = list(dict.fromkeys([tuple(finer), parsed.sizes]))
    layouts = [Layout(RING)] if parsed.may_run_on and not is_saved_link(parsed) else []
    layouts += [Layout(LINK, sizes) for sizes in links]
    frames = [] if is_stated else _as_frames(parsed, links)
    if frames and not (parsed.mark is Mark.GAPS and hang_together(parsed)):
        layouts += frames
    return Readings(layouts, f"there are {len(parsed.sizes)} {parsed.mark.value}{cause}", bool(cause))


def _of_a_link(parsed: Parsed, found: Readings) -> Readings:
    """Where the user says that there are several rings, no stray step need show it."""
    if not found.layouts and parsed.mark is not Mark.CLOSED:
        steps = Steps(parsed.points, parsed.radii)
        ways = rings_that_close(steps, steps.breaks)
        found = Readings([Layout(LINK, sizes) for sizes in ways], "no step shows where a ring ends")
    if not found.layouts:
        raise Fault("found no rings of a link that close up; give their sizes, as in --rings 10,8")
    return found


def _as_frames(parsed: Parsed, links: Sequence[Rings]) -> list[Layout]:
    """Frames repeat the sizes of their rings, and any radii."""
    found: dict[int, Layout] = {}
    for each in [] if parsed.is_frame else map(period, links):
        size, radii = sum(each), parsed.radii
        if size < len(parsed.points) and (radii is None or (radii[size:] == radii[:-size]).all()):
            found.setdefault(size, Layout(FRAMES, each))
    return list(found.values())


def _agree(points: Points) -> bool:
    """Whether the points tie the same knot when they are closed by a straight edge and outward."""
    from models.knots import identify

    try:
        ring, chain = identify(points), identify(closed_outward(points))
    except PearlsError:
        return False
    return (ring.name, ring.alexander, ring.homfly) == (chain.name, chain.alexander, chain.homfly)


def _refusal(found: Readings, parsed: Parsed) -> str:
    ways = [_offer(layout, parsed, found) for layout in found.layouts]
    if found.is_broken:
        ways.append(
            "open chains (`pearls identify --each-ring`)"
            if parsed.starts
            else "several rings or chains (--rings with their sizes)"
        )
        ways.append("pieces of a ring that is wrapped in a periodic box or lacks points (save it whole)")
    return f"{found.cause}, so this may be {'; '.join(ways[:-1])}; or {ways[-1]}"


def _offer(layout: Layout, parsed: Parsed, found: Readings) -> str:
    """Name a reading, and the option that picks it."""
    if layout.kind in (RING, CHAIN):
        return "one ring (--as ring)" if layout.kind == RING else "an open chain (--as chain)"
    size, each = sum(layout.sizes), period(layout.sizes)
    is_only = len(found.of_kind(layout.kind).layouts) == 1
    if layout.kind == FRAMES:
        rings = f" --rings {','.join(map(str, each))}" * (len(each) > 1 or not is_only)
        return f"{len(parsed.points) // size} frames of {size} points (--as frames{rings})"
    is_melt = len(layout.sizes) > MAX_RINGS
    sizes = ",".join(map(str, each if is_melt else layout.sizes))
    if is_melt:
        option = f"`pearls identify --each-ring{'' if is_only else f' --rings {sizes}'}`"
    else:
        option = "--as link" if is_only and parsed.starts else f"--rings {sizes}"
    return f"{len(layout.sizes)} rings of {listed(layout.sizes)} points ({option})"
