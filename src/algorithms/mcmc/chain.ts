import { takeRows } from "../../math/matrix.js";
import type { Algorithm, Progress, Space } from "../algorithm.js";
import { chartOf } from "../chart.js";
import { gather, type Gathering, isGathered, newGathering, type Start } from "../start.js";
import { annealer, type Annealing } from "./annealing.js";
import {
  assess,
  type Assessment,
  FEWEST_ROWS,
  glanceAt,
  hopelessGap,
  likelyShortfall,
  shortfall,
} from "./assessment.js";
import type { Ensemble, Kernel } from "./ensemble.js";
import { changeBetween, type Shape, shapeOf } from "./shape.js";
import { emptyTrail, record, rowsFrom, type Trail } from "./trail.js";

export interface ChainSettings {
  readonly walkers: number;
  /** When absent, the chains run until they converge with `effectiveSamples`, or for `maxSteps`. */
  readonly steps?: number;
  readonly maxSteps: number;
  readonly effectiveSamples: number;
  /** When absent, the walkers are annealed from the prior. */
  readonly start?: Start;
}

interface Sampling<Tuning> {
  readonly ensemble: Ensemble;
  readonly tuning: Tuning;
  readonly trail: Trail;
  shape: Shape;
  /** Half-steps taken, and walkers moved in them. */
  turns: number;
  moved: number;
  /** The steps at which to adapt next, and to ask next whether the chains have converged. */
  nextTuning: number;
  nextCheck: number;
  expectedSteps?: number;
  /** Set when the run ends. */
  verdict?: Assessment;
}

export interface ChainState<Tuning> {
  readonly gathering: Gathering;
  annealing?: Annealing;
  sampling?: Sampling<Tuning>;
}

export interface ChainOutput {
  /** In the unit cube. */
  readonly trail: Trail;
  readonly assessment: Assessment;
  readonly acceptance: number;
}

const FIRST_TUNING = 10;
/** The factors by which the steps grow between tunings, and the change in the shape, in nats, that tells them apart. */
const TUNING_GROWTH = { settled: 3, changing: 1.4 };
const SETTLED_CHANGE = 0.3;
const FIRST_CHECK = 200;
/** The most points that the posterior's shape is estimated from. */
const SHAPE_POINTS = 20_000;

/** The population to anneal: large enough to find small modes, but never the main cost of a short run. */
function populationSize({ walkers, steps, start }: ChainSettings, dimensions: number): number {
  const wanted = Math.min(Math.max(300, 60 * dimensions), 2000, ((steps ?? Infinity) * walkers) / 100);
  return start ? walkers : Math.max(walkers, 2 * Math.ceil(wanted / 2));
}

