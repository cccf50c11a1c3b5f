import { logAddExp } from "../../math/logarithms.js";
import { copyRow, withRoom } from "../../math/matrix.js";
import type { Batch } from "../algorithm.js";
import { newScratch, type Scratch } from "../learnt/density.js";
import { logDensityIn, type Region } from "./region.js";

/** The draws from one region. */
export interface Round {
  readonly region: Region;
  /** Draws, with those that needed no call because they broke an assertion. */
  tries: number;
  /** The index after its last point. */
  end: number;
  /** Whether the region was learnt for the points above a level, and so lies within the one before. */
  readonly isExploring: boolean;
  /** ln of the highest density at any of its own draws. */
  logPeak: number;
}

/**
 * Points with their importance weights. A point's weight is its likelihood over the density of all draws there,
 * whichever region it came from (Veach & Guibas 1995), so no region can give a huge weight where another has been.
 */
export interface Ledger {
  readonly dimensions: number;
  readonly rounds: Round[];
  count: number;
  points: Float64Array;
  scores: Float64Array;
  logLikelihoods: Float64Array;
  /** ln of the density of draws at each point, and how many of the rounds that takes in. */
  logDensities: Float64Array;
  roundsSeen: Float64Array;
  /** How many of the latest exploring rounds in a row have left each point far behind. */
  misses: Float64Array;
}

/** Points with the density of the draws that they came from. */
export type Drawn = Pick<Ledger, "count" | "points" | "logLikelihoods" | "logDensities"> &
  Partial<Pick<Ledger, "scores">>;

/** ln of the shares of a point's density that may be left out: when its weight matters, and when only its place does. */
const NEGLIGIBLE = Math.log(3e-4);
const MINOR = Math.log(0.03);
const MOST_MISSES = 3;

export function emptyLedger(dimensions: number): Ledger {
  const none = () => new Float64Array(0);
  const columns = {
    points: none(),
    scores: none(),
    logLikelihoods: none(),
    logDensities: none(),
    roundsSeen: none(),
    misses: none(),
  };
  return { dimensions, rounds: [], count: 0, ...columns };
}

/** Adds the possible points among rows `from` to before `to` of a batch to the last round. */
export function enter(
  ledger: Ledger,
  batch: Batch,
  scores: Float64Array,
  from: number,
  to: number,
  tries: number,
): void {
  const { dimensions, rounds } = ledger;
  const round = rounds[rounds.length - 1];
  makeRoom(ledger, ledger.count + to - from);
  const scratch = newScratch(dimensions);
  for (let row = from; row < to; row++) {
    const own = logDensityIn(round.region, batch.points, scores, row * dimensions, scratch);
    if (own === -Infinity) continue;
    round.logPeak = Math.max(round.logPeak, own);
    if (batch.values[row] === -Infinity) continue;
    const index = ledger.count++;
    copyRow(batch.points, row, ledger.points, index, dimensions);
    copyRow(scores, row, ledger.scores, index, dimensions);
    ledger.logLikelihoods[index] = batch.values[row];
    ledger.logDensities[index] = own;
  }
  round.tries += tries;
  round.end = ledger.count;
}

function makeRoom(ledger: Ledger, count: number): void {
  if (count <= ledger.misses.length) return;
  for (const name of ["logLikelihoods", "logDensities", "roundsSeen", "misses"] as const)
    ledger[name] = withRoom(ledger[name], count);
  for (const name of ["points", "scores"] as const)
    ledger[name] = withRoom(ledger[name], ledger.misses.length * ledger.dimensions);
}

/**
 * Brings up to date the densities of the points from `from` on that are new, at `level` or above, or heavier than
 * `logLeastWeight`. The weights of the others stay a little high, and are too small to matter. It stops after about
 * `budget` multiplications, and gives the index that it reached.
 */
