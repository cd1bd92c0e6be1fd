# Written so that openapi-typescript yields a client that needs no casts:
# - A model's parameters belong to the path, and the route's own to the operation.
# - A parameter's schema has an anchor, which the request body uses again.
# - A list has `explode: false`.
# - CSV and SVG replies are `type: string` beside a $ref to the JSON reply's schema. That schema has
#   no `type`, so it asks nothing of a string, and the client's `data` keeps a single type.
# /docs offers each request body's examples as requests to run.
openapi: 3.1.0
info:
  title: predprey
  version: 1.0.0
  description: |
    Predator-prey trajectories with a measured error.

    Send a GET with a query, or POST the same names as a JSON object or a form. In a query a list has
    commas, and a matrix has `;` between rows. Names and choices ignore letter case, except those of
    typed equations, which add their own constants and starts as parameters.

    A reply lists its doubts in `warnings`. An error is `application/problem+json`, and names each
    parameter at fault. HEAD and OPTIONS work on every route.
servers: [{ url: / }]
security: []
paths:
  /v1/trajectory:
    description: Solves a named model or your own equations, and measures the error of what it returns.
    parameters: &modelQuery
      - $ref: '#/components/parameters/model'
      - $ref: '#/components/parameters/equations'
      - $ref: '#/components/parameters/alpha'
      - $ref: '#/components/parameters/beta'
      - $ref: '#/components/parameters/gamma'
      - $ref: '#/components/parameters/delta'
      - $ref: '#/components/parameters/prey0'
      - $ref: '#/components/parameters/predator0'
      - $ref: '#/components/parameters/top0'
      - $ref: '#/components/parameters/r'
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
      - $ref: '#/components/parameters/matrix'
      - $ref: '#/components/parameters/x0'
      - $ref: '#/components/parameters/species'
      - $ref: '#/components/parameters/populations'
      - $ref: '#/components/parameters/outputs'
    get:
      operationId: getTrajectory
      summary: Populations over time
      parameters: &trajectoryQuery
        - $ref: '#/components/parameters/t0'
        - $ref: '#/components/parameters/t1'
        - $ref: '#/components/parameters/steps'
        - $ref: '#/components/parameters/dt'
        - $ref: '#/components/parameters/times'
        - $ref: '#/components/parameters/every'
        - $ref: '#/components/parameters/output'
        - $ref: '#/components/parameters/method'
        - $ref: '#/components/parameters/rtol'
        - $ref: '#/components/parameters/atol'
        - $ref: '#/components/parameters/check'
        - $ref: '#/components/parameters/extinction'
        - $ref: '#/components/parameters/stop'
        - $ref: '#/components/parameters/peaks'
        - $ref: '#/components/parameters/invariant'
        - $ref: '#/components/parameters/trajectoryFormat'
        - $ref: '#/components/parameters/digits'
        - $ref: '#/components/parameters/plot'
        - $ref: '#/components/parameters/yscale'
        - $ref: '#/components/parameters/width'
        - $ref: '#/components/parameters/height'
      responses: &trajectoryReplies
        '200': { $ref: "#/components/responses/Trajectory" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
    post:
      operationId: postTrajectory
      summary: Populations over time
      parameters: *trajectoryQuery
      requestBody: { $ref: "#/components/requestBodies/Trajectory" }
      responses: *trajectoryReplies
  /v1/analysis:
    description: Finds the equilibria and their stability, and whether the start settles, cycles or runs away.
    parameters: *modelQuery
    get:
      operationId: getAnalysis
      summary: Equilibria and long-run behaviour
      parameters: &analysisQuery
        - $ref: '#/components/parameters/t0'
        - $ref: '#/components/parameters/t1'
        - $ref: '#/components/parameters/xmin'
        - $ref: '#/components/parameters/xmax'
        - $ref: '#/components/parameters/ymin'
        - $ref: '#/components/parameters/ymax'
        - $ref: '#/components/parameters/analysisFormat'
      responses: &analysisReplies
        '200': { $ref: "#/components/responses/Analysis" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
    post:
      operationId: postAnalysis
      summary: Equilibria and long-run behaviour
      parameters: *analysisQuery
      requestBody: { $ref: "#/components/requestBodies/Analysis" }
      responses: *analysisReplies
  /v1/phase-plane:
    description: The direction field, nullclines, equilibria, separatrices and orbits of one or two variables.
    parameters: *modelQuery
    get:
      operationId: getPhasePlane
      summary: The phase plane
      parameters: &phasePlaneQuery
        - $ref: '#/components/parameters/t0'
        - $ref: '#/components/parameters/t1'
        - $ref: '#/components/parameters/xmin'
        - $ref: '#/components/parameters/xmax'
        - $ref: '#/components/parameters/ymin'
        - $ref: '#/components/parameters/ymax'
        - $ref: '#/components/parameters/grid'
        - $ref: '#/components/parameters/orbits'
        - $ref: '#/components/parameters/planeFormat'
        - $ref: '#/components/parameters/digits'
        - $ref: '#/components/parameters/width'
        - $ref: '#/components/parameters/height'
      responses: &phasePlaneReplies
        '200': { $ref: "#/components/responses/PhasePlane" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
    post:
      operationId: postPhasePlane
      summary: The phase plane
      parameters: *phasePlaneQuery
      requestBody: { $ref: "#/components/requestBodies/PhasePlane" }
      responses: *phasePlaneReplies
  /v1/sweep:
    description: Repeats a run over one or two parameters or starts, for a bifurcation diagram or a heat map.
    parameters: *modelQuery
    get:
      operationId: getSweep
      summary: Statistics of many runs
      parameters: &sweepQuery
        - $ref: '#/components/parameters/vary'
        - $ref: '#/components/parameters/from'
        - $ref: '#/components/parameters/to'
        - $ref: '#/components/parameters/count'
        - $ref: '#/components/parameters/scale'
        - $ref: '#/components/parameters/stats'
        - $ref: '#/components/parameters/discard'
        - $ref: '#/components/parameters/peaks'
        - $ref: '#/components/parameters/xmin'
        - $ref: '#/components/parameters/xmax'
        - $ref: '#/components/parameters/ymin'
        - $ref: '#/components/parameters/ymax'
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
        - $ref: '#/components/parameters/format'
        - $ref: '#/components/parameters/digits'
        - $ref: '#/components/parameters/show'
        - $ref: '#/components/parameters/width'
        - $ref: '#/components/parameters/height'
      responses: &sweepReplies
        '200': { $ref: "#/components/responses/Sweep" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
    post:
      operationId: postSweep
      summary: Statistics of many runs
      parameters: *sweepQuery
      requestBody: { $ref: "#/components/requestBodies/Sweep" }
      responses: *sweepReplies
  /v1/spatial:
    description: Lets each species also diffuse on a line or a rectangle, for invasion fronts, spirals and Turing patterns.
    parameters: *modelQuery
    get:
      operationId: getSpatial
      summary: Populations in space
      parameters: &spatialQuery
        - $ref: '#/components/parameters/preyField'
        - $ref: '#/components/parameters/predatorField'
        - $ref: '#/components/parameters/topField'
        - $ref: '#/components/parameters/diffusion'
        - $ref: '#/components/parameters/left'
        - $ref: '#/components/parameters/right'
        - $ref: '#/components/parameters/bottom'
        - $ref: '#/components/parameters/upper'
        - $ref: '#/components/parameters/boundary'
        - $ref: '#/components/parameters/coordinates'
        - $ref: '#/components/parameters/noise'
        - $ref: '#/components/parameters/seed'
        - $ref: '#/components/parameters/points'
        - $ref: '#/components/parameters/frames'
        - $ref: '#/components/parameters/t0'
        - $ref: '#/components/parameters/laterT1'
        - $ref: '#/components/parameters/spatialMethod'
        - $ref: '#/components/parameters/spatialRtol'
        - $ref: '#/components/parameters/spatialSteps'
        - $ref: '#/components/parameters/dt'
        - $ref: '#/components/parameters/check'
        - $ref: '#/components/parameters/format'
        - $ref: '#/components/parameters/digits'
        - $ref: '#/components/parameters/show'
        - $ref: '#/components/parameters/width'
        - $ref: '#/components/parameters/height'
      responses: &spatialReplies
        '200': { $ref: "#/components/responses/Spatial" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
    post:
      operationId: postSpatial
      summary: Populations in space
      parameters: *spatialQuery
      requestBody: { $ref: "#/components/requestBodies/Spatial" }
      responses: *spatialReplies
  /v1/stochastic:
    description: Repeats a run with whole animals that are born and die at random, for its spread and its risk of extinction.
    parameters: *modelQuery
    get:
      operationId: getStochastic
      summary: Chance and extinction
      parameters: &stochasticQuery
        - $ref: '#/components/parameters/runs'
        - $ref: '#/components/parameters/seed'
        - $ref: '#/components/parameters/size'
        - $ref: '#/components/parameters/paths'
        - $ref: '#/components/parameters/transfers'
        - $ref: '#/components/parameters/chanceMethod'
        - $ref: '#/components/parameters/t0'
        - $ref: '#/components/parameters/laterT1'
        - $ref: '#/components/parameters/chanceSteps'
        - $ref: '#/components/parameters/dt'
        - $ref: '#/components/parameters/times'
        - $ref: '#/components/parameters/format'
        - $ref: '#/components/parameters/digits'
        - $ref: '#/components/parameters/show'
        - $ref: '#/components/parameters/chanceScale'
        - $ref: '#/components/parameters/width'
        - $ref: '#/components/parameters/height'
      responses: &stochasticReplies
        '200': { $ref: "#/components/responses/Stochastic" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
    post:
      operationId: postStochastic
      summary: Chance and extinction
      parameters: *stochasticQuery
      requestBody: { $ref: "#/components/requestBodies/Stochastic" }
      responses: *stochasticReplies
  /v1/fit:
    description: Fits a model's parameters and start to a table of counts. It needs no first guess.
    parameters: *modelQuery
    post:
      operationId: postFit
      summary: The parameters that best fit a table
      parameters:
        - $ref: '#/components/parameters/time'
        - $ref: '#/components/parameters/prey'
        - $ref: '#/components/parameters/predator'
        - $ref: '#/components/parameters/top'
        - $ref: '#/components/parameters/label'
        - $ref: '#/components/parameters/value'
        - $ref: '#/components/parameters/where'
        - $ref: '#/components/parameters/group'
        - $ref: '#/components/parameters/decimal'
        - $ref: '#/components/parameters/loss'
        - $ref: '#/components/parameters/fix'
        - $ref: '#/components/parameters/bounds'
        - $ref: '#/components/parameters/format'
        - $ref: '#/components/parameters/digits'
        - $ref: '#/components/parameters/width'
        - $ref: '#/components/parameters/height'
      requestBody: { $ref: "#/components/requestBodies/Table" }
      responses:
        '200': { $ref: "#/components/responses/Fit" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /v1/describe:
    description: Says what a model contains and how its text was read. It solves nothing, so values may be missing.
    parameters: *modelQuery
    get:
      operationId: getDescribe
      summary: How a model was read
      parameters: &describeQuery
        - $ref: '#/components/parameters/givenNames'
      responses: &describeReplies
        '200': { $ref: "#/components/responses/Reading" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
    post:
      operationId: postDescribe
      summary: How a model was read
      parameters: *describeQuery
      requestBody: { $ref: "#/components/requestBodies/Reading" }
      responses: *describeReplies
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
    parameters: [{ name: name, in: path, required: true, description: The file's path among the assets., schema: { type: string, examples: [icon.svg] } }]
    get:
      operationId: getAsset
      summary: The pages' scripts and styles
      responses:
        '200': { $ref: "#/components/responses/Asset" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /openapi.yaml:
    get:
      operationId: getDescription
      summary: This description, in OpenAPI 3.1
      responses:
        '200': { $ref: "#/components/responses/Description" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /openapi.json:
    get:
      operationId: getJsonDescription
      summary: This description, as JSON
      responses:
        '200': { $ref: "#/components/responses/JsonDescription" }
        4XX: { $ref: "#/components/responses/Problem" }
        '503': { $ref: "#/components/responses/Problem" }
  /docs:
    get:
      operationId: getDocs
      summary: Every route and parameter, with requests to run
      responses:
        '200': { $ref: "#/components/responses/Docs" }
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
      description: "The equations to solve. `/v1/models` lists each model with its parameters and their defaults."
      schema: &model { type: string, enum: [lotka-volterra, logistic, rosenzweig-macarthur, beddington-deangelis, holling-tanner, hastings-powell, generalized, custom], default: lotka-volterra }
    equations:
      name: equations
      in: query
      description: "Your own equations, which imply `model=custom`. Their constants and starts become parameters."
      schema: &equations { type: string, examples: ["x' = -x; x(0) = 1"] }
    alpha:
      name: alpha
      in: query
      description: "Lotka-Volterra: growth rate of the prey."
      schema: &alpha { type: number, minimum: 0 }
    beta:
      name: beta
      in: query
      description: "Lotka-Volterra: death rate of the prey per predator."
      schema: &beta { type: number, minimum: 0 }
    gamma:
      name: gamma
      in: query
      description: "Lotka-Volterra: death rate of the predators."
      schema: &gamma { type: number, minimum: 0 }
    delta:
      name: delta
      in: query
      description: "Lotka-Volterra: growth rate of the predators per prey."
      schema: &delta { type: number, minimum: 0 }
    prey0:
      name: prey0
      in: query
      description: "Prey at the start."
      schema: &prey0 { type: number, minimum: 0 }
    predator0:
      name: predator0
      in: query
      description: "Predators at the start."
      schema: &predator0 { type: number, minimum: 0 }
    top0:
      name: top0
      in: query
      description: "Top predators at the start."
      schema: &top0 { type: number, minimum: 0 }
    r:
      name: "r"
      in: query
      explode: false
      description: "Growth rate of the prey; for `model=generalized`, one for each species."
      schema: &r { type: [number, array], items: { type: number } }
    K:
      name: "K"
      in: query
      description: "Carrying capacity."
      schema: &K { type: number, minimum: 0 }
    a:
      name: "a"
      in: query
      description: "Attack rate."
      schema: &a { type: number, minimum: 0 }
    h:
      name: "h"
      in: query
      description: "Handling time."
      schema: &h { type: number, minimum: 0 }
    e:
      name: "e"
      in: query
      description: "Predators born per prey eaten."
      schema: &e { type: number, minimum: 0 }
    m:
      name: "m"
      in: query
      description: "Death rate of the predators."
      schema: &m { type: number, minimum: 0 }
    q:
      name: "q"
      in: query
      description: "Shape of the response; at least 1."
      schema: &q { type: number, minimum: 0 }
    c:
      name: "c"
      in: query
      description: "Interference among predators."
      schema: &c { type: number, minimum: 0 }
    s:
      name: "s"
      in: query
      description: "Growth rate of the predators."
      schema: &s { type: number, minimum: 0 }
    "n":
      name: "n"
      in: query
      description: "Prey needed for one predator."
      schema: &n { type: number, minimum: 0 }
    a1:
      name: a1
      in: query
      description: "Food chain: attack rate on the prey."
      schema: &a1 { type: number, minimum: 0 }
    b1:
      name: b1
      in: query
      description: "Food chain: satiation of the predators."
      schema: &b1 { type: number, minimum: 0 }
    a2:
      name: a2
      in: query
      description: "Food chain: attack rate on the predators."
      schema: &a2 { type: number, minimum: 0 }
    b2:
      name: b2
      in: query
      description: "Food chain: satiation of the top predators."
      schema: &b2 { type: number, minimum: 0 }
    d1:
      name: d1
      in: query
      description: "Food chain: death rate of the predators."
      schema: &d1 { type: number, minimum: 0 }
    d2:
      name: d2
      in: query
      description: "Food chain: death rate of the top predators."
      schema: &d2 { type: number, minimum: 0 }
    matrix:
      name: "A"
      in: query
      description: "For `model=generalized`: the interaction matrix. In a query, `;` separates its rows."
      schema: { type: string, examples: ["0,-1;1,0"] }
    x0:
      name: x0
      in: query
      explode: false
      description: "For `model=generalized`: each species' start. For typed equations: the start of x."
      schema: &x0 { type: [number, array], items: { type: number } }
    species:
      name: species
      in: query
      explode: false
      description: "For `model=generalized`: each species' name."
      schema: &species { type: array, items: { type: string } }
    populations:
      name: populations
      in: query
      explode: false
      description: "For typed equations: variables that cannot go negative. One that reaches 0 stays there."
      schema: &populations { type: array, items: { type: string } }
    outputs:
      name: outputs
      in: query
      explode: false
      description: "Named formulas, which a trajectory returns at every row. On any route they then count as used."
      schema: &outputs { type: array, items: { type: string }, maxItems: 32 }
    givenNames:
      name: given-names
      in: query
      explode: false
      description: "Constants and starts that a later request will give values. Names that the text lacks are passed over."
      schema: &givenNames { type: array, items: { type: string } }
    transfers:
      name: transfers
      in: query
      description: "Whether a term that one species loses and another gains is one event."
      schema: &transfers { type: boolean, default: true }
    t0:
      name: t0
      in: query
      description: "Start of the run."
      schema: &t0 { type: number, default: 0 }
    t1:
      name: t1
      in: query
      description: "End of the run; by default `t0` plus the model's span. Below `t0`, the run goes backwards."
      schema: &t1 { type: number }
    steps:
      name: steps
      in: query
      description: "Equal parts of the interval. Fixed-step methods step on them; adaptive ones interpolate."
      schema: &steps { type: integer, minimum: 1, default: 1000 }
    dt:
      name: dt
      in: query
      description: "The length of one part, instead of `steps`. It must divide the interval."
      schema: &dt { type: number }
    times:
      name: times
      in: query
      explode: false
      description: "The times of the rows, instead of `steps`."
      schema: &times { type: array, items: { type: number }, examples: [[0, 1, 2.5]] }
    every:
      name: every
      in: query
      description: "Keep every k-th row, and the last."
      schema: &every { type: integer, minimum: 1, default: 1 }
    output:
      name: output
      in: query
      description: "`solver` gives an adaptive method's own steps as the rows."
      schema: &output { type: string, enum: [grid, solver], default: grid }
    method:
      name: method
      in: query
      description: "The integrator. `/v1/methods` describes each one."
      schema: &method { type: string, enum: [auto, euler, implicit-midpoint, rk4, symplectic, ode23, ode45, stiff], default: auto }
    rtol:
      name: rtol
      in: query
      description: "Relative tolerance. Under `auto` it bounds the returned values' error: 1e-12 to 1e-2, by default 1e-8 (1e-6 in a sweep). Otherwise it bounds each step's."
      schema: &rtol { type: number }
    atol:
      name: atol
      in: query
      description: "Absolute tolerance of a step, for `ode23`, `ode45` and `stiff`."
      schema: &atol { type: number, minimum: 0 }
    check:
      name: check
      in: query
      description: "Measure the error against a second run."
      schema: &check { type: boolean, default: true }
    extinction:
      name: extinction
      in: query
      description: "A population that falls to this level becomes 0."
      schema: &extinction { type: number, minimum: 0 }
    stop:
      name: stop
      in: query
      explode: false
      description: "Conditions that end the run."
      schema: &stop { type: array, items: { type: string }, maxItems: 8, examples: [["prey<100"]] }
    peaks:
      name: peaks
      in: query
      description: "List the local maxima and minima. A sweep adds the equilibria's branches and bifurcations."
      schema: &peaks { type: boolean, default: false }
    invariant:
      name: invariant
      in: query
      description: "Add the quantity that Lotka-Volterra conserves."
      schema: &invariant { type: boolean, default: false }
    trajectoryFormat:
      name: format
      in: query
      description: "The reply's format. Without it, `Accept` decides."
      schema: &trajectoryFormat { type: string, enum: [json, csv, txt, svg] }
    digits:
      name: digits
      in: query
      description: "Round populations and curves to this many significant digits. Times and parameters keep all of theirs."
      schema: &digits { type: integer, minimum: 1, maximum: 17 }
    plot:
      name: plot
      in: query
      description: "For SVG: species against time, or against each other."
      schema: &plot { type: string, enum: [time, phase], default: time }
    yscale:
      name: yscale
      in: query
      description: "For SVG: the vertical axis."
      schema: &yscale { type: string, enum: [linear, log], default: linear }
    width:
      name: width
      in: query
      description: "For SVG: the width in pixels."
      schema: &width { type: integer, minimum: 200, maximum: 4000 }
    height:
      name: height
      in: query
      description: "For SVG: the height in pixels."
      schema: &height { type: integer, minimum: 200, maximum: 4000 }
    xmin:
      name: xmin
      in: query
      description: "Least value of the first variable, in the window or in the search for equilibria."
      schema: &xmin { type: number }
    xmax:
      name: xmax
      in: query
      description: "Greatest value of the first variable, in the window or in the search for equilibria."
      schema: &xmax { type: number }
    ymin:
      name: ymin
      in: query
      description: "Least value of the second variable, in the window or in the search for equilibria."
      schema: &ymin { type: number }
    ymax:
      name: ymax
      in: query
      description: "Greatest value of the second variable, in the window or in the search for equilibria."
      schema: &ymax { type: number }
    grid:
      name: grid
      in: query
      description: "Arrows along each side of the direction field."
      schema: &grid { type: integer, minimum: 1, maximum: 200, default: 20 }
    orbits:
      name: orbits
      in: query
      description: "Up to 64 more starts to draw orbits from. In a query, `;` separates them."
      schema: { type: string, examples: ["3000,1000;4000,1500"] }
    analysisFormat:
      name: format
      in: query
      description: "The reply's format. This route has only one."
      schema: &analysisFormat { type: string, enum: [json] }
    planeFormat:
      name: format
      in: query
      description: "The reply's format. Without it, `Accept` decides."
      schema: &planeFormat { type: string, enum: [json, svg] }
    vary:
      name: vary
      in: query
      explode: false
      description: "One or two parameters or starts to vary. Required, as are `from` and `to`."
      schema: &vary { type: [string, array], items: { type: string }, maxItems: 2 }
    from:
      name: from
      in: query
      explode: false
      description: "The first value of each."
      schema: &from { type: [number, array], items: { type: number }, maxItems: 2 }
    to:
      name: to
      in: query
      explode: false
      description: "The last value of each."
      schema: &to { type: [number, array], items: { type: number }, maxItems: 2 }
    count:
      name: count
      in: query
      explode: false
      description: "How many values of each; 101 for one axis, 51 each for two."
      schema: &count { type: [integer, array], items: { type: integer }, maxItems: 2 }
    scale:
      name: scale
      in: query
      explode: false
      description: "How the values are spaced, for both axes or for each."
      schema: &scale { oneOf: [&spacing { type: string, enum: [linear, log] }, { type: array, items: *spacing, maxItems: 2 }], default: linear }
    stats:
      name: stats
      in: query
      explode: false
      description: "The statistics of each run. A heat map draws the first one listed, or `max` if this is left out."
      schema: &stats { type: array, items: { type: string, enum: [final, min, max, mean] }, default: [final, min, max, mean] }
    discard:
      name: discard
      in: query
      description: "Time at the start that statistics leave out."
      schema: &discard { type: number, minimum: 0, default: 0 }
    format:
      name: format
      in: query
      description: "The reply's format. Without it, `Accept` decides."
      schema: &format { type: string, enum: [json, csv, svg] }
    runs:
      name: runs
      in: query
      description: "How many random runs. Run k is the same however many there are."
      schema: &runs { type: integer, minimum: 1, maximum: 1000000, default: 100 }
    preyField:
      name: prey0
      in: query
      description: "Prey at the start: a number, or a formula of the coordinates."
      schema: &preyField { anyOf: [{ type: number, minimum: 0 }, { type: string }] }
    predatorField:
      name: predator0
      in: query
      description: "Predators at the start: a number, or a formula of the coordinates."
      schema: &predatorField { anyOf: [{ type: number, minimum: 0 }, { type: string }] }
    topField:
      name: top0
      in: query
      description: "Top predators at the start: a number, or a formula of the coordinates."
      schema: &topField { anyOf: [{ type: number, minimum: 0 }, { type: string }] }
    diffusion:
      name: diffusion
      in: query
      explode: false
      description: "Each species' diffusion coefficient, or one for all. By default 1."
      schema: &diffusion { type: [number, array], minimum: 0, items: { type: number, minimum: 0 } }
    left:
      name: xmin
      in: query
      description: "Where the region begins along x."
      schema: &left { type: number, default: 0 }
    right:
      name: xmax
      in: query
      description: "Where it ends along x."
      schema: &right { type: number, default: 200 }
    bottom:
      name: ymin
      in: query
      description: "Where it begins along y; by default 0. It needs `ymax`."
      schema: &bottom { type: number }
    upper:
      name: ymax
      in: query
      description: "Where it ends along y. With it the region is a rectangle, and without it a line."
      schema: &upper { type: number }
    boundary:
      name: boundary
      in: query
      description: "Walls that nothing crosses, or opposite ends joined."
      schema: &boundary { type: string, enum: [zero-flux, periodic], default: zero-flux }
    coordinates:
      name: coordinates
      in: query
      explode: false
      description: "Names for the coordinates in formulas, instead of x and y."
      schema: &coordinates { type: [string, array], items: { type: string }, maxItems: 2 }
    noise:
      name: noise
      in: query
      description: "Multiplies each start by 1 plus up to this much smooth random roughness."
      schema: &noise { type: number, minimum: 0, maximum: 1, default: 0 }
    points:
      name: points
      in: query
      explode: false
      description: "Evenly spaced points of the reply along each axis, with both ends: by default 201, or 101 by 101. Under `imex-euler` they are the grid."
      schema: &points { type: [integer, array], minimum: 2, items: { type: integer, minimum: 2 }, maxItems: 2 }
    frames:
      name: frames
      in: query
      description: "Equal parts of the interval, so one picture more: by default 20."
      schema: &frames { type: integer, minimum: 1 }
    laterT1:
      name: t1
      in: query
      description: "End of the run, after `t0`; by default `t0` plus the model's span."
      schema: &laterT1 { type: number }
    spatialMethod:
      name: method
      in: query
      description: "`auto` chooses its own grid and steps. `imex-euler` is Garvie's scheme."
      schema: &spatialMethod { type: string, enum: [auto, imex-euler], default: auto }
    spatialRtol:
      name: rtol
      in: query
      description: "Under `auto`, bounds the error in space and time, as a share of each species' largest value."
      schema: &spatialRtol { type: number, minimum: 1.0e-10, maximum: 0.1, default: 0.001 }
    spatialSteps:
      name: steps
      in: query
      description: "The steps of `imex-euler`."
      schema: &spatialSteps { type: integer, minimum: 1, default: 1000 }
    seed:
      name: seed
      in: query
      description: "The same seed gives the same bytes."
      schema: &seed { type: integer, minimum: 0, maximum: 9007199254740991, default: 1 }
    size:
      name: size
      in: query
      description: "Animals in one unit of population. Results are in the model's units."
      schema: &size { type: number, minimum: 1.0e-30, maximum: 1.0e+30, default: 1 }
    paths:
      name: paths
      in: query
      description: "How many runs are returned whole; at most `runs` are."
      schema: &paths { type: integer, minimum: 0, default: 3 }
    chanceMethod:
      name: method
      in: query
      description: "`exact` is Gillespie's. `auto` is too, until counts are so large that it leaps and warns `approximate`."
      schema: &chanceMethod { type: string, enum: [auto, exact], default: auto }
    chanceSteps:
      name: steps
      in: query
      description: "Equal parts of the interval, with a row at each end."
      schema: &chanceSteps { type: integer, minimum: 1, default: 200 }
    chanceScale:
      name: yscale
      in: query
      description: "For SVG: the vertical axes. By default a species that explodes gets a logarithmic one."
      schema: &chanceScale { type: string, enum: [linear, log] }
    show:
      name: show
      in: query
      explode: false
      description: "For SVG: the species to draw."
      schema: &show { type: array, items: { type: string }, maxItems: 6 }
    time:
      name: time
      in: query
      explode: false
      description: "The column of times, by header or by number from 1; or a list, with one for each observed species."
      schema: { type: [string, integer, array], items: { type: [string, integer] } }
    prey:
      name: prey
      in: query
      description: "The prey's column, by header or number, or its label in a long table; `none` if it was not observed. Any species is picked by its name in this way."
      schema: { type: [string, integer] }
    predator:
      name: predator
      in: query
      description: "The predators' column or label, or `none`."
      schema: { type: [string, integer] }
    top:
      name: top
      in: query
      description: "The top predators' column or label, or `none`."
      schema: { type: [string, integer] }
    label:
      name: label
      in: query
      description: "A long table's column that names the species."
      schema: { type: [string, integer], examples: ["species"] }
    value:
      name: value
      in: query
      description: "A long table's column of counts."
      schema: { type: [string, integer], examples: ["count"] }
    where:
      name: where
      in: query
      explode: false
      description: "Keeps the rows that match every `column:value` of the list."
      schema: { type: array, items: { type: string }, examples: [["site:north", "year:2020"]] }
    group:
      name: group
      in: query
      description: "The column that tells replicates apart. They share the parameters, and have a start each."
      schema: { type: [string, integer], examples: ["run"] }
    decimal:
      name: decimal
      in: query
      description: "The table's decimal mark."
      schema: { type: string, enum: [auto, point, comma], default: auto }
    loss:
      name: loss
      in: query
      description: "Fit logarithms, values, or square roots, which suit counts with zeros."
      schema: { type: string, enum: [log, linear, sqrt], default: log }
    fix:
      name: fix
      in: query
      explode: false
      description: "Parameters and starts to hold at their values."
      schema: { type: array, items: { type: string }, examples: [[K, h]] }
    bounds:
      name: bounds
      in: query
      explode: false
      description: "Limits on parameters and starts, as `name:lower:upper`. Either limit may be blank."
      schema: { type: array, items: { type: string }, examples: [["alpha:0:2", "K:10:"]] }
  requestBodies:
    Trajectory:
      content:
        application/json:
          schema: &trajectoryBody
            allOf:
              - &modelBody
                type: object
                additionalProperties: { description: A constant or a start of typed equations. }
                properties:
                  { model: *model, equations: *equations, alpha: *alpha, beta: *beta, gamma: *gamma,
                    delta: *delta, prey0: *prey0, predator0: *predator0, top0: *top0, r: *r, K: *K, a: *a,
                    h: *h, e: *e, m: *m, q: *q, c: *c, s: *s, "n": *n, a1: *a1, b1: *b1, a2: *a2, b2: *b2,
                    d1: *d1, d2: *d2, A: { $ref: "#/components/schemas/Matrix" }, x0: *x0, species: *species,
                    populations: *populations, outputs: *outputs }
              - type: object
                properties:
                  { t0: *t0, t1: *t1, steps: *steps, dt: *dt, times: *times, every: *every, output: *output,
                    method: *method, rtol: *rtol, atol: *atol, check: *check, extinction: *extinction,
                    stop: *stop, peaks: *peaks, invariant: *invariant, format: *trajectoryFormat,
                    digits: *digits, plot: *plot, yscale: *yscale, width: *width, height: *height }
          examples:
            cycle: { summary: The classic cycle, value: { alpha: 2, prey0: 5000, t1: 5, steps: 10, digits: 6 } }
            euler: { summary: Euler's method drifts, value: { method: euler, steps: 1000, format: svg } }
            typed:
              summary: Your own equations
              value: { equations: "N' = N*(1 - N/K)\nevery 2: N = N/2", K: 100, N0: 10, t1: 12, format: svg }
        application/x-www-form-urlencoded: { schema: *trajectoryBody }
        multipart/form-data: { schema: *trajectoryBody }
    Analysis:
      content:
        application/json:
          schema: &analysisBody
            allOf:
              - *modelBody
              - type: object
                properties:
                  { t0: *t0, t1: *t1, xmin: *xmin, xmax: *xmax, ymin: *ymin, ymax: *ymax, format: *analysisFormat }
          examples:
            cycle: { summary: A limit cycle, value: { model: rosenzweig-macarthur, K: 5 } }
            competition:
              summary: Two competitors
              value: { equations: "x' = x*(3 - x - 2*y)\ny' = y*(2 - x - y)", x0: 2, y0: 0.3 }
        application/x-www-form-urlencoded: { schema: *analysisBody }
        multipart/form-data: { schema: *analysisBody }
    PhasePlane:
      content:
        application/json:
          schema: &phasePlaneBody
            allOf:
              - *modelBody
              - type: object
                properties:
                  { t0: *t0, t1: *t1, xmin: *xmin, xmax: *xmax, ymin: *ymin, ymax: *ymax, grid: *grid,
                    orbits: { $ref: "#/components/schemas/Matrix" }, format: *planeFormat, digits: *digits,
                    width: *width, height: *height }
          examples:
            cycle: { summary: A limit cycle, value: { model: holling-tanner, format: svg } }
            orbits: { summary: More orbits, value: { orbits: [[5000, 700], [5000, 1400]], grid: 4, digits: 4 } }
        application/x-www-form-urlencoded: { schema: *phasePlaneBody }
        multipart/form-data: { schema: *phasePlaneBody }
    Sweep:
      content:
        application/json:
          schema: &sweepBody
            allOf:
              - *modelBody
              - type: object
                properties:
                  { vary: *vary, from: *from, to: *to, count: *count, scale: *scale, stats: *stats,
                    discard: *discard, peaks: *peaks, xmin: *xmin, xmax: *xmax, ymin: *ymin, ymax: *ymax,
                    t0: *t0, t1: *t1, steps: *steps, dt: *dt, method: *method,
                    rtol: *rtol, atol: *atol, check: *check, extinction: *extinction, stop: *stop,
                    format: *format, digits: *digits, show: *show, width: *width, height: *height }
          examples:
            enrichment:
              summary: The paradox of enrichment
              value: { model: rosenzweig-macarthur, vary: K, from: 0.5, to: 8, t1: 1000, discard: 600, format: svg }
            grid:
              summary: Two parameters
              value: { vary: [alpha, gamma], from: [1, 5], to: [3, 15], count: [3, 3], digits: 5, format: csv }
        application/x-www-form-urlencoded: { schema: *sweepBody }
        multipart/form-data: { schema: *sweepBody }
    Spatial:
      content:
        application/json:
          schema: &spatialBody
            allOf:
              - type: object
                additionalProperties: { description: "A constant of typed equations, or a start, which may be a formula." }
                properties:
                  { model: *model, equations: *equations, alpha: *alpha, beta: *beta, gamma: *gamma,
                    delta: *delta, r: *r, K: *K, a: *a, h: *h, e: *e, m: *m, q: *q, c: *c, s: *s, "n": *n,
                    a1: *a1, b1: *b1, a2: *a2, b2: *b2, d1: *d1, d2: *d2,
                    A: { $ref: "#/components/schemas/Matrix" }, x0: *x0, species: *species, populations: *populations,
                    outputs: *outputs }
              - type: object
                properties:
                  { prey0: *preyField, predator0: *predatorField, top0: *topField, diffusion: *diffusion,
                    xmin: *left, xmax: *right, ymin: *bottom, ymax: *upper, boundary: *boundary,
                    coordinates: *coordinates, noise: *noise, seed: *seed, points: *points, frames: *frames,
                    t0: *t0, t1: *laterT1, method: *spatialMethod, rtol: *spatialRtol, steps: *spatialSteps,
                    dt: *dt, check: *check, format: *format, digits: *digits, show: *show, width: *width,
                    height: *height }
          examples:
            invasion:
              summary: Predators invade
              value: { model: rosenzweig-macarthur, prey0: 5, predator0: exp(-(x-100)^2), format: svg }
            front:
              summary: Fisher's front
              value: { equations: "u' = u*(1 - u)", u0: exp(-x^2), t1: 60, frames: 2, points: 5, digits: 4 }
        application/x-www-form-urlencoded: { schema: *spatialBody }
        multipart/form-data: { schema: *spatialBody }
    Stochastic:
      content:
        application/json:
          schema: &stochasticBody
            allOf:
              - *modelBody
              - type: object
                properties:
                  { runs: *runs, seed: *seed, size: *size, paths: *paths, transfers: *transfers, method: *chanceMethod,
                    t0: *t0, t1: *laterT1, steps: *chanceSteps, dt: *dt, times: *times, format: *format, digits: *digits, show: *show,
                    yscale: *chanceScale, width: *width, height: *height }
          examples:
            risk:
              summary: Do the predators survive?
              value: { model: logistic, alpha: 2, beta: 0.1, gamma: 1, delta: 0.05, K: 60, prey0: 30, predator0: 8, format: svg }
            reactions:
              summary: Typed reactions
              value: { equations: "x -> 2 x : x\nx -> 0 : 1.1*x", x0: 10, t1: 20, steps: 4, paths: 1, digits: 3 }
        application/x-www-form-urlencoded: { schema: *stochasticBody }
        multipart/form-data: { schema: *stochasticBody }
    Reading:
      content:
        application/json:
          schema: &describeBody
            allOf:
              - *modelBody
              - type: object
                properties: { given-names: *givenNames }
          examples:
            pasted: { summary: Pasted from a book, value: { equations: "dN/dt = rN(1 - N/K)" } }
        application/x-www-form-urlencoded: { schema: *describeBody }
        multipart/form-data: { schema: *describeBody }
    Table:
      required: true
      content:
        text/csv:
          schema: { type: string }
          examples:
            plot:
              summary: Counts and their fit
              x-query: { prey: voles, predator: owls, format: svg }
              value: &counts |
                year,voles,owls
                0,40,8
                1,63,9
                2,89,17
                3,78,40
                4,37,51
                5,20,35
                6,18,20
                8,33,9
                10,79,12
                12,52,51
            columns: { summary: Columns left to be guessed, x-query: { digits: 4 }, value: *counts }
        multipart/form-data:
          schema: { type: object, required: [table], properties: { table: { type: string, contentMediaType: text/csv } } }
        application/json: { schema: { $ref: '#/components/schemas/Table' } }
  headers:
    Status: { description: How the run ended., schema: { type: string } }
    Disposition: { description: "For formats other than JSON: `inline`, with a file name.", schema: { type: string } }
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
        Content-Disposition: { $ref: "#/components/headers/Disposition" }
      content:
        application/json: { schema: { type: object, $ref: "#/components/schemas/Trajectory" } }
        text/csv: { schema: { type: string, $ref: "#/components/schemas/Trajectory" } }
        text/plain: { schema: { type: string, $ref: "#/components/schemas/Trajectory" } }
        image/svg+xml: { schema: { type: string, $ref: "#/components/schemas/Trajectory" } }
    Analysis:
      description: Equilibria and long-run behaviour
      headers:
        Predprey-Status: { $ref: "#/components/headers/Status" }
        Predprey-Warnings: { $ref: "#/components/headers/Warnings" }
      content:
        application/json: { schema: { $ref: "#/components/schemas/Analysis" } }
    Reading:
      description: What the model contains, and how it was read
      headers:
        Predprey-Status: { $ref: "#/components/headers/Status" }
        Predprey-Warnings: { $ref: "#/components/headers/Warnings" }
      content:
        application/json: { schema: { $ref: "#/components/schemas/Reading" } }
    PhasePlane:
      description: The phase plane
      headers:
        Predprey-Status: { $ref: "#/components/headers/Status" }
        Predprey-Warnings: { $ref: "#/components/headers/Warnings" }
        Content-Disposition: { $ref: "#/components/headers/Disposition" }
      content:
        application/json: { schema: { type: object, $ref: "#/components/schemas/PhasePlane" } }
        image/svg+xml: { schema: { type: string, $ref: "#/components/schemas/PhasePlane" } }
    Sweep:
      description: Statistics of many runs
      headers:
        Predprey-Status: { $ref: "#/components/headers/Status" }
        Predprey-Warnings: { $ref: "#/components/headers/Warnings" }
        Content-Disposition: { $ref: "#/components/headers/Disposition" }
      content:
        application/json: { schema: { type: object, $ref: "#/components/schemas/Sweep" } }
        text/csv: { schema: { type: string, $ref: "#/components/schemas/Sweep" } }
        image/svg+xml: { schema: { type: string, $ref: "#/components/schemas/Sweep" } }
    Spatial:
      description: Populations in space
      headers:
        Predprey-Status: { $ref: "#/components/headers/Status" }
        Predprey-Warnings: { $ref: "#/components/headers/Warnings" }
        Content-Disposition: { $ref: "#/components/headers/Disposition" }
      content:
        application/json: { schema: { type: object, $ref: "#/components/schemas/Spatial" } }
        text/csv: { schema: { type: string, $ref: "#/components/schemas/Spatial" } }
        image/svg+xml: { schema: { type: string, $ref: "#/components/schemas/Spatial" } }
    Stochastic:
      description: Chance and extinction
      headers:
        Predprey-Status: { $ref: "#/components/headers/Status" }
        Predprey-Warnings: { $ref: "#/components/headers/Warnings" }
        Content-Disposition: { $ref: "#/components/headers/Disposition" }
      content:
        application/json: { schema: { type: object, $ref: "#/components/schemas/Stochastic" } }
        text/csv: { schema: { type: string, $ref: "#/components/schemas/Stochastic" } }
        image/svg+xml: { schema: { type: string, $ref: "#/components/schemas/Stochastic" } }
    Fit:
      description: The parameters that best fit a table
      headers:
        Predprey-Status: { $ref: "#/components/headers/Status" }
        Predprey-Warnings: { $ref: "#/components/headers/Warnings" }
        Content-Disposition: { $ref: "#/components/headers/Disposition" }
      content:
        application/json: { schema: { type: object, $ref: "#/components/schemas/Fit" } }
        text/csv: { schema: { type: string, $ref: "#/components/schemas/Fit" } }
        image/svg+xml: { schema: { type: string, $ref: "#/components/schemas/Fit" } }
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
        application/json: { schema: { type: object, $ref: "#/components/schemas/Index" } }
        text/html: { schema: { type: string, $ref: "#/components/schemas/Index" } }
    Asset:
      description: A script, a style sheet or an icon
      content:
        text/javascript: { schema: { type: string } }
        text/css: { schema: { type: string } }
        image/svg+xml: { schema: { type: string } }
    Description:
      description: This description
      content:
        application/yaml: { schema: { type: string } }
    JsonDescription:
      description: This description
      content:
        application/json: { schema: { type: object, additionalProperties: true } }
    Docs:
      description: A page for a browser
      content:
        text/html: { schema: { type: string } }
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
    Finite: { type: array, items: { type: number } }
    Matrix: { type: array, items: { $ref: "#/components/schemas/Finite" } }
    State: { type: object, additionalProperties: { type: [number, "null"] } }
    Columns: { type: object, additionalProperties: { $ref: "#/components/schemas/Numbers" } }
    Parameters:
      type: object
      description: The values used, by name. `model=generalized` has the list `r` and the matrix `A`.
      additionalProperties:
        anyOf: [{ type: [number, "null"] }, { type: array, items: { anyOf: [{ type: [number, "null"] }, { $ref: "#/components/schemas/Numbers" }] } }]
    Warning:
      type: object
      required: [code, message]
      properties:
        code: { type: string, enum: [inaccurate, unchecked, diverged, undefined, no_convergence, step_too_small, chattering, uncertain_event, read_as_product, negative_population, ignored_parameter, time_dependent, not_isolated, weak_focus, orbit_cut_short, approximate, rounded_start, held_at_zero, work_limit, columns_guessed, data_left_out, dates_converted, undetermined_parameter, not_converged, poor_fit, unobserved_species, at_bound, patterned_residuals, simpler_model, local_optimum, pooled_rows, read_as_constant, rate_without_reactant, undefined_output, not_fitted], description: "The list is open: a later release may add codes, so show the message of one that you do not know." }
        message: { type: string, description: "A sentence for people." }
        "t": { type: number, description: "When it first applies." }
    Fault:
      type: object
      required: [parameter, detail]
      properties:
        parameter: { type: string, description: "Its name, or `body`." }
        detail: { type: string, description: "What is wrong, and what to send instead." }
        line: { type: integer, description: "The place in typed equations, from 1." }
        column: { type: integer }
        missing: { type: string, description: "The parameter that would supply a value or a start which typed equations lack." }
    Problem:
      type: object
      description: >-
        Every error is `application/problem+json` (RFC 9457). 400 is bad input; 404, 405 and 415 are no such route,
        method or body type; 408 is a request that came too slowly; 413 and 414 are too large a body or URL; 422 is
        past a limit, or impossible to compute; 503 is full for now, with `Retry-After`.
      required: [type, title, status, detail]
      properties:
        type: { type: string, description: "Always `about:blank`." }
        title: { type: string, description: "The status in words." }
        status: { type: integer, description: "The HTTP status." }
        detail: { type: string, description: "What is wrong, and what to send instead." }
        "t": { type: number, description: "The time that the run had reached." }
        errors: { type: array, items: { $ref: "#/components/schemas/Fault" }, description: "The first 40 faults." }
        available_columns: { type: array, items: { type: string }, description: "The columns of a fit's table, if it could be read." }
        available_labels: { type: array, items: { type: string }, description: "The labels of a long table." }
      examples:
        - type: "about:blank"
          title: "Bad Request"
          status: 400
          detail: "steps is 1.5. Send a whole number of at least 1."
    Stats:
      type: object
      required: [steps, rejected, evaluations]
      properties:
        steps: { type: integer, description: "Steps taken." }
        rejected: { type: integer, description: "Steps that were tried again, shorter." }
        evaluations: { type: integer, description: "Evaluations of the rates." }
    Event:
      type: object
      required: [kind, species, "t", state]
      properties:
        kind: { type: string, enum: [extinction, stop, maximum, minimum, jump] }
        species: { type: string }
        "t": { type: number }
        state: { $ref: "#/components/schemas/State", description: "Every species then; after a jump." }
    Trajectory:
      required: [model, parameters, initial, warnings, method, interval, error_estimate, status, stats, "t", series]
      properties:
        model: { type: string, description: "The model's name; `custom` for typed equations." }
        parameters: { $ref: "#/components/schemas/Parameters" }
        initial: { $ref: "#/components/schemas/State", description: "The start, by species." }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" }, description: "Reasons to doubt the reply. Empty if there are none." }
        method: { type: string, description: "The integrator." }
        interval: { $ref: "#/components/schemas/Finite", description: "`t0` and `t1`." }
        error_estimate: { type: [number, "null"], description: "The largest relative error of the rows and events, measured against a second run. Null if it was not measured." }
        status: { type: string, enum: [ok, stopped, diverged, failed], description: "How the run ended. One that ends early has its rows up to the last good one." }
        stats: { $ref: "#/components/schemas/Stats", description: "The work of the run that made the rows." }
        "t": { $ref: "#/components/schemas/Finite", description: "The rows' times." }
        series: { type: object, additionalProperties: { $ref: "#/components/schemas/Finite" }, description: "By species, a value for each time." }
        outputs: { $ref: "#/components/schemas/Columns", description: "With `outputs`: by formula, a value for each time. Null where it is undefined." }
        events: { type: array, items: { $ref: "#/components/schemas/Event" }, description: "Peaks, stops, extinctions and jumps, located inside their steps." }
        invariant: { $ref: "#/components/schemas/Numbers", description: "With `invariant=true`, a value for each time." }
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
      required: [state, eigenvalues, kind, stable]
      properties:
        state: { $ref: "#/components/schemas/State" }
        eigenvalues: { type: array, items: { $ref: "#/components/schemas/Numbers" }, description: "Each as `[real, imaginary]`." }
        multipliers: { type: array, items: { $ref: "#/components/schemas/Numbers" }, description: "For a map: its Jacobian's eigenvalues, largest first. `eigenvalues` has the same." }
        stable: { type: [boolean, "null"], description: "Null where the linearisation does not decide." }
        kind: { type: string, enum: [stable-node, unstable-node, stable-focus, unstable-focus, saddle, center, degenerate], description: "That of the linearisation." }
      examples:
        - state: { prey: 0, predator: 0 }
          eigenvalues: [[2, 0], [-10, 0]]
          kind: saddle
          stable: false
    Behavior:
      type: object
      required: [kind]
      properties:
        kind: { type: string, enum: [equilibrium, cycle, unbounded, undetermined] }
        state: { $ref: "#/components/schemas/State", description: "Of an equilibrium." }
        species: { type: string, description: "Of an unbounded run: the one that went furthest." }
        direction: { type: string, enum: [up, down, both], description: "Which way it went; `both` is a widening swing." }
        period: { type: number, description: "Of a cycle, as are `min`, `max` and `mean`." }
        min: { $ref: "#/components/schemas/State" }
        max: { $ref: "#/components/schemas/State" }
        mean: { $ref: "#/components/schemas/State" }
    Region:
      type: object
      description: An open side is null.
      required: [min, max]
      properties: { min: { $ref: "#/components/schemas/State" }, max: { $ref: "#/components/schemas/State" } }
    Statement:
      type: object
      required: [kind, name, source, syntax]
      properties:
        kind: { type: string, description: "`rate`, `map`, `start`, `definition`, `function`, `jump` or `reaction`. A later release may add kinds." }
        name: { type: [string, "null"], description: "What it defines." }
        arguments: { type: array, items: { type: string }, description: "Of a function." }
        source: { type: string, description: "As it was typed." }
        syntax: { type: [array, "null"], items: {}, description: "The right-hand side as a tree, or the whole of a jump or a reaction: a kind, and then words and trees. Null if it is over 200 levels deep." }
    Reading:
      type: object
      required: [model, kind, warnings, species, parameters, formulas, unused_formulas, time, equations, jacobian, statements]
      properties:
        model: { type: string, description: "The model's name; `custom` for typed equations." }
        kind: { type: string, description: "`flow` for differential equations, or `map`. A later release may add kinds." }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" }, description: "Where the text may not mean what was intended." }
        species:
          type: array
          description: The variables, in the order of replies.
          items:
            type: object
            required: [name, parameter, default, population, derived, description]
            properties:
              name: { type: string }
              parameter: { type: string, description: "The name of its start in a request." }
              default: { type: [number, "null"], description: "Its start, from the request or the text. Null if there is none." }
              population: { type: boolean, description: "Whether it cannot go negative. Missing values are taken to be 1." }
              derived: { type: boolean, description: "Whether its start is a formula of constants." }
              description: { type: [string, "null"], description: "The comment after its start." }
        parameters:
          type: array
          description: The constants.
          items:
            type: object
            required: [name, default, description]
            properties:
              name: { type: string }
              default: { type: [number, "null"], description: "Its value, from the request or the text. Null if there is none." }
              description: { type: [string, "null"], description: "The comment after its definition." }
        formulas: { type: array, items: { type: string }, description: "The names that `outputs` can take." }
        unused_formulas: { type: array, items: { type: string }, description: "Those that nothing in the text uses. Other routes need them named in `outputs`." }
        time: { type: string, description: "The name of time." }
        equations: { type: string, description: "The text as it was read, with every product spelled out." }
        jacobian: { type: array, items: { type: array, items: { type: string } }, description: "A row for each rate, with its derivative by each species. One of over 2,000 characters ends in `...`." }
        statements: { type: array, items: { $ref: "#/components/schemas/Statement" }, description: "For typesetting. Empty for `model=generalized`." }
    Analysis:
      type: object
      required: [model, parameters, initial, warnings, equilibria, complete, negative_equilibria, negative_complete, region, behavior]
      properties:
        model: { type: string, description: "The model's name; `custom` for typed equations." }
        parameters: { $ref: "#/components/schemas/Parameters" }
        initial: { $ref: "#/components/schemas/State", description: "The start, by species." }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" }, description: "Reasons to doubt the reply. Empty if there are none." }
        equilibria: { type: array, items: { $ref: "#/components/schemas/Equilibrium" }, description: "The states at which nothing changes." }
        complete: { type: boolean, description: "Whether every equilibrium of the region is proven to be listed." }
        negative_equilibria: { type: array, items: { $ref: "#/components/schemas/Equilibrium" }, description: "Those that the default region leaves out because a value is below 0." }
        negative_complete: { type: boolean, description: "Whether every one of those is proven to be listed." }
        region: { $ref: "#/components/schemas/Region", description: "Where equilibria were sought." }
        behavior: { $ref: "#/components/schemas/Behavior", description: "Where the start ends up." }
    PhasePlane:
      required: [model, parameters, initial, warnings, equilibria, complete, window, field, nullclines, separatrices, orbits]
      properties:
        model: { type: string, description: "The model's name; `custom` for typed equations." }
        parameters: { $ref: "#/components/schemas/Parameters" }
        initial: { $ref: "#/components/schemas/State", description: "The start, by species." }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" }, description: "Reasons to doubt the reply. Empty if there are none." }
        equilibria: { type: array, items: { $ref: "#/components/schemas/Equilibrium" }, description: "The states at which nothing changes." }
        complete: { type: boolean, description: "Whether every non-negative equilibrium of the region is proven to be listed." }
        window: { type: object, additionalProperties: { type: number }, description: "`xmin`, `xmax`, `ymin` and `ymax`." }
        field: { $ref: "#/components/schemas/Columns", description: "The arrows: their places `x` and `y`, and the rates `dx` and `dy` there." }
        nullclines: { type: object, additionalProperties: { type: array, items: { $ref: "#/components/schemas/Polyline" } }, description: "By species, the curves on which its rate is 0." }
        graph: { type: array, items: { $ref: "#/components/schemas/Polyline" }, description: "For a map of one variable: the next value over the present one. The orbits are then cobwebs." }
        separatrices: { type: array, items: { $ref: "#/components/schemas/Polyline" }, description: "The orbits that enter and leave each saddle." }
        orbits: { type: array, items: { $ref: "#/components/schemas/Polyline" }, description: "From the model's start, and from those that were sent. Their error is not measured." }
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
        kind: { type: string, enum: [hopf, transcritical, fold, period-doubling, neimark-sacker], description: "The last two occur only in maps." }
        value: { type: number, description: "Of the varied parameter." }
        state: { $ref: "#/components/schemas/State" }
        criticality: { type: string, enum: [supercritical, subcritical], description: "Of a Hopf point, where terms up to third order decide it." }
    Branch:
      type: object
      required: [value, state, stable]
      properties:
        value: { $ref: "#/components/schemas/Finite", description: "Of the varied parameter. It turns back at a fold." }
        state: { $ref: "#/components/schemas/Columns" }
        stable: { type: array, items: { type: boolean } }
    Sweep:
      required: [model, parameters, initial, warnings, method, interval, error_estimate, axes, status, region]
      properties:
        model: { type: string, description: "The model's name; `custom` for typed equations." }
        parameters: { $ref: "#/components/schemas/Parameters" }
        initial: { $ref: "#/components/schemas/State", description: "The start, by species." }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" }, description: "Reasons to doubt the reply. Empty if there are none." }
        method: { type: string, description: "The integrator." }
        interval: { $ref: "#/components/schemas/Finite", description: "`t0` and `t1`." }
        error_estimate: { type: [number, "null"], description: "The largest over the runs." }
        axes: { $ref: "#/components/schemas/Columns", description: "By varied name, its value in each run. The last name changes fastest." }
        status: { type: array, items: { type: string, enum: [ok, stopped, diverged, failed, inaccurate] }, description: "How each run ended. One that diverged or failed has null for its statistics." }
        final: { $ref: "#/components/schemas/Columns", description: "By species, each run's last value." }
        min: { $ref: "#/components/schemas/Columns", description: "By species, each run's least value." }
        max: { $ref: "#/components/schemas/Columns", description: "By species, each run's greatest value." }
        mean: { $ref: "#/components/schemas/Columns", description: "By species, each run's mean over time." }
        peaks: { type: object, additionalProperties: { type: array, items: { $ref: "#/components/schemas/Numbers" } }, description: "With `peaks=true`: by species, each run's local maxima." }
        troughs: { type: object, additionalProperties: { type: array, items: { $ref: "#/components/schemas/Numbers" } }, description: "The same for minima." }
        branches: { type: array, items: { $ref: "#/components/schemas/Branch" }, description: "With `peaks=true`: curves of equilibria." }
        complete: { type: boolean, description: "Whether the search for equilibria was complete, and every branch was followed to its ends." }
        region: { $ref: "#/components/schemas/Region", description: "Where the branches of equilibria lie." }
        bifurcations: { type: array, items: { $ref: "#/components/schemas/Bifurcation" }, description: "With `peaks=true`: where equilibria change their stability." }
    Reaction:
      type: object
      required: [change, rate]
      properties:
        change: { type: object, description: In animals., additionalProperties: { type: integer } }
        rate: { type: string, description: "In the model's units; times `size`, it is events a unit of time." }
    Spatial:
      required: [model, parameters, initial, warnings, method, interval, diffusion, boundary, status, error_estimate, stats, "t", x, mean, fields]
      properties:
        model: { type: string, description: "The model's name; `custom` for typed equations." }
        parameters: { $ref: "#/components/schemas/Parameters" }
        initial: { type: object, additionalProperties: { type: [number, string, "null"] }, description: "The start by species: a number, the request's formula, or null for a formula in the equations." }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" }, description: "Reasons to doubt the reply. Empty if there are none." }
        method: { type: string, enum: [auto, imex-euler], description: "The integrator." }
        interval: { $ref: "#/components/schemas/Finite", description: "`t0` and `t1`." }
        diffusion: { $ref: "#/components/schemas/State", description: "The coefficients, by species." }
        boundary: { type: string, enum: [zero-flux, periodic], description: "What happens at the region's ends." }
        status: { type: string, enum: [ok, diverged, failed], description: "How the run ended. One that ends early has its frames up to the last good one." }
        error_estimate: { type: [number, "null"], description: "The largest error of the fields and means, as a share of the species' largest value, measured against a run on another grid. Null if it was not measured." }
        stats:
          type: object
          description: The run that made the frames.
          required: [grid, steps]
          properties:
            grid: { type: array, items: { type: integer }, description: "Its points along each axis." }
            steps: { type: integer, description: "Steps taken." }
        "t": { $ref: "#/components/schemas/Finite", description: "The frames' times." }
        x: { $ref: "#/components/schemas/Finite", description: "The points along x." }
        "y": { $ref: "#/components/schemas/Finite", description: "The points along y, in two dimensions." }
        mean: { type: object, additionalProperties: { $ref: "#/components/schemas/Finite" }, description: "By species, its mean over the region in each frame." }
        fields: { type: object, additionalProperties: { $ref: "#/components/schemas/Finite" }, description: "By species, a flat list: by frame, then y, with x fastest." }
    Stochastic:
      required: [model, parameters, initial, warnings, method, interval, runs, seed, size, status, stats, reactions, "t", mean, sd, extinct, quantiles, standard_errors, paths]
      properties:
        model: { type: string, description: "The model's name; `custom` for typed equations." }
        parameters: { $ref: "#/components/schemas/Parameters" }
        initial: { $ref: "#/components/schemas/State", description: "The start by species, rounded to whole animals." }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" }, description: "Reasons to doubt the reply. Empty if there are none." }
        method: { type: string, description: "`auto` or `exact`." }
        interval: { $ref: "#/components/schemas/Finite", description: "`t0` and `t1`." }
        runs: { type: integer, description: "How many runs the statistics cover: all of them." }
        seed: { type: integer, description: "The seed used." }
        size: { type: number, description: "Animals in one unit of population." }
        status: { type: string, enum: [ok, diverged], description: "`diverged` if a count passed 1e150 in any run." }
        stats: { type: object, required: [events, leaps], properties: { events: { type: number }, leaps: { type: integer } }, description: "The events of all runs, and the leaps that made many at once." }
        reactions: { type: array, items: { $ref: "#/components/schemas/Reaction" }, description: "The events that were simulated." }
        "t": { $ref: "#/components/schemas/Finite", description: "The times of the rows." }
        mean: { $ref: "#/components/schemas/Columns", description: "By species, the mean over the runs." }
        sd: { $ref: "#/components/schemas/Columns", description: "By species, the standard deviation over the runs." }
        extinct: { $ref: "#/components/schemas/Columns", description: "By species, the share of runs at 0." }
        quantiles:
          description: By level and species.
          type: object
          required: ["0.05", "0.25", "0.5", "0.75", "0.95"]
          properties:
            "0.05": { $ref: "#/components/schemas/Columns" }
            "0.25": { $ref: "#/components/schemas/Columns" }
            "0.5": { $ref: "#/components/schemas/Columns" }
            "0.75": { $ref: "#/components/schemas/Columns" }
            "0.95": { $ref: "#/components/schemas/Columns" }
        standard_errors:
          description: Of `mean` and of `extinct`. They are not 0 merely because all runs agree.
          type: object
          required: [mean, extinct]
          properties:
            mean: { $ref: "#/components/schemas/Columns" }
            extinct: { $ref: "#/components/schemas/Columns" }
        paths: { type: array, items: { $ref: "#/components/schemas/Columns" }, description: "The first few runs, each by species." }
    Table:
      type: object
      required: ["t", series]
      properties:
        "t": { type: array, description: "Times, as numbers or ISO dates.", items: { type: [number, string, "null"] } }
        series: { description: "Counts by column; null is missing.", $ref: "#/components/schemas/Columns" }
    Rows:
      type: object
      required: ["t", series]
      properties:
        "t": { $ref: "#/components/schemas/Finite" }
        series: { $ref: "#/components/schemas/Columns" }
    Fit:
      required: [model, parameters, initial, warnings, standard_errors, rss, aic, r_squared, columns, available_columns, rows_used, trajectory, "t", series, data]
      properties:
        model: { type: string, description: "The model's name; `custom` for typed equations." }
        parameters: { $ref: "#/components/schemas/Parameters" }
        initial: { $ref: "#/components/schemas/State", description: "The fitted start, by species." }
        warnings: { type: array, items: { $ref: "#/components/schemas/Warning" }, description: "Reasons to doubt the reply. Empty if there are none." }
        standard_errors: { $ref: "#/components/schemas/State", description: "Of each fitted parameter and start." }
        rss: { type: number, description: "The sum of squared residuals, under the loss." }
        aic: { type: [number, "null"], description: "n ln(rss / n) + 2p, for n residuals and p fitted values." }
        r_squared: { type: [number, "null"], description: "The share of the variance that is explained." }
        columns: { type: object, additionalProperties: { type: string }, description: "The column, or label, that was read for the time and for each species." }
        time_columns: { type: object, description: "Where species have their own times, each one's column by number.", additionalProperties: { type: integer } }
        long_table: { type: object, required: [label, value], properties: { label: { type: string }, value: { type: string } }, description: "A long table's columns of species and of counts." }
        groups: { type: array, items: { $ref: "#/components/schemas/FitGroup" }, description: "With `group`: each replicate's start, curve and data." }
        available_columns: { type: array, items: { type: string }, description: "The table's headers." }
        available_labels: { type: array, items: { type: string }, description: "The labels of a long table." }
        rows_used: { type: integer, description: "How many rows were fitted." }
        trajectory: { type: string, description: "A URL that reproduces the fitted curve." }
        "t": { $ref: "#/components/schemas/Finite", description: "The fitted curve's times." }
        series: { $ref: "#/components/schemas/Columns", description: "The fitted curve, by species." }
        data: { $ref: "#/components/schemas/Rows", description: "The observations, as they were read." }
    FitGroup:
      type: object
      required: [name, initial, standard_errors, trajectory, "t", series, data]
      properties:
        name: { type: string }
        initial: { $ref: "#/components/schemas/State" }
        standard_errors: { $ref: "#/components/schemas/State" }
        trajectory: { type: string }
        "t": { $ref: "#/components/schemas/Finite" }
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
        range: { $ref: "#/components/schemas/Finite", description: "Ends that suit a slider. They are not limits." }
        parameter: { type: string, description: "A species' start, as a request names it." }
    Model:
      type: object
      required: [name, title, description, equations, span, species, parameters]
      properties:
        name: { type: string }
        title: { type: string }
        description: { type: string }
        equations: { type: string, description: "As they could be typed." }
        span: { type: number, description: "The default of `t1` less `t0`." }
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
        only_for: { type: string, description: "The one model that it solves." }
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
