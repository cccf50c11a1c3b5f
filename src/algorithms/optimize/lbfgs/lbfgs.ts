import type { Steps } from "../../algorithm.js";
import { clamp } from "../../box.js";
import { dot } from "../../../math/lists.js";
import { norm } from "../algebra.js";
import type { Point, LocalMethod } from "../starts.js";
import { usualStep } from "../stencil.js";
import { batchOf, detailed, type Terrain } from "../terrain.js";
import { compactHessian, type Pair, quasiNewtonStep } from "./direction.js";
import { inspect } from "./inspect.js";
import { searchLine, type Surveyed } from "./line-search.js";
import { measureSlopes, quickGradient, reachOf, SECOND_DIFFERENCE, type Slopes } from "./slopes.js";

export interface LbfgsSettings {
  readonly iterations: number;
  readonly tolerance: number;
  readonly memory: number;
  /** Whether the evaluator gives gradients, as a batch's details. */
  readonly hasGradient: boolean;
}

export interface LbfgsEnding {
  readonly reason: "converged" | "iterations" | "stalled" | "blocked" | "rough";
  /** Coordinates on which the cost does not depend. */
  readonly idle: readonly number[];
}

export interface LbfgsDescent extends Surveyed {
  readonly origin: Point;
  readonly iterations: number;
  readonly pairs: readonly Pair[];
  /** The fall in cost over the last step. */
  readonly fall: number;
  /** Steps in a row that gained next to nothing. */
  readonly slowSteps: number;
  /** For a cost found to be noisy, a second difference that stands clear of the noise; otherwise 0. */
  readonly clearOfNoise: number;
  /** The cost when the descent last came to a stop, and how often an inspection then found a lower point. */
  readonly lastStop: number;
  readonly falseStops: number;
  readonly ending?: LbfgsEnding;
}

/** For a log probability this makes the steps of differences a thousandth of a standard deviation. */
const MODEL_FLOOR = 1e4;
const SLOW_STEPS = 3;
const MOST_FALSE_STOPS = 10;

/**
 * The least size to assume of the terms that make up the cost, which may itself fall to 0 or pass through it. It keeps
 * the steps of differences above 1e-8 of the coordinates, unless the cost at the start shows that to be coarse.
 */
function floorOf({ isModel }: Terrain, { x, cost, curvature, origin, clearOfNoise }: LbfgsDescent): number {
  const byNoise = clearOfNoise / SECOND_DIFFERENCE;
  if (isModel) return Math.max(MODEL_FLOOR, byNoise);
  const byStart = 1e-3 * (Math.abs(origin.cost) || 1);
  // About what the cost would be if the least sensitive coordinate were wrong by its whole size.
  const swing = x.reduce((least, value, k) => {
    const size = Math.max(Math.abs(value), 1e-4 * Math.abs(origin.x[k]));
    return Math.min(least, Math.abs(curvature[k] * size * size) || Infinity);
  }, Infinity);
  if (swing === Infinity) return Math.max(byNoise, byStart);
  // In a sum of squares, rounding is that of the residuals times the data.
  const byResiduals = Math.min(Math.sqrt(Math.abs(cost)) * Math.sqrt(swing), 1e4 * Math.abs(cost));
  return Math.max(byNoise, byResiduals, clamp(byStart, 1e-12 * swing, 1e-6 * swing));
}

/**
 * L-BFGS-B in coordinates scaled by the measured curvature, so that the parameters' units do not matter. A stop is
 * believed only after a fresh start from it gains nothing and an inspection finds a smooth minimum.
 */
