import { runningLogSums, sharesOf } from "../../math/logarithms.js";
import { copyRow, withRoom } from "../../math/matrix.js";

/**
 * The points of a nested sampling run in order of rising likelihood, each with the level that it was drawn above.
 * That is all that the estimates need, however the number of live points varied (Higson et al. 2018).
 */
export interface Run {
  count: number;
  points: Float64Array;
  logLikelihoods: Float64Array;
  births: Float64Array;
  /** Draws from the whole prior, and how many of them were possible. Impossible ones are not stored. */
  priorDraws: number;
  possibleDraws: number;
}

export function emptyRun(): Run {
  const none = () => new Float64Array(0);
  return { count: 0, points: none(), logLikelihoods: none(), births: none(), priorDraws: 0, possibleDraws: 0 };
}

/** Appends row `row` of `points`. */
export function appendToRun(
  run: Run,
  points: Float64Array,
  row: number,
  dimensions: number,
  logLikelihood: number,
  birth: number,
): void {
  const index = run.count++;
  if (index >= run.births.length) {
    run.births = withRoom(run.births, index + 256);
    run.logLikelihoods = withRoom(run.logLikelihoods, run.births.length);
    run.points = withRoom(run.points, run.births.length * dimensions);
  }
  copyRow(points, row, run.points, index, dimensions);
  run.logLikelihoods[index] = logLikelihood;
  run.births[index] = birth;
}

/** A copy with no spare room. */
export function trimRun(run: Run, dimensions: number): Run {
  const { count } = run;
  return {
    ...run,
    points: run.points.slice(0, count * dimensions),
    logLikelihoods: run.logLikelihoods.slice(0, count),
    births: run.births.slice(0, count),
  };
}

/** Two runs as one, whose live points are at every level the sum of theirs. */
export function mergeRuns(a: Run, b: Run, dimensions: number): Run {
  const count = a.count + b.count;
  const merged: Run = {
    count: 0,
    points: new Float64Array(count * dimensions),
    logLikelihoods: new Float64Array(count),
    births: new Float64Array(count),
    priorDraws: a.priorDraws + b.priorDraws,
    possibleDraws: a.possibleDraws + b.possibleDraws,
  };
  for (let i = 0, j = 0; i + j < count;) {
    const isFromA = j === b.count || (i < a.count && a.logLikelihoods[i] <= b.logLikelihoods[j]);
    const from = isFromA ? a : b;
    const row = isFromA ? i++ : j++;
    appendToRun(merged, from.points, row, dimensions, from.logLikelihoods[row], from.births[row]);
  }
  return merged;
}

/** What a run says of the evidence and the posterior, with one entry per point. */
export interface Integral {
  readonly logEvidence: number;
  readonly logEvidenceError: number;
  /** From prior to posterior, in nats. */
  readonly information: number;
  readonly weights: Float64Array;
  readonly livePoints: Float64Array;
  readonly logVolumes: Float64Array;
  readonly logEvidences: Float64Array;
}

/** The mean and variance of ln(share of the prior that is possible): impossible draws are a plateau like any other. */
export function possibleVolume({ priorDraws, possibleDraws }: Run): { logVolume: number; variance: number } {
  let [logVolume, variance] = [0, 0];
  for (let live = priorDraws; live > possibleDraws; live--) {
    logVolume -= 1 / live;
    variance += 1 / (live * live);
  }
  return { logVolume, variance };
}

/**
 * Each death among n live points lowers ln(volume) by 1/n ± 1/n (Skilling 2006). Points that tie die one after another
 * with no birth between, which measures their plateau (Fowlie, Handley & Su 2021), and they share its volume equally.
 */
export function integrate(run: Run): Integral {
  const start = possibleVolume(run);
  const logLikelihoods = run.logLikelihoods.subarray(0, run.count);
  const { livePoints, logVolumes, logWeights } = descend(
    logLikelihoods,
    run.births.slice(0, run.count).sort(),
    start.logVolume,
  );
  const logEvidences = runningLogSums(logWeights);
  const logEvidence = logEvidences.at(-1) ?? -Infinity;
  const weights = sharesOf(logWeights, logEvidence);
  const { variance, information } = scatterOf(logLikelihoods, weights, logVolumes, livePoints, logEvidence);
  const logEvidenceError = Math.sqrt(start.variance + variance);
  return { logEvidence, logEvidenceError, information, weights, livePoints, logVolumes, logEvidences };
}

/** Follows the volume down from `logVolume`. `births` are in rising order. */
function descend(logLikelihoods: Float64Array, births: Float64Array, logVolume: number) {
  const count = logLikelihoods.length;
  const course = {
    livePoints: new Float64Array(count),
    logVolumes: new Float64Array(count),
    logWeights: new Float64Array(count),
  };
  const { livePoints, logVolumes, logWeights } = course;
  for (let first = 0, end = 0, born = 0; first < count; first = end) {
    const level = logLikelihoods[first];
    while (born < count && births[born] < level) born++;
    let shrinkage = 0;
    for (; end < count && logLikelihoods[end] === level; end++) {
      livePoints[end] = born - end;
      shrinkage += 1 / livePoints[end];
      logVolumes[end] = logVolume - shrinkage;
    }
    // The highest points take all the volume that is left.
    const share = end === count ? 1 : -Math.expm1(-shrinkage);
    const logWeight = level + logVolume + Math.log(share / (end - first));
    for (let i = first; i < end; i++) logWeights[i] = logWeight;
    logVolume -= shrinkage;
  }
  return course;
}

/** A shrinkage moves volume from its own level to all higher ones; the variance of ln Z is the sum of those effects. */
function scatterOf(
  logLikelihoods: Float64Array,
  weights: Float64Array,
  logVolumes: Float64Array,
  livePoints: Float64Array,
  logEvidence: number,
): { variance: number; information: number } {
  const count = weights.length;
  let variance = 0;
  let information = 0;
  let weightAbove = 0;
  for (let end = count, first = count; end > 0; end = first) {
    const level = logLikelihoods[end - 1];
    const effect = end === count ? 0 : weightAbove - Math.exp(level + logVolumes[end - 1] - logEvidence);
    for (; first > 0 && logLikelihoods[first - 1] === level; first--) {
      const error = effect / livePoints[first - 1];
      variance += error * error;
      information += weights[first - 1] * (level - logEvidence);
      weightAbove += weights[first - 1];
    }
  }
  return { variance, information };
}
