"""What `solve` returns."""

from dataclasses import dataclass

from models.crankshaft import Moves
from models.geometry import Points
from models.history import History
from models.instance import Instance
from models.necklace import Necklace
from models.proof import Verdict
from models.sites import on_sites
from solvers.search.evidence import Evidence


@dataclass(frozen=True)
class Result:
    """What a run found. `necklace`, `reached` and `miss` are checked to tie the knot, in its hand."""

    instance: Instance  # the problem that was solved
    necklace: Necklace | None  # the best proved one; None if the count asked for was not reached
    verdict: Verdict | None  # the proof of `necklace`
    reached: tuple[Necklace, ...] = ()  # the best proved one at each of the lowest counts, most spheres first
    miss: Necklace | None = None  # the nearest to valid at a count not reached; its spheres overlap
    miss_verdict: Verdict | None = None  # the measures of `miss`
    lattice_length: int | None = None  # of the shortest lattice polygon that this run found
    lattice_polygon: Necklace | None = None  # that polygon, as the search was given it
    path: tuple[Points, ...] = ()  # the deformation from the seed, if the method keeps one
    interrupted: bool = False  # `should_stop` ended the search early
    backend: str = ""  # the one that ran, which "auto" does not tell
    moves: Moves | None = None  # crankshaft moves to the fewest spheres reached, before polishing
    unmatched: Necklace | None = None  # smaller than any in `reached` and proved, but of an unknown knot
    evidence: Evidence | None = None  # how settled the search was, if the method is hopping
    history: History | None = None  # of the last in `reached`, if that is what shows its knot
    miss_history: History | None = None  # the same for `miss`

    @property
    def on_lattice(self) -> tuple[int, ...]:
        """The spheres of `necklace`, numbered from 1, that are proved to lie on the standard FCC lattice."""
        if self.necklace is None or self.verdict is None:
            return ()
        standard = on_sites(self.necklace.points)
        return tuple(sphere for sphere in self.verdict.on_lattice_spheres if standard[sphere - 1])

    def _repr_svg_(self) -> str | None:
        """Let a notebook draw the necklace."""
        return self.necklace._repr_svg_() if self.necklace else None
