/** The quadratic model of L-BFGS-B (Byrd, Lu, Nocedal & Zhu 1995). The present point is the origin. */
import { clamp } from "../../box.js";
import { dot } from "../../../math/lists.js";
import { addProduct, addTo, dots, invertSymmetric } from "../algebra.js";

/** A step, and the change in the gradient over it. */
export interface Pair {
  readonly s: Float64Array;
  readonly y: Float64Array;
}

/** How far each coordinate may move down and up. */
export interface Room {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The Hessian θI − W K⁻¹ Wᵀ that the pairs imply. */
export interface CompactHessian {
  readonly theta: number;
  readonly w: readonly Float64Array[];
  readonly k: readonly Float64Array[];
}

export function compactHessian(pairs: readonly Pair[]): CompactHessian {
  const count = pairs.length;
  const last = pairs.at(-1);
  const theta = last ? dot(last.y, last.y) / dot(last.s, last.y) : 1;
  const k = Array.from({ length: 2 * count }, () => new Float64Array(2 * count));
  pairs.forEach(({ s, y }, i) => {
    k[i][i] = -dot(s, y);
    for (let j = 0; j <= i; j++) {
      if (j < i) k[count + i][j] = k[j][count + i] = dot(s, pairs[j].y);
      k[count + i][count + j] = k[count + j][count + i] = theta * dot(s, pairs[j].s);
    }
  });
  return {
    theta,
    k,
    w: [...pairs.map(({ y }) => y), ...pairs.map(({ s }) => addTo(new Float64Array(s.length), theta, s))],
  };
}

/** The first minimum of the model along the path of steepest descent, bent by the bounds. */
export function cauchyPoint({ theta, w, k }: CompactHessian, gradient: Float64Array, room: Room): Float64Array {
  const inverse = invertSymmetric(k);
  const boundOf = (i: number) => (gradient[i] < 0 ? room.upper[i] : room.lower[i]);
  const breaks = gradient.map((g, i) => (g === 0 ? 0 : boundOf(i) / -g));
  const direction = gradient.map((g, i) => (breaks[i] > 0 ? -g : 0));
  const order = [...breaks.keys()]
    .filter((i) => breaks[i] > 0 && breaks[i] < Infinity)
    .sort((i, j) => breaks[i] - breaks[j]);
  // Wᵀ times the direction, and times the path so far.
  const p = dots(w, direction);
  const c = new Float64Array(w.length);
  let slope = -dot(direction, direction);
  let bend = -theta * slope - dot(p, dots(inverse, p));
  const leastBend = Number.EPSILON * bend;
  let time = 0;
  for (const i of order) {
    const span = breaks[i] - time;
    if (-slope / bend < span) break;
    const g = gradient[i];
    const row = Float64Array.from(w, (column) => column[i]);
    const weighted = dots(inverse, row);
    addTo(c, span, p);
    slope += span * bend + g * g + theta * g * boundOf(i) - g * dot(weighted, c);
    bend = Math.max(leastBend, bend - theta * g * g - 2 * g * dot(weighted, p) - g * g * dot(weighted, row));
    addTo(p, g, row);
    time = breaks[i];
  }
  if (slope < 0) time -= slope / bend;
  return gradient.map((g, i) => (breaks[i] === 0 ? 0 : breaks[i] <= time ? boundOf(i) : -g * time));
}

/**
 * The model's minimum over the coordinates that the Cauchy point leaves free. It is projected into the box if that
 * still leads downhill (Morales & Nocedal 2011), and otherwise cut short at the first bound.
 */
export function quasiNewtonStep(hessian: CompactHessian, gradient: Float64Array, room: Room): Float64Array {
  const { theta, w, k } = hessian;
  const { lower, upper } = room;
  const corner = cauchyPoint(hessian, gradient, room);
  const isFree = corner.map((z, i) => +(z > lower[i] && z < upper[i]));
  const onFree = (vector: Float64Array) => (isFree.includes(0) ? vector.map((value, i) => value * isFree[i]) : vector);
  const pull = dots(invertSymmetric(k), dots(w, corner)).map((value) => -value);
  const reduced = onFree(addProduct(addTo(gradient.slice(), theta, corner), w, pull));
  // The Sherman–Morrison–Woodbury formula inverts the Hessian of the free coordinates.
  const freeW = w.map(onFree);
  const middle = k.map((row, i) => addTo(row.slice(), -1 / theta, dots(freeW, freeW[i])));
  const mix = dots(invertSymmetric(middle), dots(freeW, reduced)).map((value) => value / theta);
  const step = addProduct(reduced.slice(), freeW, mix).map((value) => -value / theta);

  const stepBy = (share: number) => corner.map((z, i) => clamp(z + share * step[i], lower[i], upper[i]));
  const projected = stepBy(1);
  if (dot(projected, gradient) < 0) return projected;
  const shareOf = (d: number, i: number) => (d === 0 ? 1 : ((d > 0 ? upper : lower)[i] - corner[i]) / d);
  return stepBy(step.reduce((least, d, i) => Math.min(least, shareOf(d, i)), 1));
}
