import numpy as np
import pytest

from sparewise.repairshop.solvers.annealing import Steps
from sparewise.repairshop.solvers.learning.agent import DISCOUNT, Agent, ReplayBuffer
from sparewise.repairshop.solvers.learning.network import Network


def steps_with(moves, falls, items=10):
    designs = np.random.default_rng(0).integers(items, size=(2, len(moves), items))
    return Steps(designs[0], np.array(moves), np.array(falls, dtype=float), designs[1])


def test_the_gradient_matches_finite_differences():
    random = np.random.default_rng(0)
    network = Network((10, 11, 4, 3), random)
    inputs, chosen, targets = random.normal(size=(32, 10)), random.integers(3, size=32), random.normal(size=32)
    start = network.parameters.copy()

    def loss(change):
        network.parameters[:] = start + change
        return np.mean((network.outputs(inputs)[np.arange(32), chosen] - targets) ** 2)

    gradient = network.gradient(inputs, chosen, targets)
    slopes = [(loss(step) - loss(-step)) / 2e-6 for step in np.eye(len(start)) * 1e-6]
    assert gradient == pytest.approx(slopes, abs=1e-7)
    assert np.count_nonzero(gradient) > len(start) / 2


def test_adam_first_moves_each_weight_by_the_learning_rate():
    random = np.random.default_rng(1)
    network = Network((4, 5, 3), random)
    batch = random.normal(size=(8, 4)), random.integers(3, size=8), random.normal(size=8)
    expected = network.parameters - 0.001 * np.sign(network.gradient(*batch))
    network.learn(*batch)
    assert network.parameters == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("items", "widths"), [(10, [10, 11, 4, 3]), (20, [20, 15, 6, 3])])
def test_the_network_has_the_published_size(items, widths):
    assert Agent(items, 1.0, np.random.default_rng(0)).online.widths.tolist() == widths


def test_the_online_network_picks_the_next_move_and_the_target_network_values_it():
    agent = Agent(10, 100.0, np.random.default_rng(0))
    for network, values in ((agent.online, [0, 9, 0]), (agent.target, [7, 2, 5])):
        network.parameters[:] = 0
        network.parameters[[-11, -6, -1]] = values  # The three output biases.
    assert agent.targets(steps_with([0], [50])) == pytest.approx([0.5 + DISCOUNT * 2])
    agent.renew_target()
    assert agent.targets(steps_with([0], [50])) == pytest.approx([0.5 + DISCOUNT * 9])


@pytest.mark.parametrize("paying", [0, 1, 2])
def test_the_agent_learns_which_move_pays(paying):
    agent, moves = Agent(10, 1.0, np.random.default_rng(0)), np.arange(300) % 3
    steps = steps_with(moves, np.where(moves == paying, 1, -1))
    agent.buffer.add(steps)
    choices = []
    for step in range(4000):
        choices.append(agent.choose(steps.before[step % 300]))
        agent.learn()
    assert np.mean(np.array(choices[:100]) == paying) < 0.6
    assert np.mean(np.array(choices[-300:]) == paying) > 0.9


def test_the_buffer_keeps_only_the_latest_steps():
    buffer = ReplayBuffer(10, capacity=5)
    buffer.add(steps_with([0] * 4, [1, 2, 3, 4]))
    buffer.add(steps_with([0] * 3, [5, 6, 7]))
    assert set(buffer.sample(200, np.random.default_rng(0)).falls) == {3, 4, 5, 6, 7}
