/**
 * Gauss–Newton leaves Σ rᵢ ∇²rᵢ out of the cost's curvature. Where large residuals remain, as beside a faint feature in
 * noise, that term can be the larger one, and steps zigzag or creep for thousands of iterations. So it is learnt from
 * how the Jacobian changes, at no cost in calls (Dennis, Gay & Welsch 1981).
 */
import { dot } from "../../../math/lists.js";
import { addProduct, addTo, dots, norm, singularValues } from "../algebra.js";
import type { Jacobian } from "./jacobian.js";
import { type Linearised, splitByRank } from "./linear.js";

export interface Curvature {
  /** The estimate of Σ rᵢ ∇²rᵢ. */
  readonly matrix: readonly Float64Array[];
  /** Whether it foretold the last step's change of slope better than leaving it out did. */
  readonly isTrusted: boolean;
}

/** A step, with the Jacobian at its start times the residuals at its start (`before`) and at its end (`across`). */
export interface Stride {
  readonly step: Float64Array;
  readonly before: Float64Array;
  readonly across: Float64Array;
}

/** No direction is taken to curve less than this share of what Gauss–Newton says. */
const FLATTEST = 1e-3;

/** The estimate after a stride, given the Jacobian and the residuals at its end. */
export function learnCurvature(
  known: Curvature | undefined,
  { step, before, across }: Stride,
  { columns, norms, errors }: Jacobian,
  residuals: Float64Array,
): Curvature | undefined {
  const gradient = dots(columns, residuals);
  const shown = addTo(gradient.slice(), -1, across);
  const scaledLength = (vector: Float64Array) => norm(vector.map((value, k) => (norms[k] > 0 ? value / norms[k] : 0)));
  // After a very short step, the change of the Jacobian is only the error of its differences.
  if (!(scaledLength(shown) > 10 * norm(errors) * norm(residuals))) return known;

  const matrix = known?.matrix ?? columns.map(() => new Float64Array(step.length));
  const foretold = addProduct(new Float64Array(step.length), matrix, step);
  const [along, alongForetold] = [dot(step, shown), dot(step, foretold)];
  const isTrusted = Math.abs(along - alongForetold) < Math.abs(along);
  const change = addTo(gradient, -1, before);
  const bend = dot(step, change);
  if (!(bend > 0)) return { matrix, isTrusted };

  // The term shrinks with the residuals, faster than updates alone would follow.
  const kept = Math.abs(along) < Math.abs(alongForetold) ? Math.abs(along / alongForetold) : 1;
  const missed = addTo(shown, -kept, foretold);
  const unit = change.map((value) => value / bend);
  const excess = dot(missed, step);
  const updated = matrix.map((column, j) =>
    column.map((entry, k) => kept * entry + missed[j] * unit[k] + unit[j] * (missed[k] - excess * unit[k])),
  );
  return updated.every((column) => column.every(Number.isFinite)) ? { matrix: updated, isTrusted } : undefined;
}

/**
 * A linear problem with the same slope, whose curvature along the `free` coordinates includes `matrix`. The sum is made
 * in the frame where JᵀJ is the identity, so that the Jacobian's condition is not squared. Negative curvature counts by
 * its size, which keeps every step downhill.
 */
export function withCurvature(linear: Linearised, free: readonly number[], { matrix }: Curvature): Linearised {
  const { jacobian, triangle, target } = linear;
  const [seen] = splitByRank(linear, free);
  const moves = seen.map(({ direction, value }) => {
    const move = new Float64Array(matrix.length);
    free.forEach((k, j) => (move[k] = direction[j] / value / jacobian.norms[k]));
    return move;
  });
  const whole = moves.map((move, j) => dots(moves, dots(matrix, move)).map((entry, k) => entry + Number(j === k)));
  const images = seen.map(({ image, value }) => image.map((part) => part / value));
  const axes = singularValues(whole).map(({ direction, value }) => ({
    axis: addProduct(new Float64Array(target.length), images, direction),
    stretch: Math.sqrt(Math.max(value, FLATTEST)),
  }));
  if (!axes.every(({ stretch }) => stretch < Infinity)) return linear;
  const stretched = (vector: Float64Array, power: number) => {
    const sum = vector.slice();
    for (const { axis, stretch } of axes) addTo(sum, (stretch ** power - 1) * dot(axis, vector), axis);
    return sum;
  };
  return { jacobian, triangle: triangle.map((column) => stretched(column, 1)), target: stretched(target, -1) };
}
