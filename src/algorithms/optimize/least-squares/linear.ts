import { dot } from "../../../math/lists.js";
import { addTo, norm, type Singular, singularValues, triangulate } from "../algebra.js";
import type { Jacobian } from "./jacobian.js";

/** The least-squares problem of the linearised residuals, reduced by QR to a small one with the same answers. */
export interface Linearised {
  readonly jacobian: Jacobian;
  /** R of the Jacobian with columns of unit length. */
  readonly triangle: readonly Float64Array[];
  /** Qᵀ times the residuals. */
  readonly target: Float64Array;
}

/** The steps that some of the coordinates can take. */
export interface StepFinder {
  /** The length of the part of the residuals that a Gauss–Newton step would remove. */
  readonly removable: number;
  /** The best step no longer than `radius`. */
  within(radius: number): Step;
}

export interface Step {
  readonly step: Float64Array;
  /** The step, equally damped, for other residuals e, given Jᵀe. */
  resolve(gradient: Float64Array): Float64Array;
}

/** A direction counts as seen by the data if its singular value is this many times the error of the differences. */
const CLEAR_OF_ERROR = 30;

export function linearise(jacobian: Jacobian, residuals: Float64Array): Linearised {
  const units = jacobian.columns.map((column, k) => column.map((value) => value / (jacobian.norms[k] || 1)));
  const triangle = triangulate([...units, residuals.slice()]);
  return { jacobian, target: triangle.pop()!, triangle };
}

/** The singular directions of the `free` coordinates, as those that the data see and those that they do not. */
export function splitByRank({ jacobian, triangle }: Linearised, free: readonly number[]): [Singular[], Singular[]] {
  const terms = singularValues(free.map((k) => triangle[k]));
  const isSeen = ({ value, direction }: Singular) => {
    const error = free.reduce((sum, k, j) => sum + Math.abs(direction[j]) * jacobian.errors[k], 0);
    return value > Math.min(0.01, Math.max(1e-10, CLEAR_OF_ERROR * error));
  };
  return [terms.filter(isSeen), terms.filter((term) => !isSeen(term))];
}

/** Solves the trust-region problem (Moré 1978) in which the length of a step is that of `weights × step`. */
export function stepFinder(linear: Linearised, free: readonly number[], weights: Float64Array): StepFinder {
  const { jacobian, triangle, target } = linear;
  const [seen] = splitByRank(linear, free);
  const solve = (terms: Singular[], units: Float64Array, damping: number): Step => {
    const combine = (pullOn: (term: Singular) => number) => {
      const sum = new Float64Array(free.length);
      for (const term of terms) addTo(sum, -pullOn(term) / (term.value ** 2 + damping), term.direction);
      const step = new Float64Array(weights.length);
      free.forEach((k, j) => (step[k] = sum[j] / units[k]));
      return step;
    };
    return {
      step: combine(({ image }) => dot(image, target)),
      resolve(gradient) {
        const scaled = Float64Array.from(free, (k) => gradient[k] / units[k]);
        return combine(({ direction }) => dot(direction, scaled));
      },
    };
  };
  const newton = solve(seen, jacobian.norms, 0);
  let weighted: Singular[] | undefined;
  return {
    removable: norm(Float64Array.from(seen, ({ image, value }) => dot(image, target) / value)),
    within(radius) {
      if (norm(newton.step.map((d, k) => d * weights[k])) <= 1.1 * radius) return newton;
      weighted ??= singularValues(free.map((k) => triangle[k].map((r) => r * (jacobian.norms[k] / weights[k])))).filter(
        ({ value }) => value > 1e-140,
      );
      return solve(weighted, weights, dampingFor(weighted, target, radius));
    },
  };
}

/** Newton's method on 1 / length, which is nearly linear in the damping and is approached from below. */
function dampingFor(terms: readonly Singular[], target: Float64Array, radius: number): number {
  const pulls = Float64Array.from(terms, ({ image }) => dot(image, target));
  // No one term may be longer than the radius, which bounds the damping from below.
  let damping = terms.reduce((least, { value }, j) => Math.max(least, Math.abs(pulls[j]) / radius - value ** 2), 0);
  for (let i = 0; i < 50; i++) {
    const parts = pulls.map((pull, j) => pull / (terms[j].value ** 2 + damping));
    const length = norm(parts);
    if (length <= 1.01 * radius) break;
    const fall = parts.reduce((sum, part, j) => sum + (part / length) ** 2 / (terms[j].value ** 2 + damping), 0);
    damping += (length / radius - 1) / fall;
  }
  return damping;
}

/** What the data say of the parameters near a point. */
export interface Uncertainty {
  /** (JᵀJ)⁻¹. An undetermined parameter has an infinite variance and NaN covariances, and a fixed one has zeros. */
  readonly covariance: Float64Array[];
  readonly rank: number;
  /** Coordinates on which the residuals do not depend. */
  readonly idle: number[];
  /** Coordinates whose effect others can undo. */
  readonly tangled: number[];
}

export function uncertaintyOf(linear: Linearised, movable: readonly number[]): Uncertainty {
  const { norms } = linear.jacobian;
  const free = movable.filter((k) => norms[k] > 0);
  const [seen, unseen] = splitByRank(linear, free);
  const covariance = Array.from(norms, () => new Float64Array(norms.length));
  for (const { value, direction } of seen) {
    const spread = direction.map((part, j) => part / value / norms[free[j]]);
    free.forEach((k, i) => free.forEach((l, j) => (covariance[k][l] += spread[i] * spread[j])));
  }
  const idle = movable.filter((k) => norms[k] === 0);
  // Errors in the Jacobian tilt an unseen direction towards each seen one, by about the ratio of their values.
  const tilt = (j: number, { value }: Singular) =>
    Math.max(1e-6, 10 * value * norms[free[j]] * Math.sqrt(covariance[free[j]][free[j]]));
  const tangled = free.filter((_, j) =>
    unseen.some((term) => Math.abs(term.direction[j]) > Math.min(1e-3, tilt(j, term))),
  );
  for (const k of [...idle, ...tangled]) {
    covariance.forEach((row, l) => (row[k] = covariance[k][l] = l === k ? Infinity : NaN));
  }
  return { covariance, rank: seen.length, idle, tangled };
}
