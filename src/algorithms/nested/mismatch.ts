import type { Random } from "../../math/random.js";
import { columnOf } from "../../math/lists.js";
import { takeRows } from "../../math/matrix.js";
import { kishSize, weightedQuantiles } from "../../math/weighted.js";
import { cutAtSeams } from "../cube.js";
import { nestOf, type Region } from "../importance/region.js";
import { newScratch } from "../learnt/density.js";

/** Points of the unit cube, with weights that sum to 1. */
interface Sample {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

const MOST_POINTS = 2000;

/**
 * How differently two samples share out the posterior: among the nests of a region, which follow its modes, and between
 * the two sides of each coordinate. It is 1 where a share is off by 10% of itself, plus 0.015, plus three errors.
 * `volumeError` is that of the first sample's means, in standard deviations, beyond what its size explains.
 */
export function largestMismatch(
  region: Region,
  whole: Sample,
  second: Sample,
  volumeError: number,
  random: Random,
): number {
  const dimensions = region.seams.length;
  const first = thinned(whole, dimensions, random);
  const variance = 1 / Math.min(kishSize(whole.weights), MOST_POINTS) + volumeError ** 2 + 1 / kishSize(second.weights);
  const cut = cutAtSeams(region.seams, first.points);
  const medians = region.seams.map((_, k) => weightedQuantiles(columnOf(cut, k, dimensions), first.weights, [0.5])[0]);
  const [a, b] = [first, second].map((sample) => sharesOf(region, medians, sample));
  const mismatches = a.map((share, cell) => {
    const mean = (share + b[cell]) / 2;
    const error = Math.sqrt(Math.abs(mean * (1 - mean)) * variance);
    return Math.abs(share - b[cell]) / (0.1 * mean + 0.015 + 3 * error);
  });
  return Math.max(...mismatches);
}

function sharesOf(region: Region, medians: Float64Array, { points, weights }: Sample): Float64Array {
  const dimensions = medians.length;
  const shares = new Float64Array(dimensions + region.nests.length);
  const cut = cutAtSeams(region.seams, points);
  const scratch = newScratch(dimensions);
  for (let i = 0; i < weights.length; i++) {
    for (let k = 0; k < dimensions; k++) if (cut[i * dimensions + k] < medians[k]) shares[k] += weights[i];
    shares[dimensions + nestOf(region, cut, i * dimensions, scratch)] += weights[i];
  }
  return shares;
}

/** Light points are kept by lot and given more weight. */
function thinned({ points, weights }: Sample, dimensions: number, random: Random): Sample {
  const least = 1 / MOST_POINTS;
  const rows = new Int32Array(weights.length);
  const raised = new Float64Array(weights.length);
  let count = 0;
  for (let i = 0, due = least * random.uniform(); i < weights.length; i++) {
    if (weights[i] < least) {
      if ((due -= weights[i]) >= 0) continue;
      due += least;
    }
    raised[count] = Math.max(weights[i], least);
    rows[count++] = i;
  }
  return { points: takeRows(points, rows.subarray(0, count), dimensions), weights: raised.subarray(0, count) };
}
