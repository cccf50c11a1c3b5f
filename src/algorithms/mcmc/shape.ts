import { columnOf, sumOf, sumOfSquares } from "../../math/lists.js";
import { copyRow, type Frame, frameOf, intoFrame, logScaleOf, takeRows, whiten } from "../../math/matrix.js";
import type { Space } from "../algorithm.js";
import { cutAtSeams, findSeams } from "../cube.js";
import { type Cloud, fewestForShape } from "../learnt/cloud.js";
import { type Density, heightAt, learnDensity, newScratch } from "../learnt/density.js";
import { logFall, logPeak } from "./student.js";

/** The posterior's place and covariance as known so far, in the cube that starts at `seams`. */
export interface Shape extends Frame {
  readonly seams: Float64Array;
  /** One over each coordinate's variance. */
  readonly precisions: Float64Array;
  /** A closer fit, with its modes, bends and tails, if it has any. */
  readonly density?: Density;
}

/** Above this, a chain has too few independent points to learn more than a covariance from. */
const MOST_LEARNT_DIMENSIONS = 20;
/** Nats a point. A density gains about this much just by being judged on the points that it was learnt from. */
const WORTHWHILE_GAIN = 0.03;

export function shapeOf(space: Space, points: Float64Array, withDensity = false): Shape {
  const seams = findSeams(space, points);
  const { dimensions } = space;
  const cut = cutAtSeams(seams, points);
  const { centre, factor } = frameOf(cut, dimensions);
  const precisions = centre.map((_, k) => {
    const row = factor.subarray(k * dimensions, (k + 1) * dimensions);
    return 1 / row.reduce((sum, entry) => sum + entry * entry, 0);
  });
  const density = withDensity && dimensions <= MOST_LEARNT_DIMENSIONS ? closerFit(cut, { centre, factor }) : undefined;
  return { centre, factor, seams, precisions, density };
}

function closerFit(points: Float64Array, frame: Frame): Density | undefined {
  const cloud = distinctPoints(points, frame.centre.length);
  if (cloud.weights.length < 8 * fewestForShape(cloud.dimensions)) return undefined;
  const density = learnDensity(cloud);
  return gainOverStudent(density, frame, cloud) > WORTHWHILE_GAIN ? density : undefined;
}

/** By how many nats a point the density fits a cloud better than the frame's Student-t, which is quicker to draw from. */
function gainOverStudent(density: Density, frame: Frame, { dimensions, points, weights }: Cloud): number {
  const scratch = newScratch(dimensions);
  const offset = density.logScale - logPeak(dimensions) + logScaleOf(frame);
  let gain = 0;
  for (let i = 0; i < weights.length; i++) {
    copyRow(points, i, scratch.y, 0, dimensions);
    const logHeight =
      Math.log(heightAt(density, scratch)) - logFall(intoFrame(frame, points, i * dimensions, scratch.z), dimensions);
    // A point beyond the density's reach is left to the other moves.
    if (logHeight > -Infinity) gain += weights[i] * (logHeight + offset);
  }
  return gain / sumOf(weights);
}

/** Enough of the points to learn from. A walker that stood still gives one heavy point, not a mode of its own. */
function distinctPoints(points: Float64Array, dimensions: number): Cloud {
  const count = points.length / dimensions;
  const stride = Math.max(1, count / (1000 + 30 * dimensions * dimensions));
  const places = new Map<number, number>();
  const rows = new Int32Array(Math.ceil(count / stride) + 1);
  const weights = new Float64Array(rows.length);
  for (let at = 0; at < count; at += stride) {
    const row = Math.floor(at);
    const place = places.get(points[row * dimensions]) ?? places.size;
    if (weights[place]++ > 0) continue;
    places.set(points[row * dimensions], place);
    rows[place] = row;
  }
  const { size } = places;
  return { dimensions, points: takeRows(points, rows.subarray(0, size), dimensions), weights: weights.slice(0, size) };
}

/** What is lost by drawing from the `earlier` frame in place of the `later`: the Kullback–Leibler divergence of their normals. */
export function changeBetween(earlier: Frame, later: Frame): number {
  const dimensions = later.centre.length;
  const aboutZero = { centre: new Float64Array(dimensions), factor: earlier.factor };
  let squared = sumOfSquares(whiten(earlier, later.centre));
  for (let k = 0; k < dimensions; k++)
    squared += sumOfSquares(whiten(aboutZero, columnOf(later.factor, k, dimensions)));
  return (squared - dimensions) / 2 + logScaleOf(earlier) - logScaleOf(later);
}
