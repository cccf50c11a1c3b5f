import { blend, largestFew, sumOf } from "../../math/lists.js";
import {
  choleskyFactor,
  covarianceOf,
  type Frame,
  intoFrame,
  logScaleOf,
  momentsOf,
  squaredLengths,
  whiten,
} from "../../math/matrix.js";
import { logGamma } from "../../math/special/gamma.js";

/** The points within `radius` of the centre of a frame. */
export interface Ellipsoid extends Frame {
  readonly radius: number;
  readonly logVolume: number;
  /** How much each of its points weighs in its shape, over what it would in a fit to them alone. 1 if absent. */
  readonly leverage?: number;
}

/** An ellipsoid, with the points that it was fitted to in its own coordinates. */
export interface Fitted {
  readonly ellipsoid: Ellipsoid;
  readonly whitened: Float64Array;
}

/** The outermost points, whose spacing says how sharp the cloud's edge is. */
const EDGE_POINTS = 8;
/** Each spacing added to the radius cuts the share of the region that is missed by a factor of e or more. */
const SPACINGS_ADDED = 2;
const LEAST_VOLUME_MARGIN = 1.1;
/** Fall in ln(volume) between rebuilds of the bound: a stale bound wastes about half this share of calls. */
export const REBUILD_AFTER = 0.25;
const SURVIVING_SHARE = Math.exp(-REBUILD_AFTER);
/** In fewer dimensions, the noise in a shape costs little. */
const FEWEST_TO_REMEMBER = 8;
/** A forerunner's shape counts for d / (d + this), since a region changes its shape more slowly in more dimensions. */
const MEMORY_DIMENSIONS = 1.5;

/** With fewer points than this, a covariance says too little to bound anything. */
export function fewestPoints(dimensions: number): number {
  return 2 * dimensions + 4;
}

/**
 * An ellipsoid around the region that `points` were drawn from, not just around the points. Its radius is the
 * furthest that any point lies from the frame of all the others, which a new point exceeds once in n + 1 times, plus a
 * margin that grows with the raggedness of the edge.
 *
 * In many dimensions, the noise in a covariance inflates that ellipsoid many times over. So its shape is averaged with
 * that of its forerunner among the `earlier` ones, which remembers points that have died, if that makes it smaller.
 */
export function fitEllipsoid(points: Float64Array, dimensions: number, earlier: readonly Ellipsoid[]): Fitted {
  const { mean, covariance } = momentsOf(points, dimensions);
  const own = { centre: mean, factor: choleskyFactor(covariance, dimensions) };
  const alone = enclose(points, own, 1);
  const forerunner = dimensions >= FEWEST_TO_REMEMBER ? forerunnerOf(own, earlier) : undefined;
  if (!forerunner) return alone;

  const share = dimensions / (dimensions + MEMORY_DIMENSIONS);
  const scale = Math.exp((2 * (logScaleOf(own) - logScaleOf(forerunner))) / dimensions);
  const blended = blend(covariance, covarianceOf(forerunner, scale), share);
  const leverage = 1 - share + share * SURVIVING_SHARE * (forerunner.leverage ?? 1);
  const steadied = enclose(points, { centre: mean, factor: choleskyFactor(blended, dimensions) }, leverage);
  return steadied.ellipsoid.logVolume < alone.ellipsoid.logVolume ? steadied : alone;
}

/** The earlier ellipsoid that was fitted to much the same part of the region, if any was. */
function forerunnerOf(frame: Frame, earlier: readonly Ellipsoid[]): Ellipsoid | undefined {
  const z = new Float64Array(frame.centre.length);
  const logScale = logScaleOf(frame);
  return earlier.find(
    (other) => Math.abs(logScaleOf(other) - logScale) < 1 && intoFrame(frame, other.centre, 0, z) < 0.5,
  );
}

function enclose(points: Float64Array, frame: Frame, leverage: number): Fitted {
  const dimensions = frame.centre.length;
  const whitened = whiten(frame, points);
  const radius = radiusAround(squaredLengths(whitened, dimensions), dimensions, leverage);
  return { ellipsoid: ellipsoidOf(frame, radius, leverage), whitened };
}

/** From the squared distances of the points that a frame was fitted to. */
export function radiusAround(squared: Float64Array, dimensions: number, leverage = 1): number {
  const count = squared.length;
  const leftOut = largestFew(squared, Math.min(EDGE_POINTS, count >> 1) + 1);
  // Leaving a point out of the mean and covariance has a closed form (Sherman–Morrison).
  for (let i = 0; i < leftOut.length; i++) {
    leftOut[i] = Math.sqrt((count * leftOut[i]) / Math.max(count - 1 - leverage * leftOut[i], 0.01));
  }
  const last = leftOut.length - 1;
  const spacing = (sumOf(leftOut) - leftOut.length * leftOut[0]) / Math.max(last, 1);
  const furthest = leftOut[last];
  return Math.max(furthest + SPACINGS_ADDED * spacing, furthest * LEAST_VOLUME_MARGIN ** (1 / dimensions), 1);
}

export function ellipsoidOf({ centre, factor }: Frame, radius: number, leverage = 1): Ellipsoid {
  const half = centre.length / 2;
  const logBall = half * Math.log(Math.PI * radius * radius) - logGamma(half + 1);
  return { centre, factor, radius, logVolume: logBall + logScaleOf({ centre, factor }), leverage };
}

/** The squared distance from the centre, in radii; or Infinity, if the first coordinate alone puts it beyond `most`. */
function depthIn(ellipsoid: Ellipsoid, points: Float64Array, at: number, z: Float64Array, most: number): number {
  const { centre, factor, radius } = ellipsoid;
  const offset = points[at] - centre[0];
  const reach = radius * factor[0];
  return offset * offset > most * reach * reach ? Infinity : intoFrame(ellipsoid, points, at, z) / (radius * radius);
}

/** The index of the ellipsoid that a point lies deepest in, relative to their radii. */
export function nearestEllipsoid(
  ellipsoids: readonly Ellipsoid[],
  points: Float64Array,
  at: number,
  z: Float64Array,
): number {
  let nearest = 0;
  let least = Infinity;
  for (let i = 0; i < ellipsoids.length; i++) {
    const depth = depthIn(ellipsoids[i], points, at, z, least);
    if (depth < least) {
      nearest = i;
      least = depth;
    }
  }
  return nearest;
}

/** Whether a point is in any of the first `count`. */
export function insideAny(
  ellipsoids: readonly Ellipsoid[],
  count: number,
  points: Float64Array,
  at: number,
  z: Float64Array,
): boolean {
  for (let i = 0; i < count; i++) if (depthIn(ellipsoids[i], points, at, z, 1) <= 1) return true;
  return false;
}
