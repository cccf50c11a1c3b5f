import { copyRow, intoFrame, logScaleOf, outOfFrame } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import type { Batch, Space, Steps } from "../algorithm.js";
import type { Chart } from "../chart.js";
import { insideCube, separation, shiftBySeams, wrapIntoCube } from "../cube.js";
import type { Bound } from "./bound.js";
import { nearestEllipsoid } from "./ellipsoid.js";

/** Copies of live points that wander above a likelihood level, side by side, until they are new points. */
export interface Walk {
  readonly space: Space;
  readonly chart: Chart;
  /** The live points, which give the steps their directions. For steps they and the walkers are in the chart. */
  readonly guides: Float64Array;
  readonly level: number;
  /** The walkers' positions and likelihoods, which the moves update. */
  readonly walkers: Batch;
  /** The slot that each walker was copied from. */
  readonly origins: Int32Array;
  readonly proposals: Batch;
  /** The walker that each proposal belongs to. */
  readonly owners: Int32Array;
  readonly random: Random;
}

/** By then a slice has shrunk to rounding error, as it does if the likelihood is not the same twice at one point. */
const MOST_SHRINKS = 100;

/** Writes the difference of two live points other than the walker's origin, which has the region's shape and size. */
function drawDirection(
  { space, guides: points, origins, random }: Walk,
  walker: number,
  into: Float64Array,
  at: number,
): void {
  const { dimensions, periodic } = space;
  const used = points.length / dimensions;
  const a = (origins[walker] + 1 + random.integer(used - 1)) % used;
  let b = a;
  while (b === a || b === origins[walker]) b = random.integer(used);
  for (let k = 0; k < dimensions; k++) {
    into[at + k] = separation(points[a * dimensions + k], points[b * dimensions + k], periodic[k]);
  }
}

/** A slice through the prior's density at the walker at `at`. A step that falls below it is refused without a call. */
function priorLevel({ chart, walkers, random }: Walk, at: number): number {
  const logPrior = chart.logPrior(walkers.points, at);
  return chart.isCube ? -Infinity : logPrior + Math.log(random.uniform());
}

function moveTo({ space, walkers, proposals }: Walk, proposal: number, walker: number): void {
  copyRow(proposals.points, proposal, walkers.points, walker, space.dimensions);
  walkers.values[walker] = proposals.values[proposal];
}

/**
 * Takes `steps` slice steps (Neal 2003) along differences of live points (Buchner 2023). Each starts from a randomly
 * placed interval, `scale` differences long, and only shrinks it: stepping out would cost two more calls.
 * Gives the share of proposals that were accepted.
 */
export function* takeSlices(walk: Walk, steps: number, scale: number): Steps<number> {
  const { space, chart, level, walkers, proposals, owners, random } = walk;
  const { dimensions } = space;
  const { count } = walkers;
  const directions = new Float64Array(count * dimensions);
  const [lower, upper, tried] = [new Float64Array(count), new Float64Array(count), new Float64Array(count)];
  const priorLevels = new Float64Array(count);
  const stepsLeft = new Int32Array(count).fill(steps);
  const shrinks = new Int32Array(count);
  let proposed = 0;

  const shrink = (i: number) => {
    if (tried[i] < 0) lower[i] = tried[i];
    else upper[i] = tried[i];
    if (++shrinks[i] < MOST_SHRINKS) return;
    shrinks[i] = 0;
    stepsLeft[i]--;
  };
  const propose = () => {
    const { points } = proposals;
    let made = 0;
    for (let i = 0; i < count; i++) {
      const from = i * dimensions;
      const at = made * dimensions;
      while (stepsLeft[i] > 0) {
        if (shrinks[i] === 0) {
          drawDirection(walk, i, directions, from);
          lower[i] = -scale * random.uniform();
          upper[i] = lower[i] + scale;
          priorLevels[i] = priorLevel(walk, from);
        }
        const t = (tried[i] = lower[i] + (upper[i] - lower[i]) * random.uniform());
        for (let k = 0; k < dimensions; k++) points[at + k] = walkers.points[from + k] + t * directions[from + k];
        proposed++;
        if (wrapIntoCube(space, points, at) && chart.logPrior(points, at) > priorLevels[i]) {
          owners[made++] = i;
          break;
        }
        shrink(i);
      }
    }
    return (proposals.count = made);
  };
  const receive = () => {
    for (let p = 0; p < proposals.count; p++) {
      const i = owners[p];
      if (proposals.values[p] > level) {
        moveTo(walk, p, i);
        shrinks[i] = 0;
        stepsLeft[i]--;
      } else shrink(i);
    }
  };

  while (propose() > 0) {
    yield proposals;
    receive();
  }
  return (count * steps) / proposed;
}

/** Takes `steps` Metropolis steps of about `scale` differences of live points. Gives the share that were accepted. */
export function* takeRandomSteps(walk: Walk, steps: number, scale: number): Steps<number> {
  const { space, walkers, proposals, owners, random } = walk;
  const { dimensions } = space;
  const { points } = proposals;
  let accepted = 0;
  for (let step = 0; step < steps; step++) {
    proposals.count = 0;
    for (let i = 0; i < walkers.count; i++) {
      const at = proposals.count * dimensions;
      drawDirection(walk, i, points, at);
      const t = scale * random.normal();
      for (let k = 0; k < dimensions; k++) points[at + k] = walkers.points[i * dimensions + k] + t * points[at + k];
      const isInPrior = walk.chart.logPrior(points, at) > priorLevel(walk, i * dimensions);
      if (isInPrior && wrapIntoCube(space, points, at)) owners[proposals.count++] = i;
    }
    accepted += yield* keepThoseAbove(walk);
  }
  return accepted / (walkers.count * steps);
}

/**
 * Offers each walker the matching place in another ellipsoid. Steps cannot cross between modes, and without such leaps
 * the modes' shares of the live points would drift at random.
 */
export function* leap(walk: Walk, bound: Bound): Steps {
  const { space, walkers, proposals, owners, random } = walk;
  const { dimensions } = space;
  const { ellipsoids, seams } = bound;
  const { points } = proposals;
  const logScales = ellipsoids.map(logScaleOf);
  const z = new Float64Array(dimensions);
  proposals.count = 0;
  for (let i = 0; i < walkers.count; i++) {
    const at = proposals.count * dimensions;
    copyRow(walkers.points, i, points, proposals.count, dimensions);
    shiftBySeams(seams, -1, points, at);
    const from = nearestEllipsoid(ellipsoids, points, at, z);
    const to = (from + 1 + random.integer(ellipsoids.length - 1)) % ellipsoids.length;
    // Detailed balance needs the map's Jacobian, and that the leap back would start from `to`.
    if (Math.log(random.uniform()) > logScales[to] - logScales[from]) continue;
    intoFrame(ellipsoids[from], points, at, z);
    outOfFrame(ellipsoids[to], z, 1, points, at);
    if (!insideCube(points, at, dimensions) || nearestEllipsoid(ellipsoids, points, at, z) !== to) continue;
    shiftBySeams(seams, 1, points, at);
    owners[proposals.count++] = i;
  }
  yield* keepThoseAbove(walk);
}

function* keepThoseAbove(walk: Walk): Steps<number> {
  const { proposals, owners, level } = walk;
  yield proposals;
  let accepted = 0;
  for (let p = 0; p < proposals.count; p++) {
    if (proposals.values[p] <= level) continue;
    moveTo(walk, p, owners[p]);
    accepted++;
  }
  return accepted;
}
