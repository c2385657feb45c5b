"""What a user asks of a view order, checked on construction."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from soa_gui.core.arrays import Floats, frozen
from soa_gui.core.errors import InputError
from soa_gui.core.jobs import Effort
from soa_gui.core.request import MAX_SEED, check_choice, check_whole

Spokes = Literal["centre-out", "full"]
Baseline = Literal["bit-reversal", "golden-means", "interleaved"]
Algorithm = Literal["fast", "paper-4a", "paper-4b", Baseline]
EchoOrder = Literal["smooth", "shuffled"]

MAX_SPOKES = 500_000
MAX_PAPER_SPOKES = 400

ALGORITHM_NAMES: dict[Algorithm, str] = {
    "fast": "Fast search",
    "paper-4a": "Paper, step 4a",
    "paper-4b": "Paper, step 4b",
    "bit-reversal": "2D bit reversal",
    "golden-means": "Golden means",
    "interleaved": "Interleaved",
}

_SAME_DIRECTION_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class PointList:
    """A user's own spokes: unit vectors, shape (N, 3), and the name of the file they came from."""

    directions: Floats
    name: str = ""

    def __post_init__(self) -> None:
        directions = frozen(self.directions, np.float64)
        if directions.ndim != 2 or directions.shape[1] != 3:
            raise InputError("A point list needs three coordinates for every spoke.")
        check_spoke_count(len(directions))
        check_unit(directions)
        object.__setattr__(self, "directions", directions)

    def __len__(self) -> int:
        return len(self.directions)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PointList) and np.array_equal(self.directions, other.directions)

    def __hash__(self) -> int:
        return len(self)


@dataclass(frozen=True)
class RadialRequest:
    """A view order to make.

    spokes: "centre-out" spokes cover the whole sphere. A "full" spoke crosses the centre, so a
        direction and its opposite are one.
    points: the spokes to order; if None, the exact spiral or an antipodal set.
    echo_order: after a search, number the echoes for "smooth" steps along each train, or leave
        them "shuffled". The cost is the same either way.
    """

    trains: int
    echoes: int
    spokes: Spokes = field(default="centre-out", kw_only=True)
    points: PointList | None = field(default=None, kw_only=True)
    algorithm: Algorithm = field(default="fast", kw_only=True)
    effort: Effort = field(default="normal", kw_only=True)
    seed: int = field(default=0, kw_only=True)
    echo_order: EchoOrder = field(default="smooth", kw_only=True)

    def __post_init__(self) -> None:
        check_whole(self.trains, 1, MAX_SPOKES, "The number of trains")
        check_whole(self.echoes, 1, MAX_SPOKES, "The number of echoes")
        check_choice(self.spokes, Spokes, "The kind of spoke")
        check_choice(self.algorithm, Algorithm, "The algorithm")
        check_choice(self.effort, Effort, "The effort")
        check_choice(self.echo_order, EchoOrder, "The echo order")
        check_whole(self.seed, 0, MAX_SEED, "The seed")
        check_spoke_count(self.total)
        if self.algorithm.startswith("paper") and self.total > MAX_PAPER_SPOKES:
            raise InputError(
                f"The paper's search takes up to {MAX_PAPER_SPOKES} spokes, not {self.total:,}: "
                "use the fast search."
            )
        if self.points is not None:
            self._check_points(self.points)

    @property
    def total(self) -> int:
        return int(self.trains) * int(self.echoes)

    @property
    def antipodal(self) -> bool:
        return self.spokes == "full"

    @property
    def set_name(self) -> str:
        """What the spokes are, before any ordering."""
        if self.points is not None:
            return "Own list"
        if self.algorithm == "golden-means":
            return "Golden means"
        return "Antipodal rings" if self.antipodal else "Exact spiral"

    def _check_points(self, points: PointList) -> None:
        if self.algorithm == "golden-means":
            raise InputError("Golden means makes its own spokes, so it cannot order a point list.")
        if len(points) != self.total:
            raise InputError(
                f"The point list has {len(points):,} spokes, but {self.trains:,} trains × "
                f"{self.echoes:,} echoes need {self.total:,}."
            )
        _check_distinct(points.directions, self.antipodal)


def check_spoke_count(count: int) -> None:
    if count > MAX_SPOKES:
        raise InputError(f"{count:,} spokes are more than the limit of {MAX_SPOKES:,}.")


def check_unit(directions: Floats) -> None:
    is_unit = np.abs(np.linalg.norm(directions.reshape(-1, 3), axis=1) - 1) < 1e-6
    if not is_unit.all():
        raise InputError(f"Spoke {is_unit.argmin() + 1} is not a unit vector.")


def _check_distinct(directions: Floats, antipodal: bool) -> None:
    """Refuse repeats, whose energy is infinite."""
    rounded = np.rint(directions * 10**_SAME_DIRECTION_DECIMALS).astype(np.int64)
    base = 2 * 10**_SAME_DIRECTION_DECIMALS + 1
    keys = rounded @ np.array([base**2, base, 1])  # opposite directions get opposite keys
    sortable = np.abs(keys) if antipodal else keys
    order = np.argsort(sortable, kind="stable")
    repeats = np.flatnonzero(np.diff(sortable[order]) == 0)
    if len(repeats):
        at = repeats[order[repeats].argmin()]
        first, second = order[at], order[at + 1]
        how = "the same" if keys[first] == keys[second] else "opposite, so one full spoke"
        raise InputError(f"Spokes {first + 1} and {second + 1} of the point list are {how}.")
