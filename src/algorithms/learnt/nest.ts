import { sumOfSquares } from "../../math/lists.js";
import {
  choleskyFactor,
  copyRow,
  type Frame,
  intoFrame,
  logScaleOf,
  outOfFrame,
  squaredLengths,
  whiten,
} from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import { type Bend, bendBack, findSteering, fitBend, straighten } from "./bend.js";
import type { Blob, Cloud } from "./cloud.js";
import { densityAt, drawFromShells, fitShells, type Shells } from "./shells.js";
import { fitWarps, skewBack, unskewAll, type Warp } from "./warp.js";

/** Shells around one piece of a cloud, in coordinates that make the piece round. */
export interface Nest extends Frame {
  /** The coordinate that changes places with the first before the frame applies, so that it can steer the bend. */
  readonly steering: number;
  /** The inverse of the frame's factor, packed by `inverseOf`, and the squared distance past which the nest has nothing. */
  readonly inverse: Float64Array;
  readonly reach: number;
  readonly bend: Bend | undefined;
  readonly warps: readonly Warp[];
  readonly shells: Shells;
  /** ln of the unit of {@link densityIn}. */
  readonly logScale: number;
}

/** A bend or a warp may carry the outer shells far out. They are cut off at this multiple of their squared radius. */
const DISTORTED_REACH = 4;
/** Rows of the inverse that are multiplied together. */
const PANEL = 8;

export function fitNest(blob: Blob, cloud: Cloud): Nest {
  const { dimensions, weights } = cloud;
  const { effectiveSize } = blob;
  const whitened = whiten(blob, cloud.points);
  const squared = squaredLengths(whitened, dimensions);
  const found = effectiveSize > 8 * (dimensions + 2) ? findSteering(cloud, blob, squared) : undefined;
  const steering = found ?? 0;
  const frame = steering === 0 ? blob : withFirst(blob, steering);

  const points = steering === 0 ? whitened : whiten(frame, withSwapped(cloud, steering));
  const round = { dimensions, points, weights };
  const bend = found === undefined ? undefined : fitBend(round, effectiveSize);
  if (bend) changeEach(round, (z) => straighten(bend, z));
  const warps = fitWarps(round, effectiveSize, bend !== undefined);
  if (warps.length > 0) changeEach(round, (z) => unskewAll(warps, z));

  const radii = radiiLeftOut(squaredLengths(points, dimensions), squared, weights, blob.weight);
  const shells = fitShells(dimensions, { radii, weights, effectiveSize });
  const { centre, factor } = frame;
  const reach = shells.reach * (bend || warps.length > 0 ? DISTORTED_REACH : 1);
  const logScale = shells.logScale - logScaleOf(frame);
  return { centre, factor, steering, inverse: inverseOf(frame), reach, bend, warps, shells, logScale };
}

/** A copy of the points, with one coordinate changing places with the first. */
function withSwapped({ dimensions, points }: Cloud, first: number): Float64Array {
  const swapped = points.slice();
  for (let at = 0; at < swapped.length; at += dimensions) swap(swapped, at, at + first);
  return swapped;
}

function changeEach({ dimensions, points }: Cloud, change: (z: Float64Array) => unknown): void {
  const z = new Float64Array(dimensions);
  for (let row = 0; row * dimensions < points.length; row++) {
    copyRow(points, row, z, 0, dimensions);
    change(z);
    copyRow(z, 0, points, row, dimensions);
  }
}

/** How far each point would be from a fit to the others (Sherman–Morrison), within reason for a lone point. */
function radiiLeftOut(round: Float64Array, whitened: Float64Array, weights: Float64Array, total: number): Float64Array {
  const radii = new Float64Array(round.length);
  for (let i = 0; i < radii.length; i++) {
    radii[i] = Math.sqrt(round[i] / Math.max(1 - Math.min(weights[i] / total, 0.5) * (1 + whitened[i]), 0.25));
  }
  return radii;
}

