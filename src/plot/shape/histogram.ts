import { sumOf } from "../../math/lists.js";
import { totalWeight } from "../../math/weighted.js";
import { widen, type Interval } from "../draw/axis.js";
import type { Point } from "./polygons.js";

/** Equal bins across a range, each with the weight that falls in it. */
export interface Histogram {
  range: Interval;
  weights: Float64Array;
}

export function binValues(values: Float64Array, weights: Float64Array, range: Interval, bins: number): Histogram {
  const sums = new Float64Array(bins);
  addToBins(values, weights, range[0], range[1], sums);
  return { range, weights: sums };
}

function addToBins(
  values: Float64Array,
  weights: Float64Array,
  lower: number,
  upper: number,
  sums: Float64Array,
): void {
  const bins = sums.length;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value >= lower && value <= upper)
      sums[Math.min(bins - 1, (((value - lower) * bins) / (upper - lower)) | 0)] += weights[i];
  }
}

/**
 * Bins to suit the number of independent draws, made finer where that clearly lowers the cross-validated squared error
 * (Rudemo 1982), as it does for narrow modes far apart.
 */
export function chooseBins(values: Float64Array, weights: Float64Array, range: Interval, draws: number): number {
  const usual = Math.max(8, Math.min(44, Math.round(1.9 * Math.cbrt(draws))));
  const total = totalWeight(weights);
  const finest = binValues(values, weights, range, usual * 2 ** Math.floor(Math.log2(180 / usual))).weights;
  let [best, bestScore] = [usual, -Infinity];
  for (let bins = usual; bins <= finest.length; bins *= 2) {
    const each = finest.length / bins;
    let squares = 0;
    for (let at = 0; at < finest.length; at += each) squares += (sumOf(finest.subarray(at, at + each)) / total) ** 2;
    const score = bins * ((draws + 1) * squares - 2);
    if (score > 0 && score > 1.1 * bestScore) [best, bestScore] = [bins, score];
  }
  return best;
}

/** Bins with the same number of whole values in each, or some would stand taller for no reason. */
export function wholeBins([lower, upper]: Interval, most = 60): { range: Interval; bins: number } {
  const [first, last] = [Math.ceil(lower), Math.floor(upper)];
  const each = Math.ceil((last - first + 1) / most);
  const bins = Math.ceil((last - first + 1) / each);
  return { range: widen([first - 0.5, first - 0.5 + bins * each], 0), bins };
}

export function binWidth({ range, weights }: Histogram): number {
  return (range[1] - range[0]) / weights.length;
}

/** The outline of a histogram, from the floor and back to it, over the part of its range within `part`. */
export function stepOutline(histogram: Histogram, scale: number, part: Interval = histogram.range): Point[] {
  const [{ range, weights }, width] = [histogram, binWidth(histogram)];
  const points: Point[] = [];
  weights.forEach((weight, bin) => {
    const [left, right] = [Math.max(part[0], range[0] + bin * width), Math.min(part[1], range[0] + (bin + 1) * width)];
    if (left >= right) return;
    if (points.at(-1)?.[1] === weight * scale) points.pop();
    else points.push([left, weight * scale]);
    points.push([right, weight * scale]);
  });
  return points.length === 0 ? [] : [[points[0][0], 0], ...points, [points[points.length - 1][0], 0]];
}
