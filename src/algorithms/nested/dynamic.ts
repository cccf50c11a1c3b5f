import { kishSize } from "../../math/weighted.js";
import type { Strategy } from "./batches.js";
import type { Integral, Run } from "./run.js";
import { forMeans, type Widening } from "./widening.js";

/** What a run must reach before it stops. */
export interface Targets {
  readonly effectiveSamples: number;
  readonly evidenceError: number;
}

export interface DynamicSettings extends Targets {
  readonly batchLivePoints: number;
  /** 1 places live points for the posterior alone, and 0 for the evidence alone. */
  readonly posteriorShare: number;
}

/** A batch spans the points whose importance is at least this share of the highest. */
const IMPORTANT = 0.6;

/** Both the effective size and the evidence's precision grow in proportion to the work. */
export function shareOfTargets(integral: Integral, { effectiveSamples, evidenceError }: Targets): number {
  return Math.min(kishSize(integral.weights) / effectiveSamples, (evidenceError / integral.logEvidenceError) ** 2, 1);
}

/** Dynamic nested sampling (Higson, Handley, Hobson & Lasenby 2019): each batch goes where a new point helps most. */
export function byImportance(settings: DynamicSettings): Strategy<null> {
  return {
    init: () => null,
    shareDone: (integral) => shareOfTargets(integral, settings),
    next(_, run, integral) {
      const share = shareOfTargets(integral, settings);
      if (share === 1) return forMeans(run, integral, settings.effectiveSamples, settings.batchLivePoints);
      const hasSamples = kishSize(integral.weights) >= settings.effectiveSamples;
      // Batches grow with the run, which keeps the time spent on merging in proportion to its length.
      const peak = integral.livePoints.reduce((most, live) => Math.max(most, live));
      const livePoints = Math.max(settings.batchLivePoints, Math.ceil(peak * Math.min(0.25, 0.5 / share - 0.5)));
      return { ...mostImportant(run, integral, hasSamples ? 0 : settings.posteriorShare), livePoints };
    },
  };
}

/** A point matters to the posterior by its weight, and to the evidence by all that lies above it, per live point. */
function mostImportant(
  run: Run,
  { weights, livePoints }: Integral,
  posteriorShare: number,
): Omit<Widening, "livePoints"> {
  const forEvidence = new Float64Array(run.count);
  let total = 0;
  for (let i = run.count - 1, above = 0; i >= 0; i--) total += forEvidence[i] = (above += weights[i]) / livePoints[i];
  const importance = weights.map(
    (weight, i) => posteriorShare * weight + ((1 - posteriorShare) * forEvidence[i]) / total,
  );
  const least = IMPORTANT * importance.reduce((most, value) => Math.max(most, value));
  const isImportant = (value: number) => value >= least;
  return { first: importance.findIndex(isImportant), last: importance.findLastIndex(isImportant) };
}
