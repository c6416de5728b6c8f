"""Random towns and restrictions, against a plain search that reads each relation as written."""

import math
import random
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest
import shapely

from parkgeo import Settings
from parkgeo.network.blocks import build_blocks
from parkgeo.network.routing import build_routing
from parkgeo.network.streets import build_network
from parkgeo.sources.meter_table import meter_table
from parkgeo.units import METRES_PER_MILE
from tests.sources.osm.town import relation, street_map, way
from tests.town import degrees

SIZE, MOST_VIA_WAYS = 4, 3
XY = {1 + SIZE * c + r: (100 * c, 100 * r) for c, r in product(range(SIZE), repeat=2)}
STREETS = [(a, b) for a, b in product(XY, XY) if a < b and math.dist(XY[a], XY[b]) == 100]


def way_id(a, b):
    return 100 * min(a, b) + max(a, b)


def town_of(moves, rules):
    """Each street is a way, and a rule is a kind of restriction with its path of nodes."""
    elements = [
        dict(zip(("lon", "lat"), degrees(*at), strict=True), type="node", id=n)
        for n, at in XY.items()
    ]
    for a, b in STREETS:
        if (a, b) in moves or (b, a) in moves:
            oneway = "-1" if (a, b) not in moves else "no" if (b, a) in moves else "yes"
            tags = {"highway": "residential", "oneway": oneway, "name": f"{a} to {b}"}
            elements.append(way(way_id(a, b), (a, b), tags))
    for number, (kind, path) in enumerate(rules):
        first, *via, last = (way_id(*move) for move in pairwise(path))
        middle = [("way", each, "via") for each in via] or [("node", path[1], "via")]
        turn = "u_turn" if first == last else "left_turn"
        tags = {"type": "restriction", "restriction": f"{kind}_{turn}"}
        elements.append(
            relation(number, tags, ("way", first, "from"), *middle, ("way", last, "to"))
        )
    return street_map(elements)


def random_rules(rng, moves):
    """Many begin along an earlier one, so that they overlap."""
    rules = []
    while len(rules) < 10:
        path = list(rng.choice(sorted(moves)))
        if rules and rng.random() < 0.6:
            path = list(rng.choice(list(pairwise(rng.choice(rules)[1]))))
        if rng.random() < 0.15 and (path[1], path[0]) in moves:
            path.append(path[0])
        else:
            for _ in range(rng.randint(1, MOST_VIA_WAYS + 1)):
                onward = [b for a, b in sorted(moves) if a == path[-1] and b not in path]
                path += rng.sample(onward, min(1, len(onward)))
        if len(path) > 2:
            rules.append(("only" if rng.random() < 0.2 else "no", tuple(path)))
    return rules


def last_move_is_legal(walk, rules):
    for kind, path in rules:
        if kind == "no" and walk[-len(path) :] == path:
            return False
        for done in range(2, len(path)) if kind == "only" else ():
            if walk[-done - 1 : -1] == path[:done] and walk[-1] != path[done]:
                return False
    return True


def legal_walks(moves, rules):
    """A graph of the last few junctions passed, without those that never lead back into town."""
    graph, waiting = nx.DiGraph(), list(moves)
    while waiting:
        walk = waiting.pop()
        for onward in ((*walk, b) for a, b in moves if a == walk[-1]):
            if last_move_is_legal(onward, rules):
                recent = onward[-MOST_VIA_WAYS - 2 :]
                waiting += [] if recent in graph else [recent]
                graph.add_edge(walk, recent)
    town = max(nx.strongly_connected_components(graph), key=len)
    graph.remove_nodes_from(set(graph) - town - nx.ancestors(graph, min(town)))
    return graph, {walk[-2:] for walk in town}


def fewest_streets(graph, start, move_of):
    """By the move that a drive ends with."""
    lengths = nx.single_source_shortest_path_length(graph, start)
    return {move_of(end): lengths[end] for end in sorted(lengths, key=lengths.get, reverse=True)}


def nodes_along(points, network):
    at = np.asarray(points) - np.concatenate(network.edge_points).min(axis=0)
    return tuple(1 + SIZE * round(x / 100) + round(y / 100) for x, y in at)


@pytest.mark.parametrize("seed", range(12))
def test_distances_and_tours_agree_with_a_plain_search_in_any_order(seed):
    rng = random.Random(seed)
    moves = {move for a, b in STREETS for move in ((a, b), (b, a))}
    moves -= {rng.choice([(a, b), (b, a)]) for a, b in rng.sample(STREETS, 4)}
    rules = random_rules(rng, moves)
    walks, served = legal_walks(moves, rules)
    expected = {m: fewest_streets(walks, m, lambda walk: walk[-2:]) for m in served if m in walks}
    for order in (rules, rng.sample(rules, len(rules))):
        network = build_network(town_of(moves, order), "drive")
        move_of = [nodes_along(network.arc_points(arc), network) for arc in network.state_arc]
        in_town = np.flatnonzero(network.state_part == 0).tolist()
        assert {move_of[state] for state in in_town} == served
        turns = nx.DiGraph(network.turns.tolist())
        for state in (state for state in in_town if network.state_arc[state] == state):
            assert fewest_streets(turns, state, move_of.__getitem__) == expected[move_of[state]]

    settings = Settings(u_turn_m=0)
    middles = [shapely.Point(degrees(*np.mean([XY[a], XY[b]], axis=0))) for a, b in STREETS]
    records = meter_table(middles, source="inventory", kind="kerb", spaces=1)
    blocks = build_blocks(records, network, None, settings).table
    assert len(blocks) == len({way_id(*move) for move in served})
    routing = build_routing(network, blocks, settings)
    passes = rng.sample(range(1, len(routing.pass_block)), len(routing.pass_block) - 1)
    walk = nodes_along(routing.trace(passes).line.coords, network)
    assert moves.issuperset(pairwise(walk))
    assert all(last_move_is_legal(walk[:end], rules) for end in range(3, len(walk) + 1))
    legs = routing.travel.legs(np.array([0, *passes]), np.array([*passes, 0]))
    miles = legs.sum() + routing.pass_miles.sum()
    assert miles * METRES_PER_MILE == pytest.approx(100 * (len(walk) - 1), rel=1e-4)
