"""Find the cuts that a solution of the linear program breaks."""

import heapq
from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, triu
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from parkgeo.model.problem import Problem
from parkgeo.solvers.proof.cuts import Cut, block_ends, capacity_cut, connectivity_cut, parity_cut
from parkgeo.solvers.proof.layers import Arcs, Layers
from parkgeo.units import Floats, Ints

_NOTICEABLE = 0.02
_FLOW_UNITS = 10_000
_CAPACITY_TRIALS = 100
_ROUTE_CUTS = 100


class _Cluster(NamedTuple):
    nodes: list[int]
    inflow: float
    load: float
    anchor: int
    """The node with the greatest need."""
    shortfall: float
    """The most by which this cluster, or one inside it, lacks the inflow that its anchor needs."""


def broken_cuts(
    layers: Layers,
    arcs: Arcs,
    flow: Floats,
    visits: Floats,
    min_cuts: int,
    rng: np.random.Generator,
) -> list[Cut]:
    """Sets grown by merging supply most cuts. Up to `min_cuts` a level are sought exactly."""
    problem = layers.problem
    arcs, flow = arcs[flow > 3e-3], flow[flow > 3e-3]
    tail, head = problem.pass_block[arcs["tail"]], problem.pass_block[arcs["head"]]
    cuts: list[Cut] = []
    for level in range(len(layers.levels)):
        here, served = arcs["level"] == level, layers.visit_level == level
        links = _links(tail[here], head[here], flow[here], problem.block_count)
        need = np.zeros(problem.block_count)
        np.add.at(need, layers.visit_block[served], visits[served])
        sets = [*_loose_pairs(links, need), *_loose_clusters(links, need, rng)]
        sets += _loose_by_min_cut(links, need, sets, min_cuts, rng)
        for blocks in {tuple(sorted(blocks)) for blocks in sets}:
            members = np.array(blocks)
            cuts.append(connectivity_cut(problem, level, members, members[need[members].argmax()]))
        if problem.max_routes:
            cuts += _route_cuts(problem, level, links, need, rng)
        if layers.limit and layers.limit.use.any() and (layers.levels.lowest == level).any():
            here = arcs["level"] >= level
            links = _links(tail[here], head[here], flow[here], problem.block_count)
            cuts += _capacity_cuts(layers, level, links, rng)
    if len(problem.pass_block) > problem.block_count + 1:
        entry, exit_ = block_ends(problem)
        links = _links(exit_[arcs["tail"]], entry[arcs["head"]], flow, 2 * problem.block_count)
        cuts += [parity_cut(layers, np.array(ends)) for ends in _odd_sets(links, rng)]
    return cuts


def _links(tail: Ints, head: Ints, flow: Floats, nodes: int) -> csr_array:
    """The mean of the flows each way between nodes. The depot, given as -1, comes last."""
    links = csr_array((flow / 2, (tail % (nodes + 1), head % (nodes + 1))), shape=(nodes + 1,) * 2)
    return links + links.T


def _route_cuts(
    problem: Problem, level: int, links: csr_array, need: Floats, rng: np.random.Generator
) -> list[Cut]:
    """A level with a block on it takes up one of the routes allowed.

    This needs a cut for each block, or the program would move just the few that have one.
    """
    short = np.flatnonzero(need > links[[-1]].sum() + _NOTICEABLE)
    everyone = np.arange(problem.block_count)
    anchors = rng.permutation(short)[:_ROUTE_CUTS]
    return [connectivity_cut(problem, level, everyone, anchor) for anchor in anchors]


def _loose_pairs(links: csr_array, need: Floats) -> list[list[int]]:
    pairs = triu(links[:-1, :-1]).tocoo()
    loose = 2 * pairs.data > np.minimum(need[pairs.row], need[pairs.col]) + _NOTICEABLE
    return np.column_stack([pairs.row[loose], pairs.col[loose]]).tolist()


def _loose_clusters(links: csr_array, need: Floats, rng: np.random.Generator) -> list[list[int]]:
    return [
        cluster.nodes
        for cluster, inner in _merge(links, need, need, rng)
        if need[cluster.anchor] - cluster.inflow > inner + _NOTICEABLE
    ]


