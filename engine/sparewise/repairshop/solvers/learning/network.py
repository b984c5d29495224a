"""A small dense network with rectified hidden layers, its gradient, and the Adam optimiser.

Its parameters are one flat array. Each layer holds, for each of its units, the input weights and then the bias.
"""

import math
from itertools import pairwise

import numpy as np

from sparewise.arrays import Floats, Integers, kernel

LEARNING_RATE, MEAN_DECAY, SQUARE_DECAY = 0.001, 0.9, 0.999


class Network:
    def __init__(self, widths: tuple[int, ...], random: np.random.Generator) -> None:
        """`widths` runs from the inputs to the outputs. Weights start as He et al. (2015) advise."""
        self.widths = np.array(widths, dtype=np.int64)
        layers = [
            np.hstack([random.normal(0, math.sqrt(2 / inputs), (units, inputs)), np.full((units, 1), 0.01)])
            for inputs, units in pairwise(widths)
        ]
        self.parameters = np.concatenate([layer.ravel() for layer in layers])
        self._moments = np.zeros((2, len(self.parameters)))
        self._updates = 0

    def outputs(self, inputs: Floats) -> Floats:
        """A row for each row of inputs."""
        return _forward(self.widths, self.parameters, inputs)[:, -self.widths[-1] :]

    def gradient(self, inputs: Floats, chosen: Integers, targets: Floats) -> Floats:
        """Of the mean squared error between each row's chosen output and its target."""
        return _gradient(self.widths, self.parameters, inputs, chosen, targets)

    def learn(self, inputs: Floats, chosen: Integers, targets: Floats) -> None:
        self._updates += 1
        _adam(self.parameters, self.gradient(inputs, chosen, targets), self._moments, self._updates)


@kernel
def _forward(widths: Integers, parameters: Floats, inputs: Floats) -> Floats:
    """Every unit's value, layer after layer, for each row of inputs."""
    units = 0
    for width in widths:
        units += width
    values = np.empty((len(inputs), units))
    for row in range(len(inputs)):
        for unit in range(widths[0]):
            values[row, unit] = inputs[row, unit]
        at = below = 0
        for layer in range(1, len(widths)):
            first = below + widths[layer - 1]
            for unit in range(first, first + widths[layer]):
                total = 0.0
                for source in range(below, first):
                    total += parameters[at] * values[row, source]
                    at += 1
                total += parameters[at]
                at += 1
                values[row, unit] = total if layer == len(widths) - 1 else max(total, 0.0)
            below = first
    return values


@kernel
def _gradient(widths: Integers, parameters: Floats, inputs: Floats, chosen: Integers, targets: Floats) -> Floats:
    values = _forward(widths, parameters, inputs)
    gradient, errors = np.zeros(len(parameters)), np.zeros(values.shape)
    for row in range(len(inputs)):
        at, first = len(parameters), values.shape[1] - widths[-1]
        errors[row, first + chosen[row]] = 2 * (values[row, first + chosen[row]] - targets[row]) / len(inputs)
        for layer in range(len(widths) - 1, 0, -1):
            below = first - widths[layer - 1]
            for unit in range(first + widths[layer] - 1, first - 1, -1):
                at -= widths[layer - 1] + 1
                if errors[row, unit] == 0 or (layer < len(widths) - 1 and values[row, unit] <= 0):
                    continue
                gradient[at + widths[layer - 1]] += errors[row, unit]
                for source in range(widths[layer - 1]):
                    gradient[at + source] += errors[row, unit] * values[row, below + source]
                    errors[row, below + source] += errors[row, unit] * parameters[at + source]
            first = below
    return gradient


@kernel
def _adam(parameters: Floats, gradient: Floats, moments: Floats, updates: int) -> None:
    mean_scale, square_scale = 1 - MEAN_DECAY**updates, 1 - SQUARE_DECAY**updates
    for at in range(len(parameters)):
        moments[0, at] += (1 - MEAN_DECAY) * (gradient[at] - moments[0, at])
        moments[1, at] += (1 - SQUARE_DECAY) * (gradient[at] ** 2 - moments[1, at])
        parameters[at] -= (
            LEARNING_RATE * moments[0, at] / mean_scale / (math.sqrt(moments[1, at] / square_scale) + 1e-8)
        )
