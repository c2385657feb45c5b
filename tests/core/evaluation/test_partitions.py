from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from soa_gui.core.errors import InputError
from soa_gui.core.evaluation.paper import PAPER_DESIGNS, PAPER_QUESTION
from soa_gui.core.evaluation.partitions import Limits, unrestricted_partitions


@pytest.mark.parametrize(
    ("total", "count"),
    [(1, 1), (5, 7), (81, 18_004_327), (1000, 24061467864032622473692149727991)],
)
def test_unrestricted_partitions(total, count):
    assert unrestricted_partitions(total) == count


def test_rising_counts_on_enough_shells_are_the_unrestricted_partitions():
    assert Limits(81, 81, rising=True).count == 18_004_327


def test_the_papers_limits_give_exactly_its_18_designs():
    listed = [tuple(filter(None, partition)) for partition in PAPER_QUESTION.limits]
    assert sorted(listed) == sorted(PAPER_DESIGNS)


@settings(max_examples=150)
@given(
    steps=st.integers(1, 8),
    available=st.integers(1, 4),
    fewest=st.integers(1, 3),
    extra=st.integers(0, 3),
    step=st.integers(1, 3),
    least=st.integers(1, 5),
    most=st.integers(1, 24),
    rising=st.booleans(),
)
def test_counting_and_listing_agree_with_brute_force(
    steps, available, fewest, extra, step, least, most, rising
):
    total = steps * step
    everything = list(product(range(0, total + 1, step), repeat=available))

    def fits(partition):
        used = list(filter(None, partition))
        in_order = not rising or partition[: len(used)] == tuple(sorted(used))
        sizes = all(least <= count <= most for count in used)
        return sum(used) == total and fewest <= len(used) <= fewest + extra and sizes and in_order

    expected = list(filter(fits, everything))
    options = {"step": step, "least": least, "most": most, "rising": rising}
    options |= {"fewest_shells": fewest, "most_shells": fewest + extra}
    if not expected:
        with pytest.raises(InputError):
            Limits(total, available, **options)
        return
    limits = Limits(total, available, **options)
    assert sorted(limits) == expected
    assert limits.count == len(expected)
    assert list(filter(limits.allows, everything)) == expected
    assert all(limits.even(shells) in expected for shells in limits.shell_counts)


def test_the_largest_question_is_counted_without_listing():
    assert Limits(5000, 100).count > 10**200 > Limits(5000, 100, rising=True).count > 10**60


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"step": 10}, "not a multiple of the step 10"),
        ({"fewest_shells": 4}, "4 shells need as many"),
        ({"fewest_shells": 3, "most_shells": 2}, "exceed the most"),
        ({"most": 20}, "No partition splits 81 into 1 to 3 shells of 1 to 20"),
        ({"least": 0}, "least per shell"),
    ],
)
def test_limits_that_allow_nothing_say_why(options, cause):
    with pytest.raises(InputError, match=cause):
        Limits(81, 3, **options)
