"""SciPy's side: `serve` is the FastAPI service; a table's path times solves and a fit."""
import json
import math
import socket
import sys
import timeit

import numpy as np
from scipy.integrate import odeint, solve_ivp
from scipy.optimize import least_squares


def rates(x, _t, alpha, beta, gamma, delta):
    return x[0] * (alpha - beta * x[1]), x[1] * (delta * x[0] - gamma)


def rosenzweig(x, _t):
    eaten = x[0] / (1 + 0.5 * x[0])
    return x[0] * (1 - x[0] / 5) - eaten * x[1], (0.5 * eaten - 0.3) * x[1]


def seasonal(x, t):
    eaten = 1 - math.exp(-x[0])
    return (1 + math.sin(t) / 2) * x[0] * (1 - x[0] / 4) - x[1] * eaten, x[1] * (0.5 * eaten - 0.3)


PROBLEMS = {
    "lotka": (rates, (2, 0.001, 10, 0.002), (5000, 100), 5),
    "rosenzweig": (rosenzweig, (), (2, 1), 200),
    "seasonal": (seasonal, (), (2, 1), 100),
}


def serve() -> None:
    import uvicorn
    from fastapi import FastAPI
    from fastapi.responses import JSONResponse

    app = FastAPI()

    @app.get("/v1/trajectory")
    async def trajectory(prey0: float, model: str = "lotka"):
        function, arguments, start, span = PROBLEMS[model.partition("-")[0]]
        t = np.linspace(0, span, 1001)
        prey, predator = odeint(function, (prey0, start[1]), t, arguments).T.tolist()
        return JSONResponse({"t": t.tolist(), "series": {"prey": prey, "predator": predator}})

    listener = socket.create_server(("127.0.0.1", 0))
    print(f"http://127.0.0.1:{listener.getsockname()[1]}", file=sys.stderr, flush=True)
    uvicorn.Server(uvicorn.Config(app, log_level="error")).run([listener])


def fast_prey(x, _t):
    eaten = x[0] / (1 + 0.5 * x[0])
    return 1e4 * x[0] * (1 - x[0] / 3) - eaten * x[1], (0.5 * eaten - 0.3) * x[1]


def time_lsoda(name, function, arguments, start, t, truth) -> None:
    """At the loosest tolerance whose true error is within 1e-8."""

    def solve(rtol):
        return odeint(function, start, t, arguments, rtol=rtol, atol=0, mxstep=10**6)

    rtol = next(r for r in 1e-6 / 1.5 ** np.arange(45) if abs(solve(r) / truth - 1).max() <= 1e-8)
    print(name, min(timeit.repeat(lambda: solve(rtol), number=1, repeat=20)))


def time_solvers(path: str) -> None:
    for name, (function, arguments, start, span) in PROBLEMS.items():
        t = np.linspace(0, span, 1001)
        truth = solve_ivp(lambda t, x: function(x, t, *arguments), (0, span), start, "DOP853", t, rtol=3e-14, atol=0)
        time_lsoda(f"{name}.scipy-lsoda", function, arguments, start, t, truth.y.T)

    with open("tests/data/trajectories.json") as file:
        case = next(case for case in json.load(file) if case["name"] == "stiff: fast prey")
    truth = np.array(list(case["series"].values())).T
    time_lsoda("stiff.lsoda", fast_prey, (), (2, 1), np.linspace(0, 200, 41), truth)

    t, predator, prey = np.loadtxt(path, delimiter=",", comments=("#", "Year")).T

    def residuals(logs):
        p = np.exp(logs)
        return np.log(odeint(rates, p[4:], t, tuple(p[:4])) / np.c_[prey, predator]).ravel()

    guess = np.log([0.55, 0.028, 0.8, 0.024, 30, 4])
    print("fit.scipy", min(timeit.repeat(lambda: least_squares(residuals, guess), number=1, repeat=10)))


serve() if sys.argv[1] == "serve" else time_solvers(sys.argv[1])