/** The density at `point`, over e^`logScale`. `offset` and `z` are scratch space. */
export function densityIn(nest: Nest, point: Float64Array, offset: Float64Array, z: Float64Array): number {
  const { centre, steering, inverse, reach, bend, warps, shells } = nest;
  // Most of a run's time goes here, and most points are far from most nests: hence the early way out.
  let squared = 0;
  let entry = 0;
  const singles = singleRows(z.length);
  for (let j = 0; j < singles; j++) {
    offset[j] = point[j === 0 ? steering : j === steering ? 0 : j] - centre[j];
    let sum = 0;
    for (let k = 0; k <= j; k++) sum += inverse[entry++] * offset[k];
    z[j] = sum;
    squared += sum * sum;
    if (squared > reach) return 0;
  }
  for (let j = singles; j < z.length; j += PANEL) {
    const end = j + PANEL;
    for (let k = j; k < end; k++) offset[k] = point[k === steering ? 0 : k] - centre[k];
    squared = timesPanel(inverse, entry, offset, j, z, squared);
    entry += PANEL * end;
    if (squared > reach) return 0;
  }
  if (!bend && warps.length === 0) return densityAt(shells, squared);
  const factor = (bend ? straighten(bend, z) : 1) * unskewAll(warps, z);
  const density = densityAt(shells, sumOfSquares(z));
  return density === 0 ? 0 : factor * density;
}

/** The first rows go singly, as they are short and turn most points away. */
function singleRows(dimensions: number): number {
  return dimensions < 2 ? dimensions : 2 + ((dimensions - 2) % PANEL);
}

/** Writes the panel at `entry` times `x` into `z` from row `j` on, and adds their squares to `squared`. */
function timesPanel(
  panels: Float64Array,
  entry: number,
  x: Float64Array,
  j: number,
  z: Float64Array,
  squared: number,
): number {
  let z0 = 0;
  let z1 = 0;
  let z2 = 0;
  let z3 = 0;
  let z4 = 0;
  let z5 = 0;
  let z6 = 0;
  let z7 = 0;
  for (let k = 0; k < j + PANEL; k++, entry = (entry + PANEL) | 0) {
    const along = x[k];
    z0 += panels[entry] * along;
    z1 += panels[(entry + 1) | 0] * along;
    z2 += panels[(entry + 2) | 0] * along;
    z3 += panels[(entry + 3) | 0] * along;
    z4 += panels[(entry + 4) | 0] * along;
    z5 += panels[(entry + 5) | 0] * along;
    z6 += panels[(entry + 6) | 0] * along;
    z7 += panels[(entry + 7) | 0] * along;
  }
  z[j] = z0;
  z[j + 1] = z1;
  z[j + 2] = z2;
  z[j + 3] = z3;
  z[j + 4] = z4;
  z[j + 5] = z5;
  z[j + 6] = z6;
  z[j + 7] = z7;
  return squared + z0 * z0 + z1 * z1 + z2 * z2 + z3 * z3 + z4 * z4 + z5 * z5 + z6 * z6 + z7 * z7;
}

/** Writes a draw at `at`, and says whether it is within the nest's reach. */
export function drawFromNest(nest: Nest, points: Float64Array, at: number, z: Float64Array, random: Random): boolean {
  drawFromShells(nest.shells, z, random);
  for (let w = 0; w < nest.warps.length; w++) skewBack(nest.warps[w], z);
  if (nest.bend) bendBack(nest.bend, z);
  outOfFrame(nest, z, 1, points, at);
  swap(points, at, at + nest.steering);
  return sumOfSquares(z) < nest.reach;
}

/** The single rows one after another, then each panel column by column, with zeros above the diagonal. */
function inverseOf({ centre, factor }: Frame): Float64Array {
  const dimensions = centre.length;
  const singles = singleRows(dimensions);
  const startOf = (row: number) => (row * (row + 1) + Math.max(0, row - singles) * (PANEL - 1)) / 2;
  const inverse = new Float64Array(startOf(dimensions));
  const [origin, column] = [new Float64Array(dimensions), new Float64Array(dimensions)];
  for (let k = 0; k < dimensions; k++) {
    intoFrame({ centre: origin, factor }, origin.with(k, 1), 0, column);
    for (let j = k; j < dimensions; j++) {
      const lane = (j - singles) % PANEL;
      inverse[j < singles ? startOf(j) + k : startOf(j - lane) + k * PANEL + lane] = column[j];
    }
  }
  return inverse;
}

function swap(values: Float64Array, a: number, b: number): void {
  const held = values[a];
  values[a] = values[b];
  values[b] = held;
}

/** A blob's frame, with one coordinate changing places with the first. */
function withFirst({ centre, covariance }: Blob, first: number): Frame {
  const dimensions = centre.length;
  const from = (k: number) => (k === 0 ? first : k === first ? 0 : k);
  const swapped = covariance.map((_, at) => {
    const [j, k] = [from(Math.floor(at / dimensions)), from(at % dimensions)];
    return covariance[Math.max(j, k) * dimensions + Math.min(j, k)];
  });
  return { centre: centre.map((_, k) => centre[from(k)]), factor: choleskyFactor(swapped, dimensions) };
}
