"""SciPy's side: `serve` is the FastAPI service; a table's path times LSODA and a fit."""
import json
import socket
import sys
import timeit

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import least_squares


def rates(x, _t, alpha, beta, gamma, delta):
    return x[0] * (alpha - beta * x[1]), x[1] * (delta * x[0] - gamma)


def serve() -> None:
    import uvicorn
    from fastapi import FastAPI
    from fastapi.responses import JSONResponse

    app = FastAPI()

    @app.get("/v1/trajectory")
    async def trajectory(prey0: float = 5000):
        t = np.linspace(0, 5, 1001)
        prey, predator = odeint(rates, (prey0, 100), t, (2, 0.001, 10, 0.002)).T.tolist()
        return JSONResponse({"t": t.tolist(), "series": {"prey": prey, "predator": predator}})

    listener = socket.create_server(("127.0.0.1", 0))
    print(f"http://127.0.0.1:{listener.getsockname()[1]}", file=sys.stderr, flush=True)
    uvicorn.Server(uvicorn.Config(app, log_level="error")).run([listener])


def fast_prey(x, _t):
    eaten = x[0] / (1 + 0.5 * x[0])
    return 1e4 * x[0] * (1 - x[0] / 3) - eaten * x[1], (0.5 * eaten - 0.3) * x[1]


def time_solvers(path: str) -> None:
    def lsoda(rtol):
        return odeint(fast_prey, (2, 1), np.linspace(0, 200, 41), rtol=rtol, atol=0, mxstep=10**6)

    with open("tests/data/trajectories.json") as file:
        case = next(case for case in json.load(file) if case["name"] == "stiff: fast prey")
    truth = np.array(list(case["series"].values())).T
    rtol = next(r for r in 1e-6 / 1.5 ** np.arange(40) if abs(lsoda(r) / truth - 1).max() <= 1e-8)
    print("stiff.lsoda", min(timeit.repeat(lambda: lsoda(rtol), number=1, repeat=20)))

    t, predator, prey = np.loadtxt(path, delimiter=",", comments=("#", "Year")).T

    def residuals(logs):
        p = np.exp(logs)
        return np.log(odeint(rates, p[4:], t, tuple(p[:4])) / np.c_[prey, predator]).ravel()

    guess = np.log([0.55, 0.028, 0.8, 0.024, 30, 4])
    print("fit.scipy", min(timeit.repeat(lambda: least_squares(residuals, guess), number=1, repeat=10)))


serve() if sys.argv[1] == "serve" else time_solvers(sys.argv[1])
