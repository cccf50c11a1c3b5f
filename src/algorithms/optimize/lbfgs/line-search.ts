import type { Steps } from "../../algorithm.js";
import { type Box, clamp } from "../../box.js";
import { dot } from "../../../math/lists.js";
import type { Point } from "../starts.js";
import { advance, batchOf, roomFor } from "../terrain.js";
import type { Slopes } from "./slopes.js";

export type Surveyed = Point & Slopes;

const SUFFICIENT_FALL = 1e-4;
const SUFFICIENT_FLATTENING = 0.9;
const MOST_TRIALS = 40;
/** Gradients are dear, so after this many the lowest point so far will do. */
const MOST_GRADIENTS = 6;

/**
 * Finds a point along `step` that meets the strong Wolfe conditions or a bound, by bracketing and then interpolation (Nocedal &
 * Wright 2006, section 3.5). Failing that it gives the lowest point found, and nothing if none fell far enough.
 */
export function* searchLine(
  box: Box,
  from: Surveyed,
  step: Float64Array,
  survey: (at: Point) => Steps<Slopes>,
): Steps<{ to: Surveyed; isWolfe: boolean } | undefined> {
  const firstSlope = dot(from.gradient, step);
  const furthest = roomFor(box, from.x, step);
  let low = { time: 0, slope: firstSlope, at: from };
  let high: { time: number; cost: number } | undefined;
  let time = Math.min(1, furthest);
  for (let trial = 0, gradients = 0; trial < MOST_TRIALS && gradients < MOST_GRADIENTS; trial++) {
    const x = advance(box, from.x, step, time);
    const promised = -low.slope * (time - low.time);
    if (!(promised > 0.5 * Number.EPSILON * Math.abs(from.cost)) || x.every((value, k) => value === low.at.x[k])) break;
    const batch = batchOf([x]);
    yield batch;
    const cost = batch.values[0];
    if (cost > from.cost + SUFFICIENT_FALL * time * firstSlope || cost >= low.at.cost) high = { time, cost };
    else {
      gradients++;
      const { gradient, curvature, steps } = yield* survey({ x, cost });
      const slope = dot(gradient, step);
      if (slope * (time - low.time) > 0) high = { time: low.time, cost: low.at.cost };
      low = { time, slope, at: { x, cost, gradient, curvature, steps } };
      if (Math.abs(slope) <= -SUFFICIENT_FLATTENING * firstSlope || (time === furthest && slope < 0))
        return { to: low.at, isWolfe: true };
    }
    if (!high) time = Math.min(furthest, 10 * time);
    else {
      // The minimum of the parabola through the low end, with its slope, and the high end.
      const fall = -low.slope * (high.time - low.time);
      const share = high.cost < Infinity ? fall / (2 * (high.cost - low.at.cost + fall)) : 0.3;
      time = low.time + clamp(share, 0.1, 0.9) * (high.time - low.time);
    }
  }
  return low.time > 0 ? { to: low.at, isWolfe: false } : undefined;
}
