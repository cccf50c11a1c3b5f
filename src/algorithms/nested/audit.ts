import { plusMultiple } from "../../math/lists.js";
import { logarithmsOf, logSumExp, weightsFromLogs } from "../../math/logarithms.js";
import type { Random } from "../../math/random.js";
import { kishSize } from "../../math/weighted.js";
import { type Algorithm, createBatch, type Space, type Steps } from "../algorithm.js";
import { type Allowance, isMeasured, measure, shareOf, varianceOf } from "../importance/allowance.js";
import { regionOfPosterior } from "../importance/lessons.js";
import { drawFromRegion, logDensityIn, type Region } from "../importance/region.js";
import { newScratch } from "../learnt/density.js";
import { largestMismatch } from "./mismatch.js";
import type { WalkReport } from "./proposer.js";
import { type Integral, integrate, type Run } from "./run.js";
import { VOLUME_ERROR_LIMIT, worstVolumeNoise } from "./volume-noise.js";

/** A second estimate of the evidence, which owes nothing to the volumes that the run tracked on its way. */
export interface Audit {
  readonly logEvidence: number;
  readonly error: number;
  /** Its excess over the run's ln Z, in their joint errors. */
  readonly gap: number;
  readonly isEven: boolean;
  /** Whether its weights are even enough for its error to hold. If not, it tends to be too low. */
  readonly isSound: boolean;
  /** How differently it and the run share out the posterior. Noise keeps it below 1. */
  readonly mismatch: number;
  /** Whether it stands in place of the run's own ln Z. */
  readonly overrules: boolean;
}

export interface AuditedState<State> {
  readonly run: State;
  readonly allowance: Allowance;
  /** Null for a run that cannot be audited. */
  audit?: Audit | null;
}

/** Chance takes 1 sound run in 80 past this. Such a run loses nothing, as the estimate that it gets is the more precise. */
const OVERRULING_GAP = 2.5;
const MOST_DIMENSIONS = 120;
const MOST_DRAWS = 10_000;
/** The effective shares of the draws from which their weights count as even, and as of any use. */
const EVEN_SHARE = 1 / 4;
const SOUND_SHARE = 1 / 8;
/**
 * Added to the error of uneven draws. Their density may have missed a part such as a funnel's neck, which has lowered
 * ln Z by up to twice this, and which the weights' scatter and Pareto shape do not show.
 */
const UNEVEN_ERROR = 0.15;
const ALLOWANCE_ERROR = 0.01;

/**
 * Nested sampling, then importance sampling from a density learnt from its posterior. Where the way to the peak leads
 * through a region that few live points are in, their number there drifts. That shifts ln Z by many times its error,
 * and leaves no trace in the run itself.
 */
export function audited<State, Output extends { readonly run: Run; readonly walks: WalkReport }>(
  space: Space,
  livePoints: number,
  inner: Algorithm<State, Output>,
): Algorithm<AuditedState<State>, Output & { readonly audit?: Audit }> {
  return {
    init: (random) => ({ run: inner.init(random), allowance: { tries: 0, allowed: 0 } }),

    step: (state, random) => (inner.finished(state.run) ? check(state, random) : inner.step(state.run, random)),

    finished: ({ audit }) => audit !== undefined,

    progress({ run, audit }) {
      const progress = inner.progress(run);
      if (audit?.overrules) return { ...progress, logEvidence: audit.logEvidence };
      return inner.finished(run) ? { ...progress, phase: "checking" } : progress;
    },

    output({ run, audit }) {
      const output = inner.output(run);
      return output && { ...output, audit: audit ?? undefined };
    },
  };

  function* check(state: AuditedState<State>, random: Random): Steps {
    if (!isMeasured(space, state.allowance, ALLOWANCE_ERROR)) return measure(space, state.allowance, random);
    const { run, walks } = inner.output(state.run) as Output;
    // Walks are what drifts, and they cost so much that a closer check adds only 2%.
    const draws = Math.min(Math.max(200, 2 * livePoints + Math.ceil((walks.count * walks.steps) / 20)), MOST_DRAWS);
    const integral = integrate(run);
    const canLearn = space.dimensions <= MOST_DIMENSIONS && kishSize(integral.weights) >= 20 * space.dimensions;
    state.audit =
      canLearn && integral.logEvidenceError > 0
        ? yield* auditOf(space, run, integral, state.allowance, draws, random)
        : null;
  }
}

function* auditOf(
  space: Space,
  run: Run,
  integral: Integral,
  allowance: Allowance,
  draws: number,
  random: Random,
): Steps<Audit> {
  const region = learnFromRun(space, run, integral, random);
  const batch = createBatch(draws, space.dimensions);
  const { points, values } = batch;
  const logDensities = new Float64Array(draws);
  const tries = drawWithDensities(space, region, points, logDensities, random);
  yield batch;

  const logWeights = plusMultiple(values, -1, logDensities);
  const logEvidence = logSumExp(logWeights) - Math.log(tries * shareOf(allowance));
  const weights = weightsFromLogs(logWeights);
  const size = kishSize(weights);
  const isEven = size >= EVEN_SHARE * draws;
  const variance = Math.max(0, 1 / size - 1 / tries) + varianceOf(allowance);
  const error = Math.sqrt(variance + (isEven ? 0 : UNEVEN_ERROR ** 2));
  const gap = (logEvidence - integral.logEvidence) / Math.hypot(error, integral.logEvidenceError);
  const isSound = size >= SOUND_SHARE * draws;
  // Noise excuses a mismatch only past the limit for a warning. This is judged in the cube, the warning on parameters.
  const noise = worstVolumeNoise(run, integral).error;
  const warnedOf = noise > VOLUME_ERROR_LIMIT ? noise : 0;
  const mismatch =
    size >= 30
      ? largestMismatch(region, { points: run.points, ...integral }, { points, weights }, warnedOf, random)
      : 0;
  // Draws that find less evidence, and another posterior, may be the ones that have missed a part.
  const overrules =
    isSound && (gap > 0 || mismatch <= 1) && error < integral.logEvidenceError && Math.abs(gap) > OVERRULING_GAP;
  return { logEvidence, error, gap, isEven, isSound, mismatch, overrules };
}

/** Fills `points` with draws that the space allows, and gives the tries that it took. */
function drawWithDensities(
  { dimensions, allows }: Space,
  region: Region,
  points: Float64Array,
  logDensities: Float64Array,
  random: Random,
): number {
  const scores = new Float64Array(points.length);
  const scratch = newScratch(dimensions);
  let tries = 0;
  for (let row = 0; row < logDensities.length; tries++) {
    const at = row * dimensions;
    if (!drawFromRegion(region, points, scores, at, scratch.z, random) || (allows && !allows(points, at))) continue;
    logDensities[row] = logDensityIn(region, points, scores, at, scratch);
    if (logDensities[row] > -Infinity) row++;
  }
  return tries;
}

function learnFromRun(space: Space, run: Run, { weights }: Integral, random: Random): Region {
  const { count, points, logLikelihoods } = run;
  const logDensities = plusMultiple(logLikelihoods, -1, logarithmsOf(weights));
  // Keeps the step short, and Interrupt prompt, however many parameters there are.
  const most = Math.min(1000 + 10 * space.dimensions ** 2, 4e7 / space.dimensions ** 2);
  return regionOfPosterior(space, { count, points, logLikelihoods, logDensities }, random, most);
}
