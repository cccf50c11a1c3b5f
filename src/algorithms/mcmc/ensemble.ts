import { type Frame, frameOf, takeRows } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import type { Space, Steps } from "../algorithm.js";
import { cutAtSeams, findSeams } from "../cube.js";
import { type Cloud, fewestForShape } from "../learnt/cloud.js";
import { type Density, learnDensity } from "../learnt/density.js";

/** An even number of walkers in the space's chart. */
export interface Ensemble {
  readonly points: Float64Array;
  readonly logLikelihoods: Float64Array;
}

/** The posterior's place and covariance as known so far, in the cube that starts at `seams`. */
export interface Shape extends Frame {
  readonly seams: Float64Array;
  /** One over each coordinate's variance. */
  readonly precisions: Float64Array;
  /** A closer fit, with its modes, bends and tails. */
  readonly density?: Density;
}

/** One half of the ensemble moves, steered by the other, which keeps detailed balance (Foreman-Mackey et al. 2013). */
export interface Turn {
  readonly ensemble: Ensemble;
  readonly half: 0 | 1;
  readonly shape: Shape;
  /** The power that the likelihood is raised to; below 1 while annealing. */
  readonly beta: number;
  readonly random: Random;
}

/** A way of moving walkers that leaves the posterior unchanged. `Tuning` is plain data. */
export interface Kernel<Tuning> {
  /** Whether its moves use the shape's `density`, which takes time to learn. */
  readonly usesDensity: boolean;
  init(): Tuning;
  /** Moves half of the walkers, changing them and `tuning` after its last yield. Gives how many moved. */
  move(turn: Turn, tuning: Tuning): Steps<number>;
  /** Adapts to what the moves have recorded. It is called ever more rarely, so that the chain settles. */
  retune(tuning: Tuning): void;
}

/** Above this, a chain has too few independent points to learn more than a covariance from. */
const MOST_LEARNT_DIMENSIONS = 20;

export function shapeOf(space: Space, points: Float64Array, withDensity = false): Shape {
  const seams = findSeams(space, points);
  const { dimensions } = space;
  const cut = cutAtSeams(seams, points);
  const { centre, factor } = frameOf(cut, dimensions);
  const precisions = centre.map((_, k) => {
    const row = factor.subarray(k * dimensions, (k + 1) * dimensions);
    return 1 / row.reduce((sum, entry) => sum + entry * entry, 0);
  });
  const cloud = withDensity && dimensions <= MOST_LEARNT_DIMENSIONS ? distinctPoints(cut, dimensions) : undefined;
  const density = cloud && cloud.weights.length >= 8 * fewestForShape(dimensions) ? learnDensity(cloud) : undefined;
  return { centre, factor, seams, precisions, density };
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
