"""Garvie's spiral by SciPy's method of lines. Takes the stencil's order, the cells a side, the
solver and its rtol, and prints the seconds, then u and v at 101 x 101 points."""
import sys
import time

import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp

STENCILS = {2: [-2, 1], 4: [-5 / 2, 4 / 3, -1 / 12], 6: [-49 / 18, 3 / 2, -3 / 20, 1 / 90]}


def laplacian(order: int, cells: int) -> sparse.csr_matrix:
    line = np.zeros((cells + 1, cells + 1))
    for i in range(cells + 1):
        for k in range(-order // 2, order // 2 + 1):
            line[i, cells - abs(cells - abs(i + k))] += STENCILS[order][abs(k)]
    line = sparse.csr_matrix(line * (cells / 500) ** 2)
    return sparse.kronsum(line, line, format="csr")


def solve(order: int, cells: int, method: str, rtol: float) -> np.ndarray:
    x, y = (axis.ravel() for axis in np.meshgrid(*2 * [np.linspace(0, 500, cells + 1)]))
    diffusion = sparse.kron(sparse.diags([1, 10]), laplacian(order, cells), format="csr")

    def rates(_t: float, state: np.ndarray) -> np.ndarray:
        u, v = state.reshape(2, -1)
        eaten = u * v / (u + 0.4)
        slope = diffusion @ state
        slope[: u.size] += u * (1 - u) - eaten
        slope[u.size :] += 2 * eaten - 0.6 * v
        return slope

    start = np.r_[
        6 / 35 - 2e-7 * (x - 0.1 * y - 225) * (x - 0.1 * y - 675),
        116 / 245 - 3e-5 * (x - 450) - 1.2e-4 * (y - 150),
    ]
    end = solve_ivp(rates, (0, 150), start, method, [150], rtol=rtol, atol=rtol / 10).y
    return end.reshape(2, cells + 1, cells + 1)[:, :: cells // 100, :: cells // 100]


began = time.process_time()
fields = solve(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3], float(sys.argv[4]))
print(time.process_time() - began, *fields.ravel(), sep="\n")
