openapi: 3.1.0
info:
  title: predprey
  version: 1.0.0
  description: |
    Predator-prey trajectories with a measured error.

    Names and choices ignore letter case. A list is comma-separated, and a matrix has `;` between
    rows. A POST takes the same names in a JSON object or a form. Typed equations add their own
    constants and starts as parameters. HEAD and OPTIONS work on every route.
servers: [{ url: / }]
security: []
paths:
  /v1/trajectory:
    parameters:
      - $ref: '#/components/parameters/t0'
      - $ref: '#/components/parameters/t1'
      - $ref: '#/components/parameters/steps'
      - $ref: '#/components/parameters/dt'
      - $ref: '#/components/parameters/method'
      - $ref: '#/components/parameters/rtol'
      - $ref: '#/components/parameters/atol'
      - $ref: '#/components/parameters/check'
      - $ref: '#/components/parameters/extinction'
      - $ref: '#/components/parameters/stop'
      - $ref: '#/components/parameters/peaks'
      - $ref: '#/components/parameters/every'
      - $ref: '#/components/parameters/times'
      - $ref: '#/components/parameters/output'
      - $ref: '#/components/parameters/invariant'
      - $ref: '#/components/parameters/plot'
      - $ref: '#/components/parameters/yscale'
      - $ref: '#/components/parameters/format'
      - $ref: '#/components/parameters/digits'
      - $ref: '#/components/parameters/width'
      - $ref: '#/components/parameters/height'
      - $ref: '#/components/parameters/model'
      - $ref: '#/components/parameters/equations'
      - $ref: '#/components/parameters/r'
      - $ref: '#/components/parameters/matrix'
      - $ref: '#/components/parameters/x0'
      - $ref: '#/components/parameters/species'
      - $ref: '#/components/parameters/populations'
      - $ref: '#/components/parameters/alpha'
      - $ref: '#/components/parameters/beta'
      - $ref: '#/components/parameters/gamma'
      - $ref: '#/components/parameters/delta'
      - $ref: '#/components/parameters/prey0'
      - $ref: '#/components/parameters/predator0'
      - $ref: '#/components/parameters/top0'
      - $ref: '#/components/parameters/K'
      - $ref: '#/components/parameters/a'
      - $ref: '#/components/parameters/h'
      - $ref: '#/components/parameters/e'
      - $ref: '#/components/parameters/m'
      - $ref: '#/components/parameters/q'
      - $ref: '#/components/parameters/c'
      - $ref: '#/components/parameters/s'
      - $ref: '#/components/parameters/n'
      - $ref: '#/components/parameters/a1'
      - $ref: '#/components/parameters/b1'
      - $ref: '#/components/parameters/a2'
      - $ref: '#/components/parameters/b2'
      - $ref: '#/components/parameters/d1'
      - $ref: '#/components/parameters/d2'
    get:
      operationId: getTrajectory
      summary: Populations over time
      responses:
        '200': { $ref: "#/components/responses/Trajectory" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
    post:
      operationId: postTrajectory
      summary: Populations over time
      requestBody: { $ref: "#/components/requestBodies/Parameters" }
      responses:
        '200': { $ref: "#/components/responses/Trajectory" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /v1/analysis:
    parameters:
      - $ref: '#/components/parameters/t0'
      - $ref: '#/components/parameters/t1'
      - $ref: '#/components/parameters/xmin'
      - $ref: '#/components/parameters/xmax'
      - $ref: '#/components/parameters/ymin'
      - $ref: '#/components/parameters/ymax'
      - $ref: '#/components/parameters/model'
      - $ref: '#/components/parameters/equations'
      - $ref: '#/components/parameters/r'
      - $ref: '#/components/parameters/matrix'
      - $ref: '#/components/parameters/x0'
      - $ref: '#/components/parameters/species'
      - $ref: '#/components/parameters/populations'
      - $ref: '#/components/parameters/alpha'
      - $ref: '#/components/parameters/beta'
      - $ref: '#/components/parameters/gamma'
      - $ref: '#/components/parameters/delta'
      - $ref: '#/components/parameters/prey0'
      - $ref: '#/components/parameters/predator0'
      - $ref: '#/components/parameters/top0'
      - $ref: '#/components/parameters/K'
      - $ref: '#/components/parameters/a'
      - $ref: '#/components/parameters/h'
      - $ref: '#/components/parameters/e'
      - $ref: '#/components/parameters/m'
      - $ref: '#/components/parameters/q'
      - $ref: '#/components/parameters/c'
      - $ref: '#/components/parameters/s'
      - $ref: '#/components/parameters/n'
      - $ref: '#/components/parameters/a1'
      - $ref: '#/components/parameters/b1'
      - $ref: '#/components/parameters/a2'
      - $ref: '#/components/parameters/b2'
      - $ref: '#/components/parameters/d1'
      - $ref: '#/components/parameters/d2'
    get:
      operationId: getAnalysis
      summary: Equilibria and long-run behaviour
      responses:
        '200': { $ref: "#/components/responses/Analysis" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
    post:
      operationId: postAnalysis
      summary: Equilibria and long-run behaviour
      requestBody: { $ref: "#/components/requestBodies/Parameters" }
      responses:
        '200': { $ref: "#/components/responses/Analysis" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /v1/phase-plane:
    parameters:
      - $ref: '#/components/parameters/t0'
      - $ref: '#/components/parameters/t1'
      - $ref: '#/components/parameters/xmin'
      - $ref: '#/components/parameters/xmax'
      - $ref: '#/components/parameters/ymin'
      - $ref: '#/components/parameters/ymax'
      - $ref: '#/components/parameters/grid'
      - $ref: '#/components/parameters/orbits'
      - $ref: '#/components/parameters/format'
      - $ref: '#/components/parameters/digits'
      - $ref: '#/components/parameters/width'
      - $ref: '#/components/parameters/height'
      - $ref: '#/components/parameters/model'
      - $ref: '#/components/parameters/equations'
      - $ref: '#/components/parameters/r'
      - $ref: '#/components/parameters/matrix'
      - $ref: '#/components/parameters/x0'
      - $ref: '#/components/parameters/species'
      - $ref: '#/components/parameters/populations'
      - $ref: '#/components/parameters/alpha'
      - $ref: '#/components/parameters/beta'
      - $ref: '#/components/parameters/gamma'
      - $ref: '#/components/parameters/delta'
      - $ref: '#/components/parameters/prey0'
      - $ref: '#/components/parameters/predator0'
      - $ref: '#/components/parameters/top0'
      - $ref: '#/components/parameters/K'
      - $ref: '#/components/parameters/a'
      - $ref: '#/components/parameters/h'
      - $ref: '#/components/parameters/e'
      - $ref: '#/components/parameters/m'
      - $ref: '#/components/parameters/q'
      - $ref: '#/components/parameters/c'
      - $ref: '#/components/parameters/s'
      - $ref: '#/components/parameters/n'
      - $ref: '#/components/parameters/a1'
      - $ref: '#/components/parameters/b1'
      - $ref: '#/components/parameters/a2'
      - $ref: '#/components/parameters/b2'
      - $ref: '#/components/parameters/d1'
      - $ref: '#/components/parameters/d2'
    get:
      operationId: getPhasePlane
      summary: The phase plane
      responses:
        '200': { $ref: "#/components/responses/PhasePlane" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
    post:
      operationId: postPhasePlane
      summary: The phase plane
      requestBody: { $ref: "#/components/requestBodies/Parameters" }
      responses:
        '200': { $ref: "#/components/responses/PhasePlane" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /v1/sweep:
    parameters:
      - $ref: '#/components/parameters/vary'
      - $ref: '#/components/parameters/from'
      - $ref: '#/components/parameters/to'
      - $ref: '#/components/parameters/count'
      - $ref: '#/components/parameters/scale'
      - $ref: '#/components/parameters/stats'
      - $ref: '#/components/parameters/discard'
      - $ref: '#/components/parameters/show'
      - $ref: '#/components/parameters/t0'
      - $ref: '#/components/parameters/t1'
      - $ref: '#/components/parameters/steps'
      - $ref: '#/components/parameters/dt'
      - $ref: '#/components/parameters/method'
      - $ref: '#/components/parameters/rtol'
      - $ref: '#/components/parameters/atol'
      - $ref: '#/components/parameters/check'
      - $ref: '#/components/parameters/extinction'
      - $ref: '#/components/parameters/stop'
      - $ref: '#/components/parameters/peaks'
      - $ref: '#/components/parameters/format'
      - $ref: '#/components/parameters/digits'
      - $ref: '#/components/parameters/width'
      - $ref: '#/components/parameters/height'
      - $ref: '#/components/parameters/model'
      - $ref: '#/components/parameters/equations'
      - $ref: '#/components/parameters/r'
      - $ref: '#/components/parameters/matrix'
      - $ref: '#/components/parameters/x0'
      - $ref: '#/components/parameters/species'
      - $ref: '#/components/parameters/populations'
      - $ref: '#/components/parameters/alpha'
      - $ref: '#/components/parameters/beta'
      - $ref: '#/components/parameters/gamma'
      - $ref: '#/components/parameters/delta'
      - $ref: '#/components/parameters/prey0'
      - $ref: '#/components/parameters/predator0'
      - $ref: '#/components/parameters/top0'
      - $ref: '#/components/parameters/K'
      - $ref: '#/components/parameters/a'
      - $ref: '#/components/parameters/h'
      - $ref: '#/components/parameters/e'
      - $ref: '#/components/parameters/m'
      - $ref: '#/components/parameters/q'
      - $ref: '#/components/parameters/c'
      - $ref: '#/components/parameters/s'
      - $ref: '#/components/parameters/n'
      - $ref: '#/components/parameters/a1'
      - $ref: '#/components/parameters/b1'
      - $ref: '#/components/parameters/a2'
      - $ref: '#/components/parameters/b2'
      - $ref: '#/components/parameters/d1'
      - $ref: '#/components/parameters/d2'
    get:
      operationId: getSweep
      summary: Statistics of many runs
      responses:
        '200': { $ref: "#/components/responses/Sweep" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
    post:
      operationId: postSweep
      summary: Statistics of many runs
      requestBody: { $ref: "#/components/requestBodies/Parameters" }
      responses:
        '200': { $ref: "#/components/responses/Sweep" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /v1/fit:
    parameters:
      - $ref: '#/components/parameters/time'
      - $ref: '#/components/parameters/loss'
      - $ref: '#/components/parameters/fix'
      - $ref: '#/components/parameters/decimal'
      - $ref: '#/components/parameters/label'
      - $ref: '#/components/parameters/value'
      - $ref: '#/components/parameters/where'
      - $ref: '#/components/parameters/group'
      - $ref: '#/components/parameters/bounds'
      - $ref: '#/components/parameters/format'
      - $ref: '#/components/parameters/digits'
      - $ref: '#/components/parameters/width'
      - $ref: '#/components/parameters/height'
      - $ref: '#/components/parameters/model'
      - $ref: '#/components/parameters/equations'
      - $ref: '#/components/parameters/r'
      - $ref: '#/components/parameters/matrix'
      - $ref: '#/components/parameters/x0'
      - $ref: '#/components/parameters/species'
      - $ref: '#/components/parameters/populations'
      - $ref: '#/components/parameters/alpha'
      - $ref: '#/components/parameters/beta'
      - $ref: '#/components/parameters/gamma'
      - $ref: '#/components/parameters/delta'
      - $ref: '#/components/parameters/prey0'
      - $ref: '#/components/parameters/predator0'
      - $ref: '#/components/parameters/top0'
      - $ref: '#/components/parameters/K'
      - $ref: '#/components/parameters/a'
      - $ref: '#/components/parameters/h'
      - $ref: '#/components/parameters/e'
      - $ref: '#/components/parameters/m'
      - $ref: '#/components/parameters/q'
      - $ref: '#/components/parameters/c'
      - $ref: '#/components/parameters/s'
      - $ref: '#/components/parameters/n'
      - $ref: '#/components/parameters/a1'
      - $ref: '#/components/parameters/b1'
      - $ref: '#/components/parameters/a2'
      - $ref: '#/components/parameters/b2'
      - $ref: '#/components/parameters/d1'
      - $ref: '#/components/parameters/d2'
    post:
      operationId: postFit
      summary: The parameters that best fit a table
      requestBody: { $ref: "#/components/requestBodies/Table" }
      responses:
        '200': { $ref: "#/components/responses/Fit" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /v1/models:
    get:
      operationId: getModels
      summary: The models
      responses:
        '200': { $ref: "#/components/responses/Models" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /v1/methods:
    get:
      operationId: getMethods
      summary: The methods
      responses:
        '200': { $ref: "#/components/responses/Methods" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /:
    get:
      operationId: getIndex
      summary: The index of routes, or the explorer for a browser
      responses:
        '200': { $ref: "#/components/responses/Index" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /assets/{name}:
    parameters: [{ name: name, in: path, required: true, schema: { type: string } }]
    get:
      operationId: getAsset
      summary: The explorer's files
      responses:
        '200': { $ref: "#/components/responses/Asset" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /openapi.yaml:
    get:
      operationId: getDescription
      summary: This document
      responses:
        '200': { $ref: "#/components/responses/Description" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /healthz:
    get:
      operationId: getHealth
      summary: Whether the process is alive
      responses:
        '200': { $ref: "#/components/responses/Health" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /readyz:
    get:
      operationId: getReady
      summary: Whether it wants requests
      responses:
        '200': { $ref: "#/components/responses/Ready" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      responses:
        '200': { $ref: "#/components/responses/Metrics" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
components:
  parameters:
    model:
      name: model
      in: query
      description: "/v1/models lists each one, with its parameters."
      schema: { type: string, enum: [lotka-volterra, logistic, rosenzweig-macarthur, beddington-deangelis, holling-tanner, hastings-powell, generalized, custom], default: lotka-volterra }
    equations:
      name: equations
      in: query
      description: "Typed equations, which imply model=custom."
      schema: { type: string, examples: ["x' = -x; x(0) = 1"] }
    "r":
      name: "r"
      in: query
      description: "A growth rate; for model=generalized, a list of them."
      schema: { type: string }
    matrix:
      name: "A"
      in: query
      description: "model=generalized: the interaction matrix."
      schema: { type: string, examples: ["0,-1;1,0"] }
    x0:
      name: x0
      in: query
      description: "model=generalized: the list of starts."
      schema: { type: string }
    species:
      name: species
      in: query
      description: "model=generalized: a list of names."
      schema: { type: string }
    populations:
      name: populations
      in: query
      description: "Typed equations: variables that cannot go negative. One that reaches 0 stays there."
      schema: { type: string }
    t0:
      name: t0
      in: query
      description: "Start of the run."
      schema: { type: number, default: 0 }
    t1:
      name: t1
      in: query
      description: "End of the run; by default t0 plus the model's span. Below t0, the run goes backwards."
      schema: { type: number }
    steps:
      name: steps
      in: query
      description: "Equal parts of the interval."
      schema: { type: integer, minimum: 1, default: 1000 }
    dt:
      name: dt
      in: query
      description: "Instead of steps. It must divide the interval."
      schema: { type: number }
    method:
      name: method
      in: query
      description: "/v1/methods describes each one."
      schema: { type: string, enum: [auto, euler, implicit-midpoint, rk4, symplectic, ode23, ode45, stiff], default: auto }
    rtol:
      name: rtol
      in: query
      description: "Under auto, bounds the returned values' error (1e-12 to 1e-2). Otherwise bounds each step's."
      schema: { type: number }
    atol:
      name: atol
      in: query
      description: "For ode23, ode45 and stiff."
      schema: { type: number, minimum: 0 }
    check:
      name: check
      in: query
      description: "Measure the error."
      schema: { type: boolean, default: true }
    extinction:
      name: extinction
      in: query
      description: "A population that falls to this level becomes 0."
      schema: { type: number, minimum: 0 }
    stop:
      name: stop
      in: query
      description: "Up to 8 conditions that end the run."
      schema: { type: string, examples: ["prey<100"] }
    peaks:
      name: peaks
      in: query
      description: "List the local extremes."
      schema: { type: boolean, default: false }
    every:
      name: every
      in: query
      description: "Keep every k-th row, and the last."
      schema: { type: integer, minimum: 1, default: 1 }
    times:
      name: times
      in: query
      description: "Report at these times."
      schema: { type: string, examples: ["0,1,2.5"] }
    output:
      name: output
      in: query
      description: "solver gives an adaptive method's own steps."
      schema: { type: string, enum: [grid, solver], default: grid }
    invariant:
      name: invariant
      in: query
      description: "Add the Lotka-Volterra invariant."
      schema: { type: boolean, default: false }
    plot:
      name: plot
      in: query
      description: "For SVG."
      schema: { type: string, enum: [time, phase], default: time }
    yscale:
      name: yscale
      in: query
      description: "For SVG."
      schema: { type: string, enum: [linear, log], default: linear }
    format:
      name: format
      in: query
      description: "One of the route's formats. Without it, Accept decides."
      schema: { type: string, enum: [json, csv, txt, svg] }
    digits:
      name: digits
      in: query
      description: "Round computed values to this many significant digits."
      schema: { type: integer, minimum: 1, maximum: 17 }
    width:
      name: width
      in: query
      description: "For SVG, in pixels."
      schema: { type: integer, minimum: 200, maximum: 4000 }
    height:
      name: height
      in: query
      description: "For SVG, in pixels."
      schema: { type: integer, minimum: 200, maximum: 4000 }
    xmin:
      name: xmin
      in: query
      description: "A side of the window, or of the region that is searched for equilibria."
      schema: { type: number }
    xmax:
      name: xmax
      in: query
      description: "A side of the window, or of the region that is searched for equilibria."
      schema: { type: number }
    ymin:
      name: ymin
      in: query
      description: "A side of the window, or of the region that is searched for equilibria."
      schema: { type: number }
    ymax:
      name: ymax
      in: query
      description: "A side of the window, or of the region that is searched for equilibria."
      schema: { type: number }
    grid:
      name: grid
      in: query
      description: "Arrows a side."
      schema: { type: integer, minimum: 1, maximum: 200, default: 20 }
    orbits:
      name: orbits
      in: query
      description: "Up to 64 more starts."
      schema: { type: string, examples: ["3000,1000;4000,1500"] }
    vary:
      name: vary
      in: query
      description: "One or two parameters or starts."
      schema: { type: string, examples: ["alpha,gamma"] }
    from:
      name: from
      in: query
      description: "The first value of each."
      schema: { type: string }
    to:
      name: to
      in: query
      description: "The last value of each."
      schema: { type: string }
    count:
      name: count
      in: query
      description: "How many values of each; 101 for one axis, 51 each for two."
      schema: { type: string }
    scale:
      name: scale
      in: query
      description: "linear or log, for both axes or for each."
      schema: { type: string, default: linear }
    stats:
      name: stats
      in: query
      description: "Which statistics."
      schema: { type: string, default: "final,min,max,mean" }
    discard:
      name: discard
      in: query
      description: "Time at the start that statistics leave out."
      schema: { type: number, minimum: 0, default: 0 }
    show:
      name: show
      in: query
      description: "For SVG: up to 6 species to draw."
      schema: { type: string }
    time:
      name: time
      in: query
      description: "The time column, by header or number, or a list with one for each observed species. Each species' name picks its column likewise, or its label in a long table, or is `none`."
      schema: { type: string }
    loss:
      name: loss
      in: query
      description: "Fit logarithms, values, or square roots, which suit counts with zeros."
      schema: { type: string, enum: [log, linear, sqrt], default: log }
    fix:
      name: fix
      in: query
      description: "Parameters and starts to hold."
      schema: { type: string, examples: ["K,h"] }
    label:
      name: label
      in: query
      description: "A long table's column that names the species."
      schema: { type: string, examples: ["species"] }
    value:
      name: value
      in: query
      description: "A long table's column of counts."
      schema: { type: string, examples: ["count"] }
    where:
      name: where
      in: query
      description: "Keeps the rows that match every column:value of the list."
      schema: { type: string, examples: ["site:north,year:2020"] }
    group:
      name: group
      in: query
      description: "The column that tells replicates apart. They share the parameters, and have a start each."
      schema: { type: string, examples: ["run"] }
    bounds:
      name: bounds
      in: query
      description: "Limits on parameters and starts, as name:lower:upper. Either may be blank."
      schema: { type: string, examples: ["alpha:0:2,K:10:"] }
    decimal:
      name: decimal
      in: query
      description: "The table's decimal mark."
      schema: { type: string, enum: [auto, point, comma], default: auto }
    alpha:
      name: alpha
      in: query
      description: "Lotka-Volterra: growth rate of the prey."
      schema: { type: number, minimum: 0 }
    beta:
      name: beta
      in: query
      description: "Lotka-Volterra: death rate of the prey per predator."
      schema: { type: number, minimum: 0 }
    gamma:
      name: gamma
      in: query
      description: "Lotka-Volterra: death rate of the predators."
      schema: { type: number, minimum: 0 }
    delta:
      name: delta
      in: query
      description: "Lotka-Volterra: growth rate of the predators per prey."
      schema: { type: number, minimum: 0 }
    prey0:
      name: prey0
      in: query
      description: "Prey at the start."
      schema: { type: number, minimum: 0 }
    predator0:
      name: predator0
      in: query
      description: "Predators at the start."
      schema: { type: number, minimum: 0 }
    top0:
      name: top0
      in: query
      description: "Top predators at the start."
      schema: { type: number, minimum: 0 }
    "K":
      name: "K"
      in: query
      description: "Carrying capacity."
      schema: { type: number, minimum: 0 }
    "a":
      name: "a"
      in: query
      description: "Attack rate."
      schema: { type: number, minimum: 0 }
    "h":
      name: "h"
      in: query
      description: "Handling time."
      schema: { type: number, minimum: 0 }
    "e":
      name: "e"
      in: query
      description: "Predators born per prey eaten."
      schema: { type: number, minimum: 0 }
    "m":
      name: "m"
      in: query
      description: "Death rate of the predators."
      schema: { type: number, minimum: 0 }
    "q":
      name: "q"
      in: query
      description: "Shape of the response; at least 1."
      schema: { type: number, minimum: 0 }
    "c":
      name: "c"
      in: query
      description: "Interference among predators."
      schema: { type: number, minimum: 0 }
    "s":
      name: "s"
      in: query
      description: "Growth rate of the predators."
      schema: { type: number, minimum: 0 }
    "n":
      name: "n"
      in: query
      description: "Prey needed for one predator."
      schema: { type: number, minimum: 0 }
    a1:
      name: a1
      in: query
      description: "Food chain: attack rate on the prey."
      schema: { type: number, minimum: 0 }
    b1:
      name: b1
      in: query
      description: "Food chain: satiation of the predators."
      schema: { type: number, minimum: 0 }
    a2:
      name: a2
      in: query
      description: "Food chain: attack rate on the predators."
      schema: { type: number, minimum: 0 }
    b2:
      name: b2
      in: query
      description: "Food chain: satiation of the top predators."
      schema: { type: number, minimum: 0 }
    d1:
      name: d1
      in: query
      description: "Food chain: death rate of the predators."
      schema: { type: number, minimum: 0 }
    d2:
      name: d2
      in: query
      description: "Food chain: death rate of the top predators."
      schema: { type: number, minimum: 0 }
  requestBodies:
    Parameters:
      description: The query's names. In JSON, a list is an array and a matrix is an array of rows.
      content:
        application/json: { schema: { type: object }, example: { alpha: 3, t1: 10 } }
        application/x-www-form-urlencoded: { schema: { type: object } }
        multipart/form-data: { schema: { type: object } }
    Table:
      required: true
      content:
        text/csv: { schema: { type: string } }
        multipart/form-data: { schema: { type: object } }
        application/json: { schema: { $ref: '#/components/schemas/Rows' } }
  headers:
    Status: { description: How the run ended., schema: { type: string } }
    Warnings: { description: "The warnings' codes; empty if there are none.", schema: { type: string } }
  responses:
    Problem:
      description: 400, 404, 405, 408, 413, 414, 415, 422, or 503 with Retry-After
      content:
        application/problem+json: { schema: { $ref: '#/components/schemas/Problem' } }
    Trajectory:
      description: Populations over time
      headers:
        Predprey-Status: { $ref: "#/components/headers/Status" }
        Predprey-Warnings: { $ref: "#/components/headers/Warnings" }
      content:
        application/json: { schema: { $ref: "#/components/schemas/Trajectory" } }
        text/csv: { schema: { type: string } }
        text/plain: { schema: { type: string } }
        image/svg+xml: { schema: { type: string } }
    Analysis:
      description: Equilibria and long-run behaviour
      headers:
        Predprey-Status: { $ref: "#/components/headers/Status" }
        Predprey-Warnings: { $ref: "#/components/headers/Warnings" }
      content:
        application/json: { schema: { $ref: "#/components/schemas/Analysis" } }
    PhasePlane:
      description: The phase plane
      headers:
        Predprey-Status: { $ref: "#/components/headers/Status" }
        Predprey-Warnings: { $ref: "#/components/headers/Warnings" }
      content:
        application/json: { schema: { $ref: "#/components/schemas/PhasePlane" } }
        image/svg+xml: { schema: { type: string } }
    Sweep:
      description: Statistics of many runs
      headers:
        Predprey-Status: { $ref: "#/components/headers/Status" }
        Predprey-Warnings: { $ref: "#/components/headers/Warnings" }
      content:
        application/json: { schema: { $ref: "#/components/schemas/Sweep" } }
        text/csv: { schema: { type: string } }
        image/svg+xml: { schema: { type: string } }
    Fit:
      description: The parameters that best fit a table
      headers:
        Predprey-Status: { $ref: "#/components/headers/Status" }
        Predprey-Warnings: { $ref: "#/components/headers/Warnings" }
      content:
        application/json: { schema: { $ref: "#/components/schemas/Fit" } }
        text/csv: { schema: { type: string } }
        image/svg+xml: { schema: { type: string } }
    Models:
      description: The models
      content:
        application/json: { schema: { $ref: "#/components/schemas/Models" } }
    Methods:
      description: The methods
      content:
        application/json: { schema: { $ref: "#/components/schemas/Methods" } }
    Index:
      description: The index of routes, or the explorer for a browser
      content:
        application/json: { schema: { $ref: "#/components/schemas/Index" } }
        text/html: { schema: { type: string } }
    Asset:
      description: The explorer's files
      content:
        text/javascript: { schema: { type: string } }
        text/css: { schema: { type: string } }
        image/svg+xml: { schema: { type: string } }
    Description:
      description: This document
      content:
        application/yaml: { schema: { type: string } }
    Health:
      description: Whether the process is alive
      content:
        application/json: { schema: { $ref: "#/components/schemas/Health" } }
    Ready:
      description: Whether it wants requests
      content:
        application/json: { schema: { $ref: "#/components/schemas/Health" } }
    Metrics:
      description: Metrics for Prometheus
      content:
        text/plain: { schema: { type: string } }
  schemas:
    Numbers: { type: array, items: { type: [number, "null"] } }
    State: { type: object, additionalProperties: { type: [number, "null"] } }
    Columns: { type: object, additionalProperties: { $ref: "#/components/schemas/Numbers" } }
    Warning:
      type: object
      required: [code, message]
      properties:
        code: { type: string, enum: [inaccurate, unchecked, diverged, undefined, no_convergence, step_too_small, chattering, uncertain_event, read_as_product, negative_population, ignored_parameter, time_dependent, not_isolated, weak_focus, orbit_cut_short, work_limit, columns_guessed, data_left_out, dates_converted, undetermined_parameter, not_converged, poor_fit, unobserved_species, at_bound, patterned_residuals, simpler_model, local_optimum, pooled_rows] }
        message: { type: string }
        "t": { type: number }
    Fault:
      type: object
      required: [parameter, detail]
      properties:
        parameter: { type: string }
        detail: { type: string }
        line: { type: integer }
        column: { type: integer }
    Problem:
      type: object
      required: [type, title, status, detail]
      properties:
        type: { type: string }
        title: { type: string }
        status: { type: integer }
        detail: { type: string }
        "t": { type: number }
        errors: { type: array, items: { $ref: "#/components/schemas/Fault" } }
      examples:
        - type: "about:blank"
          title: "Bad Request"
          status: 400
          detail: "steps is 1.5. Send a whole number of at least 1."
    Stats:
      type: object
      required: [steps, rejected, evaluations]
      properties:
        steps: { type: integer }
        rejected: { type: integer }
        evaluations: { type: integer }
    Event:
      type: object
      required: [kind, species, "t", state]
      properties:
        kind: { type: string, enum: [extinction, stop, maximum, minimum, jump] }
        species: { type: string }
        "t": { type: number }
        state: { $ref: "#/components/schemas/State" }
    Trajectory:
      type: object
      required: [model, parameters, initial, warnings, method, interval, error_estimate, status, stats, "t", series]
      properties:
        model: { type: string }
        parameters: { type: object, additionalProperties: { type: [number, "null", array] } }
        initial: { $ref: "#/components/schemas/State" }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" } }
        method: { type: string }
        interval: { $ref: "#/components/schemas/Numbers" }
        error_estimate: { type: [number, "null"] }
        status: { type: string, enum: [ok, stopped, diverged, failed] }
        stats: { $ref: "#/components/schemas/Stats" }
        "t": { $ref: "#/components/schemas/Numbers" }
        series: { $ref: "#/components/schemas/Columns" }
        events: { type: array, items: { $ref: "#/components/schemas/Event" } }
        invariant: { $ref: "#/components/schemas/Numbers" }
      examples:
        - model: lotka-volterra
          method: euler
          parameters: { alpha: 2, beta: 0.001, gamma: 10, delta: 0.002 }
          initial: { prey: 5000, predator: 100 }
          interval: [0, 0.005]
          status: ok
          warnings: []
          error_estimate: null
          stats: { steps: 1, rejected: 0, evaluations: 1 }
          t: [0, 0.005]
          series: { prey: [5000, 5047.5], predator: [100, 100] }
    Equilibrium:
      type: object
      required: [state, eigenvalues, kind]
      properties:
        state: { $ref: "#/components/schemas/State" }
        eigenvalues: { type: array, items: { $ref: "#/components/schemas/Numbers" } }
        kind: { type: string, enum: [stable-node, unstable-node, stable-focus, unstable-focus, saddle, center, degenerate] }
      examples:
        - state: { prey: 0, predator: 0 }
          eigenvalues: [[2, 0], [-10, 0]]
          kind: saddle
    Behavior:
      type: object
      required: [kind]
      properties:
        kind: { type: string, enum: [equilibrium, cycle, unbounded, undetermined] }
        state: { $ref: "#/components/schemas/State" }
        period: { type: number }
        min: { $ref: "#/components/schemas/State" }
        max: { $ref: "#/components/schemas/State" }
        mean: { $ref: "#/components/schemas/State" }
    Analysis:
      type: object
      required: [model, parameters, initial, warnings, equilibria, complete, behavior]
      properties:
        model: { type: string }
        parameters: { type: object, additionalProperties: { type: [number, "null", array] } }
        initial: { $ref: "#/components/schemas/State" }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" } }
        equilibria: { type: array, items: { $ref: "#/components/schemas/Equilibrium" } }
        complete: { type: boolean }
        behavior: { $ref: "#/components/schemas/Behavior" }
    PhasePlane:
      type: object
      required: [model, parameters, initial, warnings, equilibria, complete, window, field, nullclines, separatrices, orbits]
      properties:
        model: { type: string }
        parameters: { type: object, additionalProperties: { type: [number, "null", array] } }
        initial: { $ref: "#/components/schemas/State" }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" } }
        equilibria: { type: array, items: { $ref: "#/components/schemas/Equilibrium" } }
        complete: { type: boolean }
        window: { type: object, additionalProperties: { type: number } }
        field: { $ref: "#/components/schemas/Columns" }
        nullclines: { type: object, additionalProperties: { type: array, items: { $ref: "#/components/schemas/Polyline" } } }
        separatrices: { type: array, items: { $ref: "#/components/schemas/Polyline" } }
        orbits: { type: array, items: { $ref: "#/components/schemas/Polyline" } }
    Polyline:
      type: object
      required: ["x", "y"]
      properties:
        "x": { $ref: "#/components/schemas/Numbers" }
        "y": { $ref: "#/components/schemas/Numbers" }
    Bifurcation:
      type: object
      required: [kind, value, state]
      properties:
        kind: { type: string, enum: [hopf, transcritical, fold] }
        value: { type: number }
        state: { $ref: "#/components/schemas/State" }
        criticality: { type: string, enum: [supercritical, subcritical] }
    Branch:
      type: object
      required: [value, state, stable]
      properties:
        value: { $ref: "#/components/schemas/Numbers" }
        state: { $ref: "#/components/schemas/Columns" }
        stable: { type: array, items: { type: boolean } }
    Sweep:
      type: object
      required: [model, parameters, initial, warnings, method, interval, error_estimate, axes, status]
      properties:
        model: { type: string }
        parameters: { type: object, additionalProperties: { type: [number, "null", array] } }
        initial: { $ref: "#/components/schemas/State" }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" } }
        method: { type: string }
        interval: { $ref: "#/components/schemas/Numbers" }
        error_estimate: { type: [number, "null"] }
        axes: { $ref: "#/components/schemas/Columns" }
        status: { type: array, items: { type: string, enum: [ok, stopped, diverged, failed, inaccurate] } }
        final: { $ref: "#/components/schemas/Columns" }
        min: { $ref: "#/components/schemas/Columns" }
        max: { $ref: "#/components/schemas/Columns" }
        mean: { $ref: "#/components/schemas/Columns" }
        peaks: { type: object, additionalProperties: { type: array, items: { $ref: "#/components/schemas/Numbers" } } }
        troughs: { type: object, additionalProperties: { type: array, items: { $ref: "#/components/schemas/Numbers" } } }
        branches: { type: array, items: { $ref: "#/components/schemas/Branch" } }
        complete: { type: boolean }
        bifurcations: { type: array, items: { $ref: "#/components/schemas/Bifurcation" } }
    Rows:
      type: object
      required: ["t", series]
      properties:
        "t": { $ref: "#/components/schemas/Numbers" }
        series: { $ref: "#/components/schemas/Columns" }
    Fit:
      type: object
      required: [model, parameters, initial, warnings, standard_errors, rss, aic, r_squared, columns, available_columns, rows_used, trajectory, "t", series, data]
      properties:
        model: { type: string }
        parameters: { type: object, additionalProperties: { type: [number, "null", array] } }
        initial: { $ref: "#/components/schemas/State" }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" } }
        standard_errors: { $ref: "#/components/schemas/State" }
        rss: { type: number }
        aic: { type: [number, "null"] }
        r_squared: { type: [number, "null"] }
        columns: { type: object, additionalProperties: { type: string } }
        time_columns: { type: object, description: "Where species have their own times, each one's column by number.", additionalProperties: { type: integer } }
        long_table: { type: object, required: [label, value], properties: { label: { type: string }, value: { type: string } } }
        groups: { type: array, items: { $ref: "#/components/schemas/FitGroup" } }
        available_columns: { type: array, items: { type: string } }
        rows_used: { type: integer }
        trajectory: { type: string }
        "t": { $ref: "#/components/schemas/Numbers" }
        series: { $ref: "#/components/schemas/Columns" }
        data: { $ref: "#/components/schemas/Rows" }
    FitGroup:
      type: object
      required: [name, initial, standard_errors, trajectory, "t", series, data]
      properties:
        name: { type: string }
        initial: { $ref: "#/components/schemas/State" }
        standard_errors: { $ref: "#/components/schemas/State" }
        trajectory: { type: string }
        "t": { $ref: "#/components/schemas/Numbers" }
        series: { $ref: "#/components/schemas/Columns" }
        data: { $ref: "#/components/schemas/Rows" }
    Quantity:
      type: object
      required: [name, description, default, minimum, exclusive_minimum, range]
      properties:
        name: { type: string }
        description: { type: string }
        default: { type: number }
        minimum: { type: number }
        exclusive_minimum: { type: boolean }
        range: { $ref: "#/components/schemas/Numbers" }
        parameter: { type: string }
    Model:
      type: object
      required: [name, title, description, equations, span, species, parameters]
      properties:
        name: { type: string }
        title: { type: string }
        description: { type: string }
        equations: { type: string }
        span: { type: number }
        species: { type: array, items: { $ref: "#/components/schemas/Quantity" } }
        parameters: { type: array, items: { $ref: "#/components/schemas/Quantity" } }
        example: { type: object, additionalProperties: { type: string } }
    Models:
      type: object
      required: [models]
      properties:
        models: { type: array, items: { $ref: "#/components/schemas/Model" } }
    Method:
      type: object
      required: [name, description, order, adaptive]
      properties:
        name: { type: string }
        description: { type: string }
        order: { type: integer }
        adaptive: { type: boolean }
        rtol: { type: number }
        atol: { type: number }
        only_for: { type: string }
    Methods:
      type: object
      required: [methods]
      properties:
        methods: { type: array, items: { $ref: "#/components/schemas/Method" } }
    Route:
      type: object
      required: [path, summary, methods, parameters]
      properties:
        path: { type: string }
        summary: { type: string }
        methods: { type: array, items: { type: string } }
        parameters: { type: array, items: { type: string } }
    Index:
      type: object
      required: [name, version, example, routes]
      properties:
        name: { type: string }
        version: { type: string }
        example: { type: string }
        routes: { type: array, items: { $ref: "#/components/schemas/Route" } }
    Health:
      type: object
      required: [status]
      properties:
        status: { type: string, enum: [ok] }
