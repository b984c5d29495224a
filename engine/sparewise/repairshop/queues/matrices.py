"""Small dense matrices. These loops compile much sooner than numba's array expressions and LAPACK wrappers."""

import numpy as np

from sparewise.arrays import Floats, kernel


@kernel
def inverse(matrix: Floats) -> Floats:
    """Gauss-Jordan with partial pivoting."""
    size = len(matrix)
    work, swaps, lead = matrix.copy(), np.empty(size, np.int64), np.empty(size)
    for step in range(size):
        pivot = step
        for row in range(step + 1, size):
            if abs(work[row, step]) > abs(work[pivot, step]):
                pivot = row
        swaps[step], scale = pivot, 1 / work[pivot, step]
        work[pivot, step] = 1.0
        for column in range(size):
            lead[column] = work[pivot, column] * scale
            work[pivot, column] = work[step, column]
        for row in range(size):
            factor = work[row, step]
            for column in range(size):
                work[row, column] -= factor * lead[column]
            work[row, step] = -factor * scale
        for column in range(size):
            work[step, column] = lead[column]
    for step in range(size - 1, -1, -1):
        for row in range(size if swaps[step] != step else 0):
            work[row, step], work[row, swaps[step]] = work[row, swaps[step]], work[row, step]
    return work


@kernel
def product(left: Floats, right: Floats) -> Floats:
    # BLAS starts threads for larger products, and they stall whenever the cores are busy.
    rows = max(1, 262_144 // right.size)
    result = np.empty((len(left), right.shape[1]))
    for first in range(0, len(left), rows):
        np.dot(left[first : first + rows], right, result[first : first + rows])
    return result


@kernel
def row_times(vector: Floats, matrix: Floats) -> Floats:
    result = np.zeros(matrix.shape[1])
    for row in range(len(vector)):
        for column in range(len(result)):
            result[column] += vector[row] * matrix[row, column]
    return result


@kernel
def identity_less(factor: float, matrix: Floats) -> Floats:
    """I − factor · matrix."""
    result = np.empty(matrix.shape)
    for row in range(len(matrix)):
        for column in range(len(matrix)):
            result[row, column] = (row == column) - factor * matrix[row, column]
    return result