export function weigh(ledger: Ledger, from: number, level: number, logLeastWeight: number, budget: number): number {
  const { dimensions, rounds } = ledger;
  const perRound = (figure: (round: Round) => number) => Float64Array.from(rounds, figure);
  const scales: Scales = {
    regions: rounds.map(({ region }) => region),
    logTries: perRound(({ tries }) => Math.log(tries)),
    ceilings: perRound(({ tries, logPeak }) => Math.log(tries) + logPeak - NEGLIGIBLE),
    costs: perRound(({ region }) => region.nests.length * (dimensions * dimensions + 20)),
    isExploring: perRound(({ isExploring }) => +isExploring),
    scratch: newScratch(dimensions),
  };
  return weighEach(ledger, scales, from, level, logLeastWeight, budget);
}

/** What weighing needs of each round. */
interface Scales {
  readonly regions: readonly Region[];
  readonly logTries: Float64Array;
  /** Where the draws are denser than this, the round has added next to none of them. */
  readonly ceilings: Float64Array;
  /** The multiplications that its density takes. */
  readonly costs: Float64Array;
  readonly isExploring: Float64Array;
  readonly scratch: Scratch;
}

function weighEach(
  ledger: Ledger,
  scales: Scales,
  from: number,
  level: number,
  logLeastWeight: number,
  budget: number,
) {
  const { count, logLikelihoods, logDensities, roundsSeen } = ledger;
  let i = from;
  for (let spent = 0; i < count && spent < budget; i++) {
    const isLive = logLikelihoods[i] >= level;
    if (roundsSeen[i] === 0) spent += addEarlierRounds(ledger, scales, i, logLeastWeight);
    else if (isLive || logLikelihoods[i] - logDensities[i] >= logLeastWeight) {
      spent += addLaterRounds(ledger, scales, i, isLive);
    } else continue;
    roundsSeen[i] = scales.regions.length;
  }
  return i;
}

/** For a point of the last round. Gives the multiplications that it took. */
function addEarlierRounds(ledger: Ledger, scales: Scales, i: number, logLeastWeight: number): number {
  const { dimensions, points, scores, logLikelihoods, logDensities } = ledger;
  const { regions, logTries, ceilings, costs, scratch } = scales;
  let sum = logDensities[i] + logTries[regions.length - 1];
  let spent = 0;
  for (let r = regions.length - 2, minor = 0; r >= 0; r--) {
    if (minor >= 2 && logLikelihoods[i] - sum < logLeastWeight) break;
    if (sum > ceilings[r]) continue;
    const added = logTries[r] + logDensityIn(regions[r], points, scores, i * dimensions, scratch);
    minor = added < sum + MINOR ? minor + 1 : 0;
    sum = logAddExp(sum, added);
    spent += costs[r];
  }
  logDensities[i] = sum;
  return spent;
}

/** For a point that has been weighed before. Gives the multiplications that it took. */
function addLaterRounds(ledger: Ledger, scales: Scales, i: number, isLive: boolean): number {
  const { dimensions, points, scores, logDensities, roundsSeen, misses } = ledger;
  const { regions, logTries, isExploring, costs, scratch } = scales;
  let sum = logDensities[i];
  let spent = 0;
  for (let r = roundsSeen[i] | 0; r < regions.length; r++) {
    if (isExploring[r] && misses[i] >= MOST_MISSES) continue;
    const added = logTries[r] + logDensityIn(regions[r], points, scores, i * dimensions, scratch);
    misses[i] = isExploring[r] && !isLive && added < sum + NEGLIGIBLE ? misses[i] + 1 : 0;
    sum = logAddExp(sum, added);
    spent += costs[r];
  }
  logDensities[i] = sum;
  return spent;
}

/** ln of each point's part of the evidence, with the likelihood raised to `power`. */
export function logWeightsOf({ count, logLikelihoods, logDensities }: Omit<Drawn, "points">, power = 1): Float64Array {
  const logWeights = new Float64Array(count);
  for (let i = 0; i < count; i++) logWeights[i] = power * logLikelihoods[i] - logDensities[i];
  return logWeights;
}
