import { normalQuantile } from "../math/special/normal.js";
import { quickNormalCdf } from "../math/special/quick-normal.js";
import { type Batch, createBatch, type Space, type Steps } from "./algorithm.js";

/**
 * Coordinates for walkers. Under a bell-shaped prior, a straight ridge of the likelihood is a curve in the unit cube,
 * which straight steps follow slowly; so such coordinates become normal scores, scaled to fit in (0, 1). The others
 * stay as they are.
 */
export interface Chart {
  readonly isCube: boolean;
  /** Points of the cube in the chart: a copy, or the points themselves where the two are the same. */
  fromCube(points: Float64Array): Float64Array;
  toCube(points: Float64Array): Float64Array;
  /** ln of the prior's density at a point of the chart, up to a constant. */
  logPrior(points: Float64Array, at: number): number;
  /** Steps whose batches are in the chart, as steps that the driver can evaluate. */
  evaluated<Return>(steps: Steps<Return>): Steps<Return>;
}

/** Standard deviations across the chart, which hold every score that the cube can. */
const WIDTH = 80;

const SAME: Chart = {
  isCube: true,
  fromCube: (points) => points,
  toCube: (points) => points,
  logPrior: () => 0,
  evaluated: (steps) => steps,
};

/** The normal score of a coordinate of the unit cube. */
export function normalScore(u: number): number {
  return normalQuantile(Math.min(Math.max(u, 1e-300), 1 - 2 ** -53));
}

export function normalScores(points: Float64Array): Float64Array {
  const scores = new Float64Array(points.length);
  for (let i = 0; i < points.length; i++) scores[i] = normalScore(points[i]);
  return scores;
}

export function chartOf({ dimensions, bellShaped = [] }: Space): Chart {
  const axes = Int32Array.from(bellShaped.flatMap((isBell, k) => (isBell ? [k] : [])));
  if (axes.length === 0) return SAME;
  let inCube = createBatch(0, dimensions);

  function toChart(points: Float64Array): Float64Array {
    for (let a = 0; a < axes.length; a++) {
      for (let at = axes[a]; at < points.length; at += dimensions) points[at] = 0.5 + normalScore(points[at]) / WIDTH;
    }
    return points;
  }

  function toCube(points: Float64Array, length: number): Float64Array {
    for (let a = 0; a < axes.length; a++) {
      for (let at = axes[a]; at < length; at += dimensions) points[at] = quickNormalCdf((points[at] - 0.5) * WIDTH);
    }
    return points;
  }

  function translate(batch: Batch): Batch {
    const size = batch.points.length;
    const points = inCube.points.length === size ? inCube.points : new Float64Array(size);
    points.set(batch.points);
    return (inCube = {
      points: toCube(points, batch.count * dimensions),
      values: batch.values,
      count: batch.count,
    });
  }

  return {
    isCube: false,
    fromCube: (points) => toChart(points.slice()),
    toCube: (points) => toCube(points.slice(), points.length),
    logPrior(points, at) {
      let squared = 0;
      for (let a = 0; a < axes.length; a++) {
        const offset = points[at + axes[a]] - 0.5;
        squared += offset * offset;
      }
      return -0.5 * WIDTH * WIDTH * squared;
    },
    *evaluated(steps) {
      for (;;) {
        const next = steps.next();
        if (next.done) return next.value;
        yield translate(next.value);
      }
    },
  };
}