export function lbfgs(terrain: Terrain, settings: LbfgsSettings): LocalMethod<LbfgsDescent> {
  const { hasGradient, tolerance } = settings;
  const measureEvery = hasGradient ? 10 + 2 * terrain.dimensions : 10;
  const levelOf = (descent: LbfgsDescent) => Math.max(Math.abs(descent.cost), floorOf(terrain, descent));
  const scaleOf = (descent: LbfgsDescent) => Math.max(Math.abs(descent.cost), 1e-4 * floorOf(terrain, descent));
  const differences = (descent: LbfgsDescent) => measureSlopes(terrain, descent, descent.steps, levelOf(descent));

  function* withGivenGradient({ x }: Point, { gradient, curvature, steps }: Slopes): Steps<Slopes> {
    const batch = detailed(batchOf([x]), "trial");
    if (hasGradient) yield batch;
    return { gradient: batch.details[0] ?? gradient, curvature, steps };
  }

  function* survey(descent: LbfgsDescent, at: Point): Steps<Slopes> {
    const { curvature, steps, fall } = descent;
    if (descent.iterations % measureEvery !== measureEvery - 1) {
      if (hasGradient) return yield* withGivenGradient(at, descent);
      const isFarOff = descent.lastStop === Infinity && fall > 1e-8 * levelOf(descent);
      const gradient = isFarOff ? yield* quickGradient(terrain, at, descent) : undefined;
      if (gradient) return { gradient, curvature, steps };
    }
    return yield* withGivenGradient(at, yield* differences({ ...descent, ...at }));
  }

  function* afresh(descent: LbfgsDescent): Steps<LbfgsDescent> {
    const slopes = yield* withGivenGradient(descent, yield* differences(descent));
    return { ...descent, ...slopes, pairs: [], fall: 0, slowSteps: 0 };
  }

  function* atStop(descent: LbfgsDescent): Steps<LbfgsDescent> {
    const { cost, lastStop, falseStops } = descent;
    const level = levelOf(descent);
    if (lastStop - cost > 100 * tolerance * scaleOf(descent)) return yield* afresh({ ...descent, lastStop: cost });
    const here = { ...descent, ...(yield* differences(descent)) };
    const slight = Math.max(10 * SECOND_DIFFERENCE, 100 * tolerance) * level;
    const { lower, clearOfNoise, idle, rough, blocked } = yield* inspect(terrain, here, slight);
    if (falseStops < MOST_FALSE_STOPS && (lower || clearOfNoise > 10 * descent.clearOfNoise)) {
      const noise = Math.max(clearOfNoise, descent.clearOfNoise);
      return yield* afresh({ ...here, ...lower, clearOfNoise: noise, falseStops: falseStops + 1 });
    }
    const reason = blocked.length > 0 ? "blocked" : lower ? "stalled" : rough.length > 0 ? "rough" : "converged";
    return { ...descent, pairs: [], ending: { reason, idle } };
  }

  return {
    begin(x, cost) {
      const steps = x.map((value, k) => usualStep(value, terrain.scales[k]));
      const slopes = { gradient: x.map(() => 0), curvature: x.map(() => 0), steps };
      const counts = { iterations: 0, fall: 0, slowSteps: 0, clearOfNoise: 0, lastStop: Infinity, falseStops: 0 };
      return afresh({ x, cost, origin: { x, cost }, pairs: [], ...slopes, ...counts });
    },
    *step(before) {
      if (before.iterations >= settings.iterations) return { ...before, ending: { reason: "iterations", idle: [] } };
      const counted = { ...before, iterations: before.iterations + 1 };
      if (before.slowSteps === SLOW_STEPS) return yield* atStop(counted);
      const found = yield* searchLine(terrain, before, stepFrom(terrain, before), (at) => survey(before, at));
      if (!found) return yield* atStop(counted);
      const { to, isWolfe } = found;
      const fall = before.cost - to.cost;
      const isSlow = !isWolfe || fall <= tolerance * scaleOf(before);
      const pairs = [...before.pairs, ...pairBetween(before, to)].slice(-settings.memory);
      return { ...counted, ...to, pairs, fall, slowSteps: isSlow ? before.slowSteps + 1 : 0 };
    },
  };
}

/** Scaled so that s · y = 1, which leaves the update as it is. A step without upward curvature teaches nothing. */
function pairBetween(from: Surveyed, to: Surveyed): Pair[] {
  const s = to.x.map((value, k) => value - from.x[k]);
  const y = to.gradient.map((value, k) => value - from.gradient[k]);
  const product = dot(s, y);
  if (!(product > -1e-10 * dot(s, from.gradient) && product < Infinity)) return [];
  const scaled = (vector: Float64Array) => vector.map((value) => value / Math.sqrt(product));
  return [{ s: scaled(s), y: scaled(y) }];
}

function stepFrom(terrain: Terrain, { x, gradient, curvature, pairs }: LbfgsDescent): Float64Array {
  // Where the cost is nearly straight, the unit is what keeps a first step within the coordinate's reach.
  const units = x.map((_, k) => {
    const bend = Math.max(Math.abs(curvature[k]), Math.abs(gradient[k]) / (0.5 * reachOf(terrain, x, k)));
    return bend > 0 && bend < Infinity ? 1 / Math.sqrt(bend) : 0;
  });
  const times = (vector: Float64Array) => vector.map((value, k) => value * units[k]);
  const over = (vector: Float64Array) => vector.map((value, k) => (units[k] ? value / units[k] : 0));
  const [down, up] = [terrain.lower, terrain.upper].map((bounds) => bounds.map((bound, k) => bound - x[k]));
  const room = { lower: over(down), upper: over(up) };
  const scaledGradient = times(gradient);
  const solve = (known: readonly Pair[]) =>
    quasiNewtonStep(compactHessian(known.map(({ s, y }) => ({ s: over(s), y: times(y) }))), scaledGradient, room);
  let step = solve(pairs);
  if (!(dot(step, scaledGradient) < 0 && norm(step) < Infinity)) step = solve([]);
  return step.map((z, k) => (z === 0 ? 0 : z === room.lower[k] ? down[k] : z === room.upper[k] ? up[k] : z * units[k]));
}
