import {
  allRows,
  concatenate,
  dividedBy,
  largestFew,
  largestOf,
  negated,
  rowsAtLeast,
  sortFalling,
  sumOf,
  sumOfSquares,
} from "../../math/lists.js";
import { logSumExp, sharesOf } from "../../math/logarithms.js";
import { takeRows } from "../../math/matrix.js";
import { type Ledger, logWeightsOf } from "./ledger.js";
import { lookingAhead } from "./lessons.js";

/** What the ledgers together say of the evidence. */
export interface Estimate {
  readonly logEvidence: number;
  /** Of ln Z. */
  readonly variance: number;
  readonly effectiveSize: number;
  /** The ledgers' points one after another; they sum to 1. */
  readonly weights: Float64Array;
  /** How far the two ledgers' evidences differ, in standard deviations. */
  readonly disagreement: number;
}

export function estimate(ledgers: readonly Ledger[]): Estimate {
  const logWeights = concatenate([logWeightsOf(ledgers[0]), logWeightsOf(ledgers[1])]);
  const highest = largestOf(logWeights);
  const shares = sharesOf(logWeights, highest);
  const total = sumOf(shares);
  const weights = dividedBy(shares, total);
  let [squares, variance, difference, start] = [0, 0, 0, 0];
  ledgers.forEach(({ rounds }, side) => {
    const offset = start;
    // The number of draws in each round was fixed, so only the scatter within rounds counts.
    for (const { tries, end } of rounds) {
      // A run that was stopped may not have begun its last round.
      if (tries === 0) continue;
      const round = weights.subarray(start, (start = offset + end));
      const [sum, own] = [sumOf(round), sumOfSquares(round)];
      squares += own;
      variance += Math.max(0, own - (sum * sum) / tries);
      difference += side === 0 ? sum : -sum;
    }
  });
  const disagreement = Math.abs(difference) / Math.sqrt(variance + 1e-12);
  return { logEvidence: highest + Math.log(total / 2), variance, effectiveSize: 1 / squares, weights, disagreement };
}

/** The points at a level or above. */
export interface Summit {
  readonly level: number;
  /** ln of their share of the prior. */
  readonly logVolume: number;
  /** Their share of the evidence. */
  readonly share: number;
  /** ln of their highest likelihood over their mean one. */
  readonly relief: number;
  /** How many points lie above the lowest of them, and the least likelihood among those. */
  readonly aboveFloor: number;
  readonly nextLevel: number;
}

/** Raises `level` for as long as the points at or above it are worth `livePoints` even draws. */
export function climb(ledgers: readonly Ledger[], level: number, livePoints: number, logEvidence: number): Summit {
  const live = livePointsOf(ledgers, level);
  const logVolumes = negated(live.logDensities);
  const logWeights = lookingAhead(logVolumes, live.logLikelihoods);
  // A few heavy points, which the next regions will cover, must not hold the level down.
  const cap = largestFew(logWeights, logWeights.length - Math.floor(logWeights.length * 0.99))[0];
  const lowest = live.logLikelihoods[countWorth(sharesOf(logWeights, cap), livePoints) - 1];
  const count = live.logLikelihoods.lastIndexOf(lowest) + 1;
  const aboveFloor = live.logLikelihoods.indexOf(lowest);
  // Each ledger alone accounts for the whole volume.
  const logMass = logSumExp(logWeightsOf({ ...live, count })) - Math.LN2;
  const logVolume = logSumExp(logVolumes.subarray(0, count)) - Math.LN2;
  return {
    level: lowest,
    logVolume,
    share: Math.exp(logMass - logEvidence),
    relief: live.logLikelihoods[0] + logVolume - logMass,
    aboveFloor,
    nextLevel: live.logLikelihoods[Math.max(0, aboveFloor - 1)],
  };
}

/** Both ledgers' points at `level` or above, in order of falling likelihood. */
function livePointsOf(
  ledgers: readonly Ledger[],
  level: number,
): Record<"logLikelihoods" | "logDensities", Float64Array> {
  const rows = ledgers.map(({ logLikelihoods, count }) => rowsAtLeast(logLikelihoods.subarray(0, count), level));
  const column = (name: "logLikelihoods" | "logDensities") =>
    concatenate([takeRows(ledgers[0][name], rows[0], 1), takeRows(ledgers[1][name], rows[1], 1)]);
  const logLikelihoods = column("logLikelihoods");
  const order = sortFalling(allRows(logLikelihoods.length), logLikelihoods);
  return {
    logLikelihoods: takeRows(logLikelihoods, order, 1),
    logDensities: takeRows(column("logDensities"), order, 1),
  };
}

/** How many of the first weights it takes to be worth `draws` even ones, or else all of them. */
function countWorth(weights: Float64Array, draws: number): number {
  let count = 0;
  for (let sum = 0, squares = 0; count < weights.length && (sum * sum < draws * squares || count === 0); count++) {
    sum += weights[count];
    squares += weights[count] * weights[count];
  }
  return count;
}