def _loose_by_min_cut(
    links: csr_array, need: Floats, known: list[list[int]], most: int, rng: np.random.Generator
) -> list[list[int]]:
    capacity = (links * _FLOW_UNITS).astype(np.int32)
    covered = {block for blocks in known for block in blocks}
    found = []
    for block in rng.permutation(np.flatnonzero(need > 0.1)).tolist():
        if block in covered or (most := most - 1) < 0:
            continue
        result = maximum_flow(capacity, block, len(need))
        if result.flow_value < (need[block] - _NOTICEABLE) * _FLOW_UNITS:
            side = breadth_first_order(capacity > result.flow, block, return_predecessors=False)
            found.append(side.tolist())
            covered.update(found[-1])
    return found


def _capacity_cuts(
    layers: Layers, level: int, links: csr_array, rng: np.random.Generator
) -> Iterator[Cut]:
    """Try the clusters with the most work for each tour that enters them."""
    problem, demanding = layers.problem, layers.levels.lowest >= level
    assert layers.limit
    work = layers.limit.use[problem.block_passes[:, 0]] * demanding
    clusters = [cluster for cluster, _ in _merge(links, np.ones(len(work)), work, rng)]
    clusters.append(_Cluster(list(range(len(work))), links[[-1]].sum(), work.sum(), 0, 0.0))
    clusters = [cluster for cluster in clusters if cluster.inflow > 0.9 and cluster.load]
    clusters.sort(key=lambda cluster: -cluster.load / int(cluster.inflow + 0.1))
    seen = set()
    for cluster in clusters[:_CAPACITY_TRIALS]:
        inside = np.zeros(len(work), dtype=bool)
        inside[cluster.nodes] = True
        tours = layers.reach.fewest_tours(problem, inside & demanding)
        if cluster.inflow < tours - 0.1 and (tours, cluster.nodes[0]) not in seen:
            seen.add((tours, cluster.nodes[0]))
            levels = range(level, len(layers.levels))
            yield capacity_cut(problem, levels, np.array(cluster.nodes), tours)


def _odd_sets(links: csr_array, rng: np.random.Generator) -> list[list[int]]:
    ones = np.ones(links.shape[0] - 1)
    return [
        cluster.nodes
        for cluster, _ in _merge(links, ones, ones, rng)
        if len(cluster.nodes) % 2 and 2 * cluster.inflow < 1 - 5 * _NOTICEABLE
    ]


def _merge(
    links: csr_array, need: Floats, load: Floats, rng: np.random.Generator
) -> Iterator[tuple[_Cluster, float]]:
    """Join the two most tightly linked clusters, again and again.

    Yields each new cluster and the worst shortfall inside it. A little noise varies the order.
    """
    needs = need.tolist()
    noise = cycle(rng.uniform(1, 1.2, 1000).tolist())
    inflows = links.sum(axis=1)[:-1].tolist()
    loads = load.tolist()
    clusters = {at: _Cluster([at], inflow, loads[at], at, 0.0) for at, inflow in enumerate(inflows)}
    linked: dict[int, dict[int, float]] = {node: {} for node in clusters}
    queue: list[tuple[float, int, int]] = []

    def link(one: int, other: int, flow: float) -> None:
        linked[one][other] = linked[other][one] = flow
        lesser = min(needs[clusters[one].anchor], needs[clusters[other].anchor])
        heapq.heappush(queue, (-flow / (lesser + 0.01) * next(noise), one, other))

    pairs = triu(links[:-1, :-1]).tocoo()
    for pair in zip(pairs.row.tolist(), pairs.col.tolist(), pairs.data.tolist(), strict=True):
        link(*pair)
    while queue:
        _, one, other = heapq.heappop(queue)
        if one not in clusters or other not in clusters:
            continue
        if len(linked[one]) < len(linked[other]):
            one, other = other, one
        kept, absorbed = clusters[one], clusters.pop(other)
        inflow = kept.inflow + absorbed.inflow - 2 * linked[one][other]
        anchor = max(kept.anchor, absorbed.anchor, key=needs.__getitem__)
        inner = max(kept.shortfall, absorbed.shortfall)
        shortfall = max(inner, needs[anchor] - inflow)
        nodes = kept.nodes + absorbed.nodes
        clusters[one] = _Cluster(nodes, inflow, kept.load + absorbed.load, anchor, shortfall)
        yield clusters[one], inner
        for node, flow in linked.pop(other).items():
            del linked[node][other]
            if node != one:
                link(one, node, flow + linked[one].get(node, 0.0))
