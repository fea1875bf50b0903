"""The searches that find what matters among many rows, against every subset of a few."""

import itertools

from bfcov._checked.halving import each_that_matters, some_that_matter


def drive(search, fails):
    """Returns the search's result, and the number of its trials."""
    verdict = None
    for trials in itertools.count():
        try:
            verdict = "here" if fails(set(search.send(verdict))) else None
        except StopIteration as end:
            return end.value, trials


def subsets(count):
    return [set(some) for size in range(count + 1) for some in itertools.combinations(range(count), size)]


def test_each_item_that_matters_is_found():
    for needed in subsets(7):
        found = {}
        count, _ = drive(each_that_matters(range(7), list, found.__setitem__), needed.intersection)
        assert (found, count) == (dict.fromkeys(needed, "here"), len(needed) or None)


def test_alternatives_are_not_taken_for_needed_items():
    for group in subsets(6):
        found = {}
        drive(each_that_matters(range(6), list, found.__setitem__), group.issubset)
        assert len(group) < 2 or not found


def test_alternatives_are_found_together():
    for group in subsets(7)[1:]:
        (items, failure), _ = drive(some_that_matter(range(7), list), group.issubset)
        assert (set(items), failure) == (group, "here")
    assert drive(some_that_matter(range(7), list), lambda _: False) == (None, 1)


def test_one_item_among_thousands_takes_few_trials():
    _, trials = drive(each_that_matters(range(4096), list, lambda *_: None), {1234}.intersection)
    assert trials <= 2 * 12 + 1


def test_where_every_item_matters_each_takes_about_one_trial():
    _, trials = drive(each_that_matters(range(1024), list, lambda *_: None), bool)
    assert trials <= 1024 + 2 * 10
