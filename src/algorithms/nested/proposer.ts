import { copyRow } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import { type Batch, createBatch, type Space, type Steps } from "../algorithm.js";
import { chartOf } from "../chart.js";
import { type Bound, type BoundKind, buildBound, drawFromBound, wholeCube } from "./bound.js";
import { REBUILD_AFTER } from "./ellipsoid.js";
import { type LiveSet, outlineOf, rankOf } from "./live-set.js";
import { leap, takeRandomSteps, takeSlices, type Walk } from "./walkers.js";

/** How new live points are found; `auto` draws from the bound while that is cheaper than slices. */
export type StepKind = "auto" | "uniform" | "walk" | "slice";

export interface ProposerSettings {
  readonly livePoints: number;
  readonly bound: BoundKind;
  readonly step: StepKind;
  /** Steps per new point. When absent, they follow how quickly the walkers forget their start. */
  readonly steps?: number;
}

/** What the proposer has learnt about the region that the live points fill. */
export interface Tuning {
  bound: Bound;
  /** Where the bound cannot tell modes apart, ellipsoids that do, for walkers to leap between. */
  modes?: Bound;
  /** ln of the prior volume at which the bound was built. */
  builtAt: number;
  /** Calls spent on draws from this bound, less what slices would have cost for the same gain. */
  overspend: number;
  scale: number;
  steps: number;
  /** Recent correlation between the likelihood ranks at which walks start and end. */
  memory: number;
  /** Walks so far, and the sum of their products of standardised start and end ranks. */
  walks: number;
  rankProducts: number;
}

/** How the points that were found by walks came about. */
export interface WalkReport {
  readonly count: number;
  readonly steps: number;
  readonly fewestSteps: number;
  /** The correlation between the likelihood ranks at which walks started and ended. */
  readonly memory: number;
}

/** Finds points spread evenly above a likelihood level. */
export interface Proposer {
  init(): Tuning;
  /** For a new set of live points: forgets the region, and keeps what was learnt of the walks. */
  restart(tuning: Tuning): Tuning;
  /** Gives a batch of evaluated candidates, of which those above `level` are fair draws. Changes `tuning` last. */
  propose(tuning: Tuning, live: LiveSet, level: number, logVolume: number, random: Random): Steps<Batch>;
  report(tuning: Tuning): WalkReport;
}

/** Accepted shares at which each kind of step travels furthest per call. */
const BEST_ACCEPTANCE = { slice: 0.4, walk: 0.3 };
/** A try that needs no call still takes time, so it counts as this much of one. */
const COST_OF_A_TRY = 0.1;
/** A draw reaches every mode and owes nothing to another point, so it is worth this many calls however cheap a walk is. */
const WORTH_OF_A_DRAW = 40;
const LEAPS = 3;
const TOLERATED_MEMORY = 0.1;
const MOST_STEP_GROWTH = 8;

/** The fewest steps that leave a new point nearly independent of its start in an ellipsoid (Buchner 2023). */
function fewestSteps(step: StepKind, dimensions: number): number {
  return step === "walk" ? Math.max(25, 10 * dimensions) : Math.max(5, 2 * dimensions);
}

