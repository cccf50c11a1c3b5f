import { intoFrame, outOfFrame } from "../../math/matrix.js";
import type { Mover } from "./moves.js";
import { chiSquared, freedomFor } from "./student.js";

/** What a path is drawn from. `scale` is the length of a line's unit, in differences of walkers. */
export interface Steering extends Omit<Mover, "proposals" | "scratch"> {
  readonly scratch: Float64Array;
  readonly scale: number;
}

/** A line `origin + t·direction`, or an ellipse `origin + start·cos t + direction·sin t`. The walker is at t = 0. */
export interface Path {
  isEllipse: boolean;
  readonly origin: Float64Array;
  readonly start: Float64Array;
  readonly direction: Float64Array;
  /** For an ellipse, in the shape's frame: start², start·direction and direction². */
  readonly products: Float64Array;
}

/** Writes a path through the walker at offset `from`. */
export type PathMaker = (steering: Steering, from: number, path: Path) => void;

/** Along the difference of two other walkers. */
export const differentialLine: PathMaker = ({ dimensions, points, first, others, scale, random }, from, path) => {
  const one = random.integer(others);
  const a = (first + one) * dimensions;
  const b = (first + ((one + 1 + random.integer(others - 1)) % others)) * dimensions;
  path.isEllipse = false;
  for (let k = 0; k < dimensions; k++) {
    path.origin[k] = points[from + k];
    path.direction[k] = scale * (points[a + k] - points[b + k]);
  }
};

/** Along a normal draw with the other walkers' covariance: the sum of their offsets with random weights. */
export const gaussianLine: PathMaker = ({ dimensions, points, first, others, scale, scratch, random }, from, path) => {
  const { origin, direction } = path;
  const anchor = first * dimensions;
  let total = 0;
  direction.fill(0);
  scratch.fill(0);
  for (let at = anchor; at < anchor + others * dimensions; at += dimensions) {
    const weight = random.normal();
    total += weight;
    for (let k = 0; k < dimensions; k++) {
      const offset = points[at + k] - points[anchor + k];
      direction[k] += weight * offset;
      scratch[k] += offset;
    }
  }
  const length = scale * Math.sqrt(2 / (others - 1));
  path.isEllipse = false;
  for (let k = 0; k < dimensions; k++) {
    origin[k] = points[from + k];
    direction[k] = length * (direction[k] - (total * scratch[k]) / others);
  }
};

/**
 * Around the centre of a Student-t fitted to the posterior so far (Nishihara, Murray & Adams 2014). Where the fit is
 * good the whole ellipse is in the slice, and one call gives a new, nearly independent point.
 */
export const ellipse: PathMaker = ({ dimensions, points, shape, scratch, random }, from, path) => {
  const { origin, start, direction, products } = path;
  const squared = intoFrame(shape, points, from, start);
  const freedom = freedomFor(dimensions);
  const spread = Math.sqrt((freedom + squared) / chiSquared(freedom + dimensions, random));
  let across = 0;
  let own = 0;
  for (let k = 0; k < dimensions; k++) {
    const component = (scratch[k] = spread * random.normal());
    across += component * start[k];
    own += component * component;
  }
  outOfFrame(shape, scratch, 1, direction, 0);
  path.isEllipse = true;
  products[0] = squared;
  products[1] = across;
  products[2] = own;
  for (let k = 0; k < dimensions; k++) {
    origin[k] = shape.centre[k];
    start[k] = points[from + k] - origin[k];
    direction[k] -= origin[k];
  }
};

/** Writes the path's point at `t`. Gives what to add to ln L there: an ellipse already favours its Student-t. */
export function pointOn(path: Path, t: number, points: Float64Array, at: number): number {
  const { origin, start, direction, products } = path;
  const dimensions = origin.length;
  if (!path.isEllipse) {
    for (let k = 0; k < dimensions; k++) points[at + k] = origin[k] + t * direction[k];
    return 0;
  }
  const cos = Math.cos(t);
  const sin = Math.sin(t);
  for (let k = 0; k < dimensions; k++) points[at + k] = origin[k] + cos * start[k] + sin * direction[k];
  const squared = products[0] * cos * cos + 2 * products[1] * cos * sin + products[2] * sin * sin;
  const freedom = freedomFor(dimensions);
  return ((freedom + dimensions) / 2) * Math.log((freedom + squared) / (freedom + products[0]));
}
