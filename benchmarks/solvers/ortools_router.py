"""Route with OR-Tools' guided local search: a job as JSON on standard input, tours as JSON out.

This runs in an environment of its own, without parkgeo.
"""

import json
import sys

from ortools.constraint_solver import pywrapcp, routing_enums_pb2


def route(job: dict) -> list[list[int]]:
    index = pywrapcp.RoutingIndexManager(len(job["distance"]), job["vehicles"], 0)
    model = pywrapcp.RoutingModel(index)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(job["distance"]))
    for number, (use, most) in enumerate(job["limits"]):
        model.AddDimension(model.RegisterTransitMatrix(use), 0, most, True, f"limit {number}")
    for pair in job["pairs"]:
        model.AddDisjunction([index.NodeToIndex(node) for node in pair])
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.FromMilliseconds(round(job["seconds"] * 1000))
    answer = model.SolveWithParameters(search)
    tours = []
    for vehicle in range(job["vehicles"] if answer else 0):
        tour, stop = [], model.Start(vehicle)
        while not model.IsEnd(stop := answer.Value(model.NextVar(stop))):
            tour.append(index.IndexToNode(stop))
        if tour:
            tours.append(tour)
    return tours


if __name__ == "__main__":
    print(json.dumps(route(json.load(sys.stdin))))
