"""DRLSA (Kosanoglu, Atmis and Turan, 2022): a learning agent and an annealer that hand their best to each other."""

import numpy as np

from sparewise.repairshop.search.state import Search
from sparewise.repairshop.solvers.annealing import Walk
from sparewise.repairshop.solvers.learning.agent import Agent

EPISODES, AGENT_STEPS, ANNEALING_STEPS = 300, 128, 1000
EPISODES_PER_TARGET = 10
# Each of an episode's two walks also costs its starting design.
EVALUATIONS = EPISODES * (AGENT_STEPS + ANNEALING_STEPS + 2)


def drlsa(search: Search) -> None:
    walk = Walk(search, search.random_design())
    agent = Agent(search.problem.size, walk.cost, search.random)
    always_accept, episode = np.array([np.inf]), 0
    while search.may_go_on():
        for _ in range(AGENT_STEPS):
            agent.buffer.add(walk.take(np.array([agent.choose(walk.design)]), always_accept))
            agent.learn()
        walk = Walk(search, walk.best)
        for steps in walk.anneal(ANNEALING_STEPS):
            agent.buffer.add(steps)
        search.offer_leader()
        walk = Walk(search, walk.best)
        episode += 1
        if episode % EPISODES_PER_TARGET == 0:
            agent.renew_target()
