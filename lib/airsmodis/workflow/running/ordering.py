"""The order of jobs that lets days of granules stream through a bounded disk."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def streaming_order(
    readers: Mapping[Node, Collection[Node]],
    parents: Callable[[Node], Collection[Node]],
    share_files: Callable[[Node, Node], bool],
    at_once: int,
) -> list[tuple[Node, Node]]:
    """Pairs (first, then) that, added to a graph of jobs, hold at most `at_once` downloads on disk.

    `readers` has the downloads in time order, each with the jobs that must end before its files go.
    `parents(job)` are the unfinished jobs that `job` waits for. The pairs never make a cycle: where one job
    reads more than `at_once` downloads, the bound gives way.
    """

    @cache
    def downloads_behind(job: Node) -> frozenset[Node]:
        own = [job] if job in readers else []
        return frozenset(own).union(*map(downloads_behind, parents(job)))

    rank = {download: number for number, download in enumerate(readers)}
    needs = {
        download: sorted(frozenset().union(*map(downloads_behind, jobs)), key=rank.__getitem__)
        for download, jobs in readers.items()
    }
    # What a granule's readers need of other granules, such as the one that PSFs are learned from, goes first.
    order = list(dict.fromkeys(job for download in readers for job in _needed_first(download, needs)))
    position = {download: number for number, download in enumerate(order)}

    # A granule stays until its neighbours have linked to the MODIS files they share, so each is fetched once.
    successor = {one: other for one, other in pairwise(order) if at_once > 1 and share_files(one, other)}
    pairs = [(other, job) for one, other in successor.items() for job in readers[one]]
    pairs += [(one, job) for one, other in successor.items() for job in readers[other]]
    latest = {
        download: max(position[successor.get(each, each)] for each in (download, *needs[download]))
        for download in order
    }

    on_disk: list[Node] = []
    for number, download in enumerate(order):
        while len(on_disk) >= at_once and (done := [old for old in on_disk if latest[old] < number]):
            on_disk.remove(done[0])
            pairs += [(job, download) for job in (done[0], *readers[done[0]])]
        on_disk.append(download)
    return pairs


def _needed_first(download: Node, needs: Mapping[Node, Sequence[Node]]) -> list[Node]:
    return [*(other for other in needs[download] if other != download), download]
