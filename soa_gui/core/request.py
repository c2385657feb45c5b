"""What a user asks for, checked on construction."""

import math
import re
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, Literal, get_args

from soa_gui.core.errors import InputError
from soa_gui.core.jobs import Effort

Algorithm = Literal["fast", "paper-4a", "paper-4b"]
Refinement = Literal["angle", "energy", "none"]
Order = Literal["interleaved", "paper"]
Signs = Literal["balanced", "half"]

MAX_DIRECTIONS = 5000
MAX_SHELLS = 100
MAX_RUNS = 4
MAX_B0 = 5000
MAX_B = 1e6
MAX_SEED = 2**31 - 1


@dataclass(frozen=True, kw_only=True)
class Acquisition:
    """How a design's directions become volumes. Changing this never needs a new search.

    order: "interleaved" keeps every shell usable if the scan stops early; "paper" is section 2.3's
        order, which looks at the pooled set alone.
    spread_load: keep consecutive volumes from loading one gradient axis (interleaved order only).
    rotate: turn the whole design to lower the largest single-axis gradient component.
    signs: "balanced" over the whole sphere, or the "half" sphere z ≥ 0.
    b0_count: exactly this many b = 0 volumes, the first volume among them, the rest evenly spread.
    b0_every: instead, a b = 0 volume before every this many weighted volumes; 0 turns it off.
    quasi_spread: 0 for true shells; 1 spreads b over the band half way to the neighbouring shells.
    runs: split into this many runs, each uniform and balanced by itself.
    """

    order: Order = "interleaved"
    spread_load: bool = True
    rotate: bool = False
    signs: Signs = "balanced"
    b0_count: int = 0
    b0_every: int = 0
    quasi_spread: float = 0.0
    runs: int = 1

    def __post_init__(self) -> None:
        check_choice(self.order, Order, "The order")
        check_choice(self.signs, Signs, "The choice of signs")
        check_whole(self.b0_count, 0, MAX_B0, "The number of b = 0 volumes")
        check_whole(self.b0_every, 0, MAX_DIRECTIONS, "The interval between b = 0 volumes")
        check_number(self.quasi_spread, 0, 1, "The quasi-shell spread")
        check_whole(self.runs, 1, MAX_RUNS, "The number of runs")
        if self.b0_count and self.b0_every:
            raise InputError("Give either a number of b = 0 volumes or an interval, not both.")
        if 0 < self.b0_count < self.runs:
            raise InputError(
                f"Each of the {self.runs} runs starts with a b = 0 volume, "
                f"so {self.b0_count} is too few."
            )


@dataclass(frozen=True)
class DesignRequest:
    """A multi-shell design to make.

    counts: the directions in each shell.
    bvalues: each shell's b in s/mm²; 1000, 2000, … if left empty.
    balance: from 0, where only the pooled set's uniformity counts, to 1, where only each shell's
        does. It steers the refinement.
    """

    counts: tuple[int, ...]
    bvalues: tuple[float, ...] = ()
    algorithm: Algorithm = field(default="fast", kw_only=True)
    refine: Refinement = field(default="angle", kw_only=True)
    balance: float = field(default=0.5, kw_only=True)
    effort: Effort = field(default="normal", kw_only=True)
    seed: int = field(default=0, kw_only=True)
    acquisition: Acquisition = field(default_factory=Acquisition, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "counts", _checked_counts(tuple(self.counts)))
        object.__setattr__(self, "bvalues", _checked_bvalues(tuple(self.bvalues), len(self.counts)))
        check_choice(self.algorithm, Algorithm, "The algorithm")
        check_choice(self.refine, Refinement, "The refinement")
        check_choice(self.effort, Effort, "The effort")
        check_number(self.balance, 0, 1, "The balance")
        check_whole(self.seed, 0, MAX_SEED, "The seed")
        if self.acquisition.runs > self.total:
            raise InputError(f"{self.total} directions cannot fill {self.acquisition.runs} runs.")

    @property
    def total(self) -> int:
        return sum(self.counts)


def parse_counts(text: str) -> tuple[int, ...]:
    """Read a typed partition: "9, 18, 27", or "30x3" for three shells of 30."""
    counts: list[int] = []
    for word in _words(re.sub(r"\s*[x×*]\s*", "x", text.lower())):
        match = re.fullmatch(r"([+-]?\d{1,9})(?:x(\d{1,9}))?", word)
        if match is None:
            raise InputError(f"'{word}' is not a whole number of directions.")
        repeats = int(match[2] or 1)
        check_whole(repeats, 1, MAX_SHELLS, f"The number of shells in '{word}'")
        counts += [int(match[1])] * repeats
    return _checked_counts(tuple(counts))


def parse_numbers(text: str, what: str) -> tuple[float, ...]:
    """Read a typed list of finite numbers; `what` names one of them in an error ("b-value")."""
    numbers = []
    for word in _words(text):
        try:
            numbers.append(float(word))
        except ValueError:
            raise InputError(f"The {what} '{word}' is not a number.") from None
        if not math.isfinite(numbers[-1]):
            raise InputError(f"The {what} '{word}' is not a finite number.")
    if not numbers:
        raise InputError(f"Give at least one {what}.")
    return tuple(numbers)


def check_choice(value: object, choices: Any, name: str) -> None:
    if value not in get_args(choices):
        raise InputError(f"{name} must be one of {', '.join(get_args(choices))}, not {value!r}.")


def check_whole(value: object, least: int, most: int, name: str) -> None:
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not (whole and least <= int(value) <= most):  # type: ignore[call-overload]
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}.")


def check_number(value: object, least: float, most: float, name: str) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        raise InputError(f"{name} must be a number from {least:g} to {most:,.10g}, not {value!r}.")


def _words(text: str) -> list[str]:
    return [word for word in re.split(r"[\s,;]+", text.replace("−", "-")) if word]


def _checked_counts(counts: tuple[int, ...]) -> tuple[int, ...]:
    if not counts:
        raise InputError("Give the number of directions of at least one shell.")
    if len(counts) > MAX_SHELLS:
        raise InputError(f"{len(counts)} shells are more than the limit of {MAX_SHELLS}.")
    for number, count in enumerate(counts, 1):
        check_whole(count, 1, MAX_DIRECTIONS, f"The count of shell {number}")
    if sum(counts) > MAX_DIRECTIONS:
        raise InputError(
            f"{sum(counts):,} directions are more than the limit of {MAX_DIRECTIONS:,}."
        )
    return tuple(int(count) for count in counts)


def _checked_bvalues(bvalues: tuple[float, ...], shells: int) -> tuple[float, ...]:
    if not bvalues:
        return tuple(1000.0 * number for number in range(1, shells + 1))
    if len(bvalues) != shells:
        raise InputError(f"There are {shells} shell counts but {len(bvalues)} b-values.")
    for number, b in enumerate(bvalues, 1):
        check_number(b, 1, MAX_B, f"The b-value of shell {number}")
        if (first := bvalues.index(b) + 1) != number:
            raise InputError(f"Shells {first} and {number} both have b = {b:g}: merge them.")
    return tuple(float(b) for b in bvalues)
