from graphlib import TopologicalSorter

from hypothesis import given
from hypothesis import strategies as st

from airsmodis.workflow.running.ordering import streaming_order


def run_jobs(parents, readers, at_once, random):
    """Run the graph in a random order, downloads first. Gives the granules on disk at each download."""
    pairs = streaming_order(readers, parents.__getitem__, lambda one, other: other == one + 1, at_once)
    sorter = TopologicalSorter(parents)
    for first, then in pairs:
        sorter.add(then, first)
    sorter.prepare()  # raises on a cycle
    ready, done, held = [], set(), {}
    while sorter.is_active():
        ready += sorter.get_ready()
        job = random.choice([job for job in ready if job in readers] or ready)
        ready.remove(job)
        done.add(job)
        sorter.done(job)
        if job in readers:
            held[job] = {each for each in readers if each in done and not done >= set(readers[each])}
    assert done == set(parents)
    return held


def day(count, learn_from=()):
    parents = {"psfs": [f"learn {number}" for number in learn_from]}
    readers = {}
    for number in range(count):
        parents |= {number: [], f"correct {number}": [number, "psfs"], f"count {number}": [number]}
        readers[number] = [f"correct {number}", f"count {number}"]
        if number in learn_from:
            parents[f"learn {number}"] = [number]
            readers[number].append(f"learn {number}")
    return parents, readers


@given(st.integers(1, 30), st.integers(1, 6), st.randoms(use_true_random=False))
def test_the_bound_holds(count, at_once, random):
    held = run_jobs(*day(count), at_once, random)
    assert max(map(len, held.values())) == min(at_once, count)


@given(st.integers(2, 6), st.randoms(use_true_random=False))
def test_neighbours_are_on_disk_together(at_once, random):
    held = run_jobs(*day(30), at_once, random)
    assert all(number in held[number + 1] or number + 1 in held[number] for number in range(29))


@given(st.sets(st.integers(0, 19), max_size=8), st.integers(1, 6), st.randoms(use_true_random=False))
def test_learning_from_later_granules_makes_no_cycle(learn_from, at_once, random):
    held = run_jobs(*day(20, sorted(learn_from)), at_once, random)
    assert max(map(len, held.values())) <= max(at_once, len(learn_from) + 2)
