"""A genetic algorithm: tournaments, two-point crossover, and mutation by one of the published moves."""

import numpy as np

from sparewise.arrays import Floats, Integers
from sparewise.repairshop.search.moves import DRAWS, PUBLISHED_MOVES, apply_move
from sparewise.repairshop.search.state import Search

POPULATION, TOURNAMENT = 100, 10
CROSSOVER_CHANCE, MUTATION_CHANCE = 0.7, 0.1


def genetic_algorithm(search: Search) -> None:
    population = np.array([search.random_design() for _ in range(POPULATION)])
    while True:
        costs = np.array([search.estimate(design) for design in population])
        search.offer_leader()
        if not search.may_go_on():
            return
        children = _crossed(search.random, population[_winners(search.random, costs)])
        _mutate(search.random, children)
        children[0] = population[costs.argmin()]
        population = children


def _winners(random: np.random.Generator, costs: Floats) -> Integers:
    entrants = random.integers(POPULATION, size=(POPULATION, TOURNAMENT))
    return entrants[np.arange(POPULATION), costs[entrants].argmin(axis=1)]


def _crossed(random: np.random.Generator, parents: Integers) -> Integers:
    mothers, fathers = parents[::2], parents[1::2]
    items = np.arange(parents.shape[1])
    cuts = np.sort(random.integers(len(items) + 1, size=(len(mothers), 2)), axis=1)
    swapped = (items >= cuts[:, :1]) & (items < cuts[:, 1:]) & (random.random((len(mothers), 1)) < CROSSOVER_CHANCE)
    return np.vstack([np.where(swapped, fathers, mothers), np.where(swapped, mothers, fathers)])


def _mutate(random: np.random.Generator, children: Integers) -> None:
    items = np.arange(children.shape[1])
    for child in np.flatnonzero(random.random(POPULATION) < MUTATION_CHANCE):
        apply_move(children[child], int(random.integers(PUBLISHED_MOVES)), random.random(DRAWS), items)