export function createProposer(space: Space, settings: ProposerSettings): Proposer {
  const { dimensions } = space;
  const kind = settings.step === "walk" ? "walk" : "slice";
  const fewest = fewestSteps(kind, dimensions);
  const draws = createBatch(Math.max(8, Math.ceil(settings.livePoints / 10)), dimensions);
  const walkerCount = Math.max(2, Math.ceil(settings.livePoints / 32));
  const [walkers, proposals] = [createBatch(walkerCount, dimensions), createBatch(walkerCount, dimensions)];
  const [origins, owners] = [new Int32Array(walkerCount), new Int32Array(walkerCount)];
  const chart = chartOf(space);
  const needsModes = settings.step !== "uniform" && (settings.bound === "none" || settings.bound === "single");
  const takeSteps = kind === "walk" ? takeRandomSteps : takeSlices;
  const callsPerWalk = (tuning: Tuning) => Math.max(tuning.steps / BEST_ACCEPTANCE.slice, WORTH_OF_A_DRAW);

  function* byDraws(tuning: Tuning, level: number, random: Random): Steps<Batch> {
    const tries = drawFromBound(tuning.bound, space, draws, random);
    yield draws;
    let gained = 0;
    for (let i = 0; i < draws.count; i++) if (draws.values[i] > level) gained++;
    tuning.overspend += draws.count + COST_OF_A_TRY * (tries - draws.count) - gained * callsPerWalk(tuning);
    return draws;
  }

  function* byWalks(tuning: Tuning, live: LiveSet, level: number, random: Random): Steps<Batch> {
    for (let i = 0; i < walkerCount; i++) {
      const slot = (origins[i] = live.order[random.integer(live.count)]);
      copyRow(live.points, slot, walkers.points, i, dimensions);
      walkers.values[i] = live.logLikelihoods[slot];
    }
    const guides = chart.fromCube(outlineOf(live));
    const walk: Walk = { space, chart, guides, level, walkers, origins, proposals, owners, random };
    const modes = tuning.modes ?? tuning.bound;
    if (modes.ellipsoids.length > 1) for (let i = 0; i < LEAPS; i++) yield* leap(walk, modes);
    walkers.points.set(chart.fromCube(walkers.points));
    const acceptance = yield* chart.evaluated(takeSteps(walk, tuning.steps, tuning.scale));
    walkers.points.set(chart.toCube(walkers.points));

    tuning.scale = Math.min(20, tuning.scale * Math.exp(2 * (acceptance - BEST_ACCEPTANCE[kind])));
    for (let i = 0; i < walkerCount; i++) {
      const product =
        12 * (rankOf(live, live.logLikelihoods[origins[i]]) - 0.5) * (rankOf(live, walkers.values[i]) - 0.5);
      tuning.memory += (product - tuning.memory) / 500;
      tuning.rankProducts += product;
    }
    tuning.walks += walkerCount;
    return walkers;
  }

  function withNewBound(tuning: Tuning, live: LiveSet, logVolume: number, random: Random): Tuning {
    const build = (kind: BoundKind) => buildBound(kind, space, live, logVolume, tuning.bound, random);
    const bound = build(settings.bound);
    const modes = needsModes ? build("multiple") : undefined;
    const growth = tuning.memory > TOLERATED_MEMORY ? 1.25 : 0.95;
    const steps =
      settings.steps ?? Math.min(Math.max(Math.round(tuning.steps * growth), fewest), MOST_STEP_GROWTH * fewest);
    return { ...tuning, bound, modes, steps, builtAt: logVolume, overspend: 0 };
  }

  const unbounded = {
    bound: wholeCube(dimensions),
    modes: undefined,
    builtAt: 0,
    overspend: 0,
    scale: 2 / Math.sqrt(dimensions),
  };
  return {
    init: () => ({ ...unbounded, steps: settings.steps ?? fewest, memory: 0, walks: 0, rankProducts: 0 }),
    restart: (tuning) => ({ ...tuning, ...unbounded }),

    *propose(current, live, level, logVolume, random) {
      const tuning =
        logVolume < current.builtAt - REBUILD_AFTER ? withNewBound(current, live, logVolume, random) : current;
      const drawsPay = settings.step === "auto" && tuning.overspend < 4 * callsPerWalk(tuning);
      const candidates = yield* settings.step === "uniform" || drawsPay
        ? byDraws(tuning, level, random)
        : byWalks(tuning, live, level, random);
      Object.assign(current, tuning);
      return candidates;
    },

    report: ({ walks, steps, rankProducts }) => ({
      count: walks,
      steps,
      fewestSteps: fewest,
      memory: rankProducts / (walks || 1),
    }),
  };
}
