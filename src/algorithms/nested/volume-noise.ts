/**
 * The error that a run's uncertain shrinkages give a posterior mean. It matters where a quantity keeps changing as the
 * likelihood rises, as a funnel's width does.
 */
import { columnOf, sumOf } from "../../math/lists.js";
import { weightedMean, weightedVariance } from "../../math/weighted.js";
import type { Integral, Run } from "./run.js";

/** In standard deviations: the error of a mean of 400 independent draws, which is the least that chains must be worth. */
export const VOLUME_ERROR_LIMIT = 0.05;

export interface VolumeNoise {
  /** In the quantity's standard deviations. */
  readonly error: number;
  /** What each point's shrinkage adds to its square. */
  readonly terms: Float64Array;
}

export function volumeNoiseOf(column: Float64Array, weights: Float64Array, livePoints: Float64Array): VolumeNoise {
  const mean = weightedMean(column, weights);
  const spread = Math.sqrt(weightedVariance(column, weights)) || Infinity;
  const terms = new Float64Array(column.length);
  for (let i = column.length - 1, above = 0; i >= 0; i--) {
    const effect = above / (spread * livePoints[i]);
    terms[i] = effect * effect;
    if (weights[i] > 0) above += weights[i] * (column[i] - mean);
  }
  return { error: Math.sqrt(sumOf(terms)), terms };
}

/** The largest among the coordinates of the cube. */
export function worstVolumeNoise({ points }: Run, { weights, livePoints }: Integral): VolumeNoise {
  const dimensions = points.length / weights.length;
  const noiseOf = (k: number) => volumeNoiseOf(columnOf(points, k, dimensions), weights, livePoints);
  let worst = noiseOf(0);
  for (let k = 1; k < dimensions; k++) {
    const noise = noiseOf(k);
    if (noise.error > worst.error) worst = noise;
  }
  return worst;
}
