import { allRows, largestFew, negated, rowsAtLeast, sortFalling, sumOf, sumOfSquares } from "../../math/lists.js";
import { runningLogSums, sharesOf } from "../../math/logarithms.js";
import { takeRows } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import type { Space } from "../algorithm.js";
import { normalScores } from "../chart.js";
import { fewestForShape } from "../learnt/cloud.js";
import { type Drawn, type Ledger, logWeightsOf } from "./ledger.js";
import { learnRegion, type Region } from "./region.js";

/**
 * A live point counts by its volume over this power of all the volume above it. That spreads a region's draws over the
 * next few levels too, so that it follows a narrow way up, such as a funnel's neck, which holds almost no volume.
 */
const LOOK_AHEAD = 0.8;
/** The highest points count alike, as the volume above so few is only noise. */
const SUMMIT_POINTS = 10;

/** Learning takes time in proportion to the points, and gains little beyond this many. */
function mostPoints(dimensions: number): number {
  return Math.min(3000 + 10 * dimensions * dimensions, 30_000);
}

/** A region for the part of the prior at `level` or above. */
export function regionAbove(space: Space, ledger: Ledger, level: number, random: Random): Region {
  const logLikelihoods = ledger.logLikelihoods.subarray(0, ledger.count);
  const fewest = fewestForShape(space.dimensions);
  let above = rowsAtLeast(logLikelihoods, level);
  if (above.length < fewest) above = rowsAtLeast(logLikelihoods, largestFew(logLikelihoods, fewest)[0]);
  const rows = sortFalling(above, logLikelihoods);
  const logWeights = lookingAhead(negated(takeRows(ledger.logDensities, rows, 1)), takeRows(logLikelihoods, rows, 1));
  return learnFrom(space, ledger, logWeights, rows, random);
}

/** ln of the weights by which live points count, from their volumes in order of falling likelihood. */
export function lookingAhead(logVolumes: Float64Array, logLikelihoods: Float64Array): Float64Array {
  const logAbove = runningLogSums(logVolumes);
  const logWeights = new Float64Array(logVolumes.length);
  for (let i = logVolumes.length - 1, last = i; i >= 0; i--) {
    // Points count alike with the next if they tie with it. The summit ends short of a plateau that is lower than its top.
    const level = logLikelihoods[i === SUMMIT_POINTS - 1 ? 0 : i];
    if (i >= SUMMIT_POINTS - 1 && level !== logLikelihoods[last]) last = i;
    logWeights[i] = logVolumes[i] - LOOK_AHEAD * logAbove[last];
  }
  return logWeights;
}

/** A region for the posterior, tempered a little so that its tails are well covered. */
export function regionOfPosterior(space: Space, ledger: Drawn, random: Random, most?: number): Region {
  const power = 1 - 0.4 / Math.sqrt(space.dimensions);
  const logWeights = logWeightsOf(ledger, power);
  return learnFrom(space, ledger, logWeights, allRows(ledger.count), random, most);
}

/** `logWeights` are those of the ledger's `rows`. */
function learnFrom(
  space: Space,
  ledger: Drawn,
  logWeights: Float64Array,
  rows: Int32Array,
  random: Random,
  most = mostPoints(space.dimensions),
): Region {
  const { dimensions } = space;
  // The few heaviest points are cut down to the next, so that none decides the shape alone (Ionides 2008).
  const weights = sharesOf(logWeights, largestFew(logWeights, fewestForShape(dimensions))[0]);
  const total = sumOf(weights);
  const kept = keepByLot(weights, Math.max((0.3 * sumOfSquares(weights)) / total, total / most), random);
  const keptWeights = takeRows(weights, kept, 1);
  translate(kept, rows);
  const points = takeRows(ledger.points, kept, dimensions);
  const scores = ledger.scores ? takeRows(ledger.scores, kept, dimensions) : normalScores(points);
  return learnRegion(space, points, { dimensions, points: scores, weights: keptWeights });
}

/** Light points are kept by lot and their weights raised to `least`, which is fair and saves time (Liu, Chen & Wong 1998). */
function keepByLot(weights: Float64Array, least: number, random: Random): Int32Array {
  const kept = new Int32Array(weights.length);
  let count = 0;
  for (let i = 0; i < weights.length; i++) {
    const weight = weights[i];
    if (!(weight >= least || (weight > 1e-9 * least && random.uniform() * least < weight))) continue;
    weights[i] = Math.max(weight, least);
    kept[count++] = i;
  }
  return kept.subarray(0, count);
}

function translate(places: Int32Array, rows: Int32Array): void {
  for (let i = 0; i < places.length; i++) places[i] = rows[places[i]];
}
