import { largestOf } from "../../math/lists.js";
import { logAddExp, logSumExp } from "../../math/logarithms.js";
import { meanOf, squaredLengths, takeRows, whiten } from "../../math/matrix.js";
import { bisections } from "../bisect.js";
import { type Ellipsoid, ellipsoidOf, fewestPoints, type Fitted } from "./ellipsoid.js";

/** An ellipsoid this close to the volume that its points stand for has little to gain from a split. */
const TIGHT_ENOUGH = Math.log(2.5);
const TIGHT_WITH_TIP = Math.log(5);
/** Every added ellipsoid has its own chance of missing a corner, so a split must pay. */
const WORTHWHILE_GAIN = Math.log(1.5);
/** A grid of modes gains nothing from its first cuts, so splitting goes on until it has lost this much. */
const HOPELESS_LOSS = Math.log(6);

export function logVolumeOf(ellipsoids: readonly Ellipsoid[]): number {
  const logVolumes = new Float64Array(ellipsoids.length);
  for (let i = 0; i < ellipsoids.length; i++) logVolumes[i] = ellipsoids[i].logVolume;
  return logSumExp(logVolumes);
}

/**
 * Covers the region that `points` were drawn from, whose volume is about e^`logVolume`, with ellipsoids. It splits them
 * while that saves volume (after Feroz, Hobson & Bridges 2009), and lets `tipped` add to the pieces.
 */
export function cover(
  points: Float64Array,
  fit: Fit,
  tipped: (pieces: readonly Ellipsoid[]) => readonly Ellipsoid[],
  logVolume: number,
): readonly Ellipsoid[] {
  const fitted = fit(points);
  const whole = tipped([fitted.ellipsoid]);
  // A funnel's neck swells its ellipsoid, and so invites splits that do worse than a tip.
  if (whole.length > 1 && logVolumeOf(whole) - logVolume < TIGHT_WITH_TIP) return whole;
  const count = points.length / fitted.ellipsoid.centre.length;
  const pieces = coverPart(points, fitted, { fit, logShare: logVolume - Math.log(count) }, 0);
  if (pieces.length === 1) return whole;
  const split = tipped(pieces);
  return logVolumeOf(split) < logVolumeOf(whole) ? split : whole;
}

type Fit = (points: Float64Array) => Fitted;

function coverPart(
  part: Float64Array,
  { ellipsoid, whitened }: Fitted,
  task: { fit: Fit; logShare: number },
  loss: number,
): Ellipsoid[] {
  const { fit, logShare } = task;
  const dimensions = ellipsoid.centre.length;
  const fewest = fewestPoints(dimensions);
  const count = part.length / dimensions;
  if (count <= fewest || ellipsoid.logVolume - logShare - Math.log(count) < TIGHT_ENOUGH) return [ellipsoid];
  const halves = bisections(part, whitened, ellipsoid)[0];
  const smaller = +(halves[1].length < halves[0].length);
  const small = takeRows(part, halves[smaller], dimensions);
  const large = takeRows(part, halves[1 - smaller], dimensions);
  if (small.length === 0 || large.length < fewest * dimensions) return [ellipsoid];

  const fittedLarge = fit(large);
  let pieces: Ellipsoid[];
  if (small.length < fewest * dimensions) {
    pieces = coverPart(large, fittedLarge, task, loss);
    pieces.push(borrowShape(small, pieces));
  } else {
    const fittedSmall = fit(small);
    const logVolume = logAddExp(fittedSmall.ellipsoid.logVolume, fittedLarge.ellipsoid.logVolume);
    const lossNow = Math.max(0, loss + logVolume - ellipsoid.logVolume);
    if (lossNow > HOPELESS_LOSS) return [ellipsoid];
    pieces = coverPart(small, fittedSmall, task, lossNow).concat(coverPart(large, fittedLarge, task, lossNow));
  }
  return logVolumeOf(pieces) < ellipsoid.logVolume - WORTHWHILE_GAIN ? pieces : [ellipsoid];
}

/** A fading mode has too few points for a shape of its own. It borrows a neighbour's, with room for being off centre. */
function borrowShape(points: Float64Array, neighbours: readonly Ellipsoid[]): Ellipsoid {
  const lender = neighbours.toSorted((a, b) => a.logVolume - b.logVolume)[neighbours.length >> 1];
  const dimensions = lender.centre.length;
  const frame = { centre: meanOf(points, dimensions), factor: lender.factor };
  const reach = largestOf(squaredLengths(whiten(frame, points), dimensions));
  const offCentre = 1 / Math.sqrt(points.length / dimensions);
  return ellipsoidOf(frame, Math.max(lender.radius * (1 + offCentre), 2 * Math.sqrt(reach)));
}
