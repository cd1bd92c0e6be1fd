// One file for the runner, so that all share one browser.
import "./basics.js";
import "./faults.js";
import "./equations.js";
import "./plots.js";
import "./fits.js";
import "./spatial.js";
import "./stochastic.js";
import "./teaching.js";
