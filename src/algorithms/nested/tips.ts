import { allRows, dividedBy, plusMultiple, sumOfSquares } from "../../math/lists.js";
import { choleskyFactor, covarianceOf, meanOf, squaredLengths, takeRows, whiten } from "../../math/matrix.js";
import { type Ellipsoid, ellipsoidOf, insideAny, nearestEllipsoid, radiusAround } from "./ellipsoid.js";

/** How many of the live points, highest first, show where the region is heading. */
const LEADERS = 30;
const FEWEST_LEADERS = 8;
/** In fewer, a region tapers so bluntly that the usual margin covers its end. */
const FEWEST_DIMENSIONS = 4;
/** Points are left to the tip beyond this many standard deviations toward the leaders, and within this variance across. */
const NECK = 2;
const NECK_WIDTH = 0.8;
/** The squared distance from an ellipsoid's centre, in standard deviations, beyond which they crowd at one end. */
const OFF_CENTRE = 1.5;
/** A tip's volume as a share of its body's, where it is as long as the body is. */
const VOLUME = 0.23;
/** How far a tip reaches: at least this many of its body's radii, and this many standard deviations past every point. */
const LEAST_REACH = 2.2;
const REACH_BEYOND = 4;

/**
 * A slim ellipsoid on the end of each one whose best points crowd there, as in a funnel. A bound misses a little of the
 * region wherever that tapers. If the likelihood is highest there, it would miss the best new points at every level, and
 * lower ln Z. `order` lists the rows of `points` by falling likelihood.
 */
export function withTips(
  ellipsoids: readonly Ellipsoid[],
  points: Float64Array,
  order: Int32Array,
): readonly Ellipsoid[] {
  const dimensions = ellipsoids[0].centre.length;
  if (dimensions < FEWEST_DIMENSIONS) return ellipsoids;
  const leaders = shareAmong(ellipsoids, points, order.subarray(0, LEADERS));
  const headings = ellipsoids.map((ellipsoid, e) =>
    headingOf(ellipsoid, takeRows(points, new Int32Array(leaders[e]), dimensions)),
  );
  if (headings.every((heading) => !heading)) return ellipsoids;
  const members = shareAmong(ellipsoids, points, allRows(points.length / dimensions));
  return ellipsoids.flatMap((ellipsoid, e) => {
    const heading = headings[e];
    if (!heading) return [ellipsoid];
    const own = takeRows(points, new Int32Array(members[e]), dimensions);
    const { body, furthest } = bodyOf(ellipsoid, heading, own);
    const slimmer = [body, tipOf(body, heading, furthest)];
    if (body.radius < ellipsoid.radius && holdAll(slimmer, own)) return slimmer;
    return [ellipsoid, tipOf(ellipsoid, heading, furthest)];
  });
}

/** The rows that lie deepest in each ellipsoid. */
function shareAmong(ellipsoids: readonly Ellipsoid[], points: Float64Array, rows: Int32Array): number[][] {
  const z = new Float64Array(ellipsoids[0].centre.length);
  const shares = Array.from(ellipsoids, (): number[] => []);
  for (let i = 0; i < rows.length; i++)
    shares[nearestEllipsoid(ellipsoids, points, rows[i] * z.length, z)].push(rows[i]);
  return shares;
}

/** One standard deviation toward the leaders, if they crowd at one end. */
function headingOf(ellipsoid: Ellipsoid, leaders: Float64Array): Float64Array | undefined {
  const dimensions = ellipsoid.centre.length;
  const count = leaders.length / dimensions;
  if (count < FEWEST_LEADERS) return undefined;
  const middle = meanOf(leaders, dimensions);
  const squared = sumOfSquares(whiten(ellipsoid, middle));
  if (!(squared > OFF_CENTRE + dimensions / count)) return undefined;
  return dividedBy(plusMultiple(middle, -1, ellipsoid.centre), Math.sqrt(squared));
}

/** The ellipsoid around its points but those of its neck, which would swell it in every direction; and how far along `heading` they go. */
function bodyOf(
  ellipsoid: Ellipsoid,
  heading: Float64Array,
  points: Float64Array,
): { body: Ellipsoid; furthest: number } {
  const dimensions = heading.length;
  const direction = whiten({ centre: new Float64Array(dimensions), factor: ellipsoid.factor }, heading);
  const whitened = whiten(ellipsoid, points);
  const squared = squaredLengths(whitened, dimensions);
  let furthest = 0;
  for (let i = 0; i < squared.length; i++) {
    let along = 0;
    for (let k = 0; k < dimensions; k++) along += direction[k] * whitened[i * dimensions + k];
    furthest = Math.max(furthest, along);
    if (along > NECK && squared[i] - along * along < NECK_WIDTH * (dimensions - 1)) squared[i] = 0;
  }
  const { leverage } = ellipsoid;
  return { body: ellipsoidOf(ellipsoid, radiusAround(squared, dimensions, leverage), leverage), furthest };
}

function holdAll(ellipsoids: readonly Ellipsoid[], points: Float64Array): boolean {
  const z = new Float64Array(ellipsoids[0].centre.length);
  for (let at = 0; at < points.length; at += z.length)
    if (!insideAny(ellipsoids, ellipsoids.length, points, at, z)) return false;
  return true;
}

/** From the body's centre on along `heading`, which is one standard deviation long. */
function tipOf(body: Ellipsoid, heading: Float64Array, furthest: number): Ellipsoid {
  const { centre, radius } = body;
  const dimensions = centre.length;
  const halfLength = Math.max(LEAST_REACH * radius, furthest + REACH_BEYOND) / 2;
  const [along, across] = [(halfLength / radius) ** 2, VOLUME ** (2 / (dimensions - 1))];
  const covariance = covarianceOf(body, across);
  for (let j = 0; j < dimensions; j++) {
    for (let k = 0; k <= j; k++) covariance[j * dimensions + k] += (along - across) * heading[j] * heading[k];
  }
  const frame = { centre: plusMultiple(centre, halfLength, heading), factor: choleskyFactor(covariance, dimensions) };
  return ellipsoidOf(frame, radius);
}
