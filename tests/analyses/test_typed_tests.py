from dataclasses import replace
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pytest

from analyses.datasets.reading import load
from analyses.exertion.typed import TypedTest
from analyses.exertion.typed_tables import delete, key_of, save, saved_tests
from dashboard.pages.exertion.entry.state import EntryState
from data.errors import InputError
from data.store.access import Forbidden, viewed_by
from data.tables.exertion.step_tests import SCALES

STAGES = (("50", "", "7", "6"), ("", "", "", ""), ("100", "", "11,5", ""), ("200", "", "21", "18"))
TEST = TypedTest(" Zoë,  A ", "2025-03-04", "watts", "borg", "", STAGES)
LEGS = SimpleNamespace(rating="RPE legs", scale=SCALES["borg"], symbol="W")


def only_table(store):
    (dataset,) = store.datasets.all()
    return dataset


@pytest.mark.parametrize(
    ("changes", "fractions", "maximum"),
    [
        ({}, [0.25, 0.5, 1], 200),
        ({"maximum": "250"}, [0.2, 0.4, 0.8], 250),
        ({"unit": "percent", "stages": STAGES[:3]}, [0.5, 1], None),
        ({"unit": "percent", "stages": STAGES[:3], "maximum": "300"}, [0.5, 1], 300),
    ],
)
def test_a_test_reads_the_same_while_typed_and_once_saved(workspace, changes, fractions, maximum):
    typed = replace(TEST, **changes)
    save(workspace, typed)
    data = load(workspace.store, only_table(workspace.store))
    assert list(data.by_rating) == ["legs", "breathing"]
    for test in (typed.step_test(LEGS), *data.by_rating["legs"]):
        assert (test.fractions.tolist(), test.maximum) == (fractions, maximum)
        assert test.ratings.tolist() == [7, 11.5, 21][: len(fractions)]


def test_an_off_scale_rating_is_pointed_out_and_other_measures_are_not_mixed():
    assert TEST.off_scale() == [
        "The rating 21 at 200 W is off the Borg 6–20 scale. It is kept as typed."
    ]
    assert replace(TEST, scale="cr10").step_test(LEGS) is None
    assert replace(TEST, unit="km/h").step_test(LEGS).maximum is None


def test_tests_are_linked_changed_moved_and_deleted_one_at_a_time(workspace, store):
    first = save(workspace, TEST)
    second = save(workspace, replace(TEST, athlete="zoë, a", day="2025-05-06"))
    assert store.datasets.names(only_table(store).id) == {"Zoë, A": "Zoë, A"}
    with pytest.raises(InputError, match="already has a test on 2025-05-06"):
        save(workspace, second, replacing=key_of(first))

    first = save(workspace, replace(first, maximum="220"), replacing=key_of(first))
    second = save(workspace, replace(second, scale="cr10"), replacing=key_of(second))
    assert (saved_tests(store), len(store.datasets.all())) == ([second, first], 2)
    delete(workspace, key_of(second))
    assert saved_tests(store) == [first]
    delete(workspace, key_of(first))
    assert store.datasets.all() == []


def test_a_renamed_athlete_keeps_their_tests_together(workspace, store):
    save(workspace, TEST)
    (athlete,) = store.athletes.all()
    store.athletes.rename(athlete.id, "Zoë B")
    save(workspace, replace(TEST, athlete="Zoë B", day="2025-05-06"))
    dataset = only_table(store)
    assert [test.athlete for test in load(store, dataset).by_rating["legs"]] == ["Zoë B"] * 2
    assert store.datasets.links(dataset.id) == {"Zoë B": athlete.id}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"athlete": " "}, "needs a name"),
        ({"athlete": "=1+1"}, "cannot begin with"),
        ({"athlete": "Demo"}, "is simulated"),
        ({"day": "4 March"}, "year-month-day"),
        ({"maximum": "0"}, "above zero"),
        ({"maximum": "100"}, "Stage 4: 200 is far above"),
        ({"stages": (("50", "", "", ""),)}, "at least one stage with a rating"),
        ({"stages": (("", "9", "", ""),)}, "Stage 1 needs its workload"),
        ({"stages": (("50", "nan", "", ""),)}, "“nan” is not a number"),
        ({"stages": (("-5", "9", "", ""),)}, "cannot be negative"),
        ({"stages": (("0", "9", "", ""),)}, "above zero"),
    ],
)
def test_a_slip_is_named_and_nothing_is_saved(workspace, store, changes, message):
    demo = store.athletes.add("Demo", simulated=True)
    with pytest.raises(InputError, match=message):
        save(workspace, replace(TEST, **changes))
    assert (store.datasets.all(), store.athletes.all()) == ([], [demo])


def test_the_address_holds_a_test_as_it_was_typed():
    form = EntryState(TEST, "3", ("Zoë, A", "2025-03-04"))
    assert EntryState.read(dict(parse_qsl(urlsplit(form.address()).query))) == form


def test_typing_a_test_opens_nobody_elses(workspace, store):
    other = tuple((load, "17", "", "") for load in ("333", "444", "555"))
    save(workspace, replace(TEST, athlete="Vera", maximum="", stages=other))
    own = store.athletes.add(TEST.athlete)
    with viewed_by(own.id):
        save(workspace, TEST)
        (table,) = store.datasets.all()
        tests = [test for found in load(store, table).by_rating.values() for test in found]
        assert {test.athlete for test in [*tests, *saved_tests(store)]} == {own.name}
        with pytest.raises(Forbidden):
            store.datasets.original(table)
