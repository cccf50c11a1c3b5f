import { largestFew, sumOf } from "../../math/lists.js";
import { type Frame, frameOf, logScaleOf, squaredLengths, whiten } from "../../math/matrix.js";
import { logGamma } from "../../math/special/gamma.js";

/** The points within `radius` of the centre of a frame. */
export interface Ellipsoid extends Frame {
  readonly radius: number;
  readonly logVolume: number;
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

/** With fewer points than this, a covariance says too little to bound anything. */
export function fewestPoints(dimensions: number): number {
  return 2 * dimensions + 4;
}

/**
 * An ellipsoid around the region that `points` were drawn from, not just around the points. Its radius is the
 * furthest that any point lies from the frame of all the others, which a new point exceeds once in n + 1 times, plus a
 * margin that grows with the raggedness of the edge.
 */
export function fitEllipsoid(points: Float64Array, dimensions: number): Fitted {
  const count = points.length / dimensions;
  const frame = frameOf(points, dimensions);
  const whitened = whiten(frame, points);
  const leftOut = largestFew(squaredLengths(whitened, dimensions), Math.min(EDGE_POINTS, count >> 1) + 1);
  // Leaving a point out of the mean and covariance has a closed form (Sherman–Morrison).
  for (let i = 0; i < leftOut.length; i++) {
    leftOut[i] = Math.sqrt((count * leftOut[i]) / Math.max(count - 1 - leftOut[i], 0.01));
  }
  const last = leftOut.length - 1;
  const spacing = (sumOf(leftOut) - leftOut.length * leftOut[0]) / Math.max(last, 1);
  const furthest = leftOut[last];
  const radius = Math.max(furthest + SPACINGS_ADDED * spacing, furthest * LEAST_VOLUME_MARGIN ** (1 / dimensions), 1);
  return { ellipsoid: ellipsoidOf(frame, radius), whitened };
}

export function ellipsoidOf({ centre, factor }: Frame, radius: number): Ellipsoid {
  const half = centre.length / 2;
  const logBall = half * Math.log(Math.PI * radius * radius) - logGamma(half + 1);
  return { centre, factor, radius, logVolume: logBall + logScaleOf({ centre, factor }) };
}
