import { copyRow, intoFrame, outOfFrame } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import { type Density, drawFromDensity, heightAt, type Scratch } from "../learnt/density.js";
import type { Shape } from "./shape.js";
import { chiSquared, freedomFor } from "./student.js";

/** What a move works with. Positions are in the cube that starts at the shape's seams. */
export interface Mover {
  readonly dimensions: number;
  readonly points: Float64Array;
  /** The walkers that steer are `first` to `first + others − 1`. */
  readonly first: number;
  readonly others: number;
  readonly shape: Shape;
  readonly proposals: Float64Array;
  readonly scratch: Scratch;
  readonly random: Random;
}

/** Writes a proposal for the walker at offset `from` to offset `to`, and gives ln of its Hastings factor. */
export type Move = (mover: Mover, from: number, to: number) => number;

/** Toward or away from another walker, by a factor z of density ∝ 1/√z on [½, 2] (Goodman & Weare 2010). */
export const stretch: Move = ({ dimensions, points, first, others, proposals, random }, from, to) => {
  const anchor = (first + random.integer(others)) * dimensions;
  const root = 1 + random.uniform();
  const z = (root * root) / 2;
  for (let k = 0; k < dimensions; k++) {
    proposals[to + k] = points[anchor + k] + z * (points[from + k] - points[anchor + k]);
  }
  return (dimensions - 1) * Math.log(z);
};

/**
 * Along the difference of two other walkers (ter Braak 2006). Most steps have the length that suits a Gaussian; some
 * take the whole difference, which crosses between modes, and some are short, for curved ridges.
 */
export const differential: Move = ({ dimensions, points, first, others, proposals, random }, from, to) => {
  const one = random.integer(others);
  const a = (first + one) * dimensions;
  const b = (first + ((one + 1 + random.integer(others - 1)) % others)) * dimensions;
  const kind = random.uniform();
  const best = 2.38 / Math.sqrt(2 * dimensions);
  const length =
    kind < 0.1 ? 1 : kind < 0.25 ? best * Math.exp(-3 * random.uniform()) : best * (0.8 + 0.4 * random.uniform());
  for (let k = 0; k < dimensions; k++) proposals[to + k] = points[from + k] + length * (points[a + k] - points[b + k]);
  return 0;
};

/**
 * Along the line to another walker, by the projection on it of a difference of two more (ter Braak & Vrugt 2008). The
 * projection is in units of each coordinate's spread.
 */
export const snooker: Move = ({ dimensions, points, first, others, shape, proposals, random }, from, to) => {
  const { precisions } = shape;
  const one = random.integer(others);
  const second = 1 + random.integer(others - 1);
  const third = 1 + ((second + random.integer(others - 2)) % (others - 1));
  const anchor = (first + one) * dimensions;
  const a = (first + ((one + second) % others)) * dimensions;
  const b = (first + ((one + third) % others)) * dimensions;
  let projection = 0;
  let squared = 0;
  for (let k = 0; k < dimensions; k++) {
    const line = points[from + k] - points[anchor + k];
    projection += precisions[k] * line * (points[a + k] - points[b + k]);
    squared += precisions[k] * line * line;
  }
  const step = ((1.2 + random.uniform()) * projection) / squared;
  for (let k = 0; k < dimensions; k++)
    proposals[to + k] = points[from + k] + step * (points[from + k] - points[anchor + k]);
  return (dimensions - 1) * Math.log(Math.abs(1 + step));
};

/**
 * A fresh draw from a fit to the posterior so far (Tierney 1994): its learnt density, or else a Student-t with its
 * covariance. Where the fit is good it forgets the walker's past in one call.
 */
export const independent: Move = (mover, from, to) =>
  mover.shape.density ? fromDensity(mover, mover.shape.density, from, to) : fromStudent(mover, from, to);

function fromDensity(
  { dimensions, points, proposals, scratch, random }: Mover,
  density: Density,
  from: number,
  to: number,
) {
  if (!drawFromDensity(density, proposals, to, scratch.z, random)) return -Infinity;
  copyRow(proposals, to / dimensions, scratch.y, 0, dimensions);
  const after = heightAt(density, scratch);
  copyRow(points, from / dimensions, scratch.y, 0, dimensions);
  return after > 0 ? Math.log(heightAt(density, scratch) / after) : -Infinity;
}

const fromStudent: Move = ({ dimensions, points, shape, proposals, scratch: { z: scratch }, random }, from, to) => {
  const before = intoFrame(shape, points, from, scratch);
  const freedom = freedomFor(dimensions);
  const divisor = chiSquared(freedom, random);
  let squared = 0;
  for (let k = 0; k < dimensions; k++) {
    const normal = (scratch[k] = random.normal());
    squared += normal * normal;
  }
  outOfFrame(shape, scratch, Math.sqrt(freedom / divisor), proposals, to);
  return ((freedom + dimensions) / 2) * Math.log((1 + squared / divisor) / (1 + before / freedom));
};