/** Runs any ensemble kernel: finds a start, adapts, stores the trail, and decides when to stop. */
export function chainSampler<Tuning>(
  space: Space,
  settings: ChainSettings,
  kernel: Kernel<Tuning>,
): Algorithm<ChainState<Tuning>, ChainOutput> {
  const { dimensions } = space;
  const { walkers, steps, maxSteps, effectiveSamples, start } = settings;
  const population = populationSize(settings, dimensions);
  const chart = chartOf(space);
  const anneal = annealer(space, population);

  /** The population is in random order, so its first members are a fair sample. */
  const beginSampling = ({ points, logLikelihoods }: Ensemble): Sampling<Tuning> => ({
    ensemble: { points: points.slice(0, walkers * dimensions), logLikelihoods: logLikelihoods.slice(0, walkers) },
    tuning: kernel.init(),
    trail: emptyTrail(walkers, dimensions),
    shape: shapeOf(space, points, kernel.usesDensity),
    turns: 0,
    moved: 0,
    nextTuning: FIRST_TUNING,
    nextCheck: steps ?? Math.min(FIRST_CHECK, maxSteps),
  });

  function afterStep(sampling: Sampling<Tuning>, step: number): void {
    const { trail } = sampling;
    record(trail, sampling.ensemble, step);
    if (step === sampling.nextTuning) {
      const earlier = sampling.shape;
      sampling.shape = shapeOf(space, typicalPoints(trail), kernel.usesDensity);
      const hasSettled = changeBetween(earlier, sampling.shape) < SETTLED_CHANGE;
      kernel.retune(sampling.tuning);
      sampling.nextTuning = Math.ceil(step * (hasSettled ? TUNING_GROWTH.settled : TUNING_GROWTH.changing));
    }
    if (step < sampling.nextCheck) return;
    const glance = glanceAt(trail, sampling.shape.seams);
    const isLast = steps !== undefined || step >= maxSteps;
    let factor = likelyShortfall(glance, trail, effectiveSamples);
    if (isLast || factor < 1) {
      const assessment = assess(trail, glance);
      factor = shortfall(assessment, trail, effectiveSamples);
      if (isLast || (factor < 1 && assessment.stuckWalkers === 0)) {
        sampling.verdict = assessment;
        return;
      }
    }
    sampling.expectedSteps = Math.min(maxSteps, Math.ceil(step * Math.max(1.15 * factor, 1.25)));
    sampling.nextCheck = Math.min(sampling.expectedSteps, 3 * step);
  }

  return {
    init: () => ({ gathering: newGathering(population, dimensions) }),

    *step(state, random) {
      const { gathering, annealing, sampling } = state;
      if (sampling) {
        const { ensemble, shape, tuning, turns } = sampling;
        const moved = yield* chart.evaluated(
          kernel.move({ ensemble, half: turns % 2 ? 1 : 0, shape, beta: 1, random }, tuning),
        );
        sampling.moved += moved;
        if (++sampling.turns % 2 === 0) afterStep(sampling, sampling.turns / 2);
      } else if (annealing) {
        yield* chart.evaluated(anneal.step(annealing, random));
        if (annealing.done) state.sampling = beginSampling(annealing.ensemble);
      } else {
        yield* gather(gathering, space, start, random);
        if (!isGathered(gathering)) return;
        const ensemble = {
          points: chart.fromCube(gathering.points).slice(),
          logLikelihoods: gathering.logLikelihoods.slice(),
        };
        if (start) state.sampling = beginSampling(ensemble);
        else state.annealing = anneal.init(ensemble, random);
      }
    },

    finished: ({ sampling }) => sampling?.verdict !== undefined,

    progress({ annealing, sampling }): Progress {
      if (!sampling) return { phase: annealing ? "annealing" : "placing walkers" };
      const step = Math.floor(sampling.turns / 2);
      const total = steps ?? sampling.expectedSteps;
      return { phase: `step ${step}`, fraction: total && step / total };
    },

    output({ sampling }) {
      if (!sampling || sampling.trail.rows < FEWEST_ROWS) return undefined;
      const { trail, verdict, shape, moved, turns } = sampling;
      return {
        trail: { ...trail, points: chart.toCube(rowsFrom(trail, 0).points) },
        assessment: verdict ?? assess(trail, glanceAt(trail, shape.seams)),
        acceptance: (2 * moved) / (turns * walkers),
      };
    },
  };
}

/** Points spread over the trail's later half, without those of stragglers, which would swamp the covariance. */
function typicalPoints(trail: Trail): Float64Array {
  const { points, logLikelihoods } = rowsFrom(trail, trail.rows >> 1);
  const last = logLikelihoods.slice(-trail.walkers).sort();
  const floor = last[last.length >> 1] - hopelessGap(trail.dimensions);
  return takeRows(points, spreadRows(logLikelihoods, floor), trail.dimensions);
}

function spreadRows(logLikelihoods: Float64Array, floor: number): Int32Array {
  const stride = Math.max(1, logLikelihoods.length / SHAPE_POINTS);
  const rows = new Int32Array(Math.ceil(logLikelihoods.length / stride) + 1);
  let count = 0;
  for (let at = 0; at < logLikelihoods.length; at += stride) {
    if (logLikelihoods[at | 0] >= floor) rows[count++] = at | 0;
  }
  return rows.subarray(0, count);
}
