/** Who is measured, on what, and under which conditions. */
import * as fb from "fitbook";
import { FUNCTIONS } from "./functions.js";
import { CHAIN_PROBLEMS, REFERENCE } from "./problems.js";

export interface Contender {
  part: "samplers" | "optimisers";
  /** What it runs on unless others are named. */
  problems: readonly string[];
  /** Whether it runs only when named. */
  onRequest?: boolean;
  /** Ours only: makes the search, given the problem's peak. */
  make?: (centre: number[]) => unknown;
  /** Ours only: the peers that `--peers` runs beside it. */
  peers?: readonly string[];
  /** Conditions that both sides get. `rightBelow` is the cost under which an optimiser has found the minimum. */
  settings?: Record<string, unknown>;
}

const BALL = { walkers: 50, radius: 1e-4 };
const [EMCEE, ZEUS] = [
  { ...BALL, steps: 2000 },
  { ...BALL, steps: 400 },
];
const CMA = { spread: 0.5, target: 1e-8, rightBelow: 1e-8 };
const LBFGS = { rightBelow: 1e-6 };
const SWARM = {
  swarm: { particles: 100, iterations: 1000, w: 0.7298, c1: 1.49618, c2: 1.49618 },
  ring: { k: 5, p: 2 },
  bounds: Array.from({ length: FUNCTIONS.sphere_30.dimensions }, () => [-5, 5]),
  // A flight of fixed length need not converge. This is a tenth of the cost at a typical starting point.
  rightBelow: 33,
};

const sampler = (make?: Contender["make"], ...peers: string[]): Contender => ({
  part: "samplers",
  problems: REFERENCE,
  make,
  peers,
});
const chain = (settings: typeof EMCEE): Contender => ({ part: "samplers", problems: CHAIN_PROBLEMS, settings });
const inBall = (search, { walkers, steps, radius }: typeof EMCEE, peer: string): Contender => ({
  ...sampler((centre) => search({ walkers, steps, start: fb.start.ball(centre, { radius }) }), peer),
  problems: CHAIN_PROBLEMS,
});
const cma: Contender = { part: "optimisers", problems: Object.keys(FUNCTIONS), settings: CMA };
const lbfgs: Contender = { part: "optimisers", problems: ["valley_10"], settings: LBFGS };
const swarm: Contender = { part: "optimisers", problems: ["sphere_30"], settings: SWARM };

export const SAMPLING_PEERS = ["dynesty", "dynesty-dynamic", "ultranest", "nautilus", "emcee", "zeus"];

export const CONTENDERS: Record<string, Contender> = {
  nested: sampler(() => fb.search.nested(), "dynesty"),
  dynamicNested: sampler(() => fb.search.dynamicNested(), "dynesty", "dynesty-dynamic"),
  reactiveNested: sampler(() => fb.search.reactiveNested(), "ultranest"),
  importanceNested: sampler(() => fb.search.importanceNested(), "nautilus"),
  ensemble: sampler(() => fb.search.ensemble(), "emcee"),
  ensembleSlice: sampler(() => fb.search.ensembleSlice(), "zeus"),
  "nested-500": {
    ...sampler(() => fb.search.nested({ livePoints: 500 })),
    problems: ["correlated_100"],
    onRequest: true,
  },
  fit: sampler(() => ({ fit: fb.fit }), ...SAMPLING_PEERS),
  "ensemble-ball": inBall(fb.search.ensemble, EMCEE, "emcee"),
  // A step of ours takes two calls and one of zeus's five, so this is at most as many calls.
  "ensembleSlice-ball": inBall(fb.search.ensembleSlice, { ...ZEUS, steps: 1000 }, "zeus"),
  dynesty: sampler(),
  "dynesty-dynamic": sampler(),
  ultranest: sampler(),
  nautilus: sampler(),
  emcee: chain(EMCEE),
  zeus: chain(ZEUS),

  // cma does not restart, so we make no second, confirming run.
  cmaes: {
    ...cma,
    make: () => fb.search.cmaes({ restarts: 0, spread: CMA.spread, target: CMA.target }),
    peers: ["cma"],
  },
  lbfgs: { ...lbfgs, make: () => fb.search.lbfgs(), peers: ["scipy"] },
  "swarm-global": { ...swarm, make: () => fb.search.swarm(SWARM.swarm), peers: ["pyswarms-global"] },
  "swarm-ring": {
    ...swarm,
    make: () => fb.search.swarm({ ...SWARM.swarm, ...SWARM.ring, topology: "ring" }),
    peers: ["pyswarms-ring"],
  },
  cma,
  scipy: lbfgs,
  "pyswarms-global": swarm,
  "pyswarms-ring": swarm,
};

export const isOurs = (name: string) => CONTENDERS[name].make !== undefined;
