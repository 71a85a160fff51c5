"""Reads a bus driver scheduling instance, and solves it on the product's own engine."""

import gzip
import json

import numpy as np

from benchmarks.drivers import austrian
from solver.column_generation.generation import GenerationParameters
from solver.column_generation.neighbourhoods import NeighbourhoodParameters
from solver.column_generation.pricing import Effort
from solver.column_generation.program import Program
from solver.column_generation.search import SearchParameters, search

DEAREST_DUTY = 2 * austrian.MAX_WORK + austrian.MAX_SPAN
GENERATION = GenerationParameters(
    efforts=(*GenerationParameters().efforts, Effort(300)), tolerance=1e-4
)
"""No proof prices exactly under these rules, so the last beam is wide."""


def read_instance(path):
    data = path.read_bytes()
    return json.loads(gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data)


def program_of(instance):
    """The program, and the position in `legs` of each of its tasks."""
    legs, places = instance["legs"], {name: row for row, name in enumerate(instance["extra"])}
    positions = sorted(range(len(legs)), key=lambda at: (legs[at]["start"], legs[at]["end"]))
    tasks, tours, last_of_tour = np.zeros(len(legs), austrian.TASK), {}, {}
    for number, position in enumerate(positions):
        leg = legs[position]
        tour = tours.setdefault(leg["tour"], len(tours))
        ends = places[str(leg["startPos"])], places[str(leg["endPos"])]
        before = last_of_tour.get(tour, -1 - tour)
        tasks[number] = leg["start"], leg["end"], before, number, tour, *ends
        last_of_tour[tour] = number
    terms = austrian.Terms(
        np.array([[instance["distances"][p][q] for q in places] for p in places], np.int64),
        np.array([instance["extra"][p]["startWork"] for p in places], np.int64),
        np.array([instance["extra"][p]["endWork"] for p in places], np.int64),
    )
    program = Program.covering(austrian, (austrian.kind(terms),), tasks, DEAREST_DUTY)
    return program, np.array(positions)


def solve_instance(instance, budget, seed=0, tries=None):
    """The duties, each a list of positions in `legs`."""
    program, positions = program_of(instance)
    parameters = SearchParameters(
        seed=seed,
        neighbourhoods=NeighbourhoodParameters(tries=tries),
        proof=None,
        generation=GENERATION,
    )
    columns = search(program, parameters, budget).solution.columns
    return sorted(positions[columns.path(duty)].tolist() for duty in range(len(columns)))
