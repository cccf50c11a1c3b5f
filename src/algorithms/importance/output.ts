import { concatenate } from "../../math/lists.js";
import { paretoShape } from "../../math/pareto.js";
import { shareOf, varianceOf } from "./allowance.js";
import { weigh } from "./ledger.js";
import { hasLearnt, type ImportanceState, LOG_SLIGHT, MOST_STALLED } from "./state.js";
import { type Estimate, estimate } from "./survey.js";

export interface ImportanceOutput extends Omit<Estimate, "variance"> {
  readonly logEvidenceError: number;
  readonly points: Float64Array;
  readonly logLikelihoods: Float64Array;
  readonly paretoK: number;
  /** Whether exploration has reached the bulk of the posterior. */
  readonly hasArrived: boolean;
  readonly isStalled: boolean;
  readonly wasAllPossible: boolean;
}

/**
 * The weights' scatter treats the regions as given, but they vary from run to run too. Over seeds, ln Z scatters by 1.0
 * to 1.3 times what the weights say, and most on curved posteriors.
 */
const ADAPTATION = 1.2;

export function outputOf(state: ImportanceState, dimensions: number): ImportanceOutput | undefined {
  const { allowance, aim } = state;
  if (state.ledgers.some(({ count }) => count === 0)) return undefined;
  const ledgers = state.ledgers.map((ledger) => {
    // A round that was cut short counts as far as it went, in a copy so that the run can still go on.
    const copy = {
      ...ledger,
      logDensities: ledger.logDensities.slice(),
      roundsSeen: ledger.roundsSeen.slice(),
      misses: ledger.misses.slice(),
    };
    if (aim !== "done") weigh(copy, 0, Infinity, state.logEvidence + LOG_SLIGHT, Infinity);
    return copy;
  });
  const ofBoth = (name: "points" | "logLikelihoods", width: number) =>
    concatenate([
      ledgers[0][name].subarray(0, ledgers[0].count * width),
      ledgers[1][name].subarray(0, ledgers[1].count * width),
    ]);
  const { logEvidence, variance, ...rest } = estimate(ledgers);
  return {
    ...rest,
    logEvidence: logEvidence - Math.log(shareOf(allowance)),
    logEvidenceError: hasLearnt(state) ? ADAPTATION * Math.sqrt(variance + varianceOf(allowance)) : Math.sqrt(variance),
    points: ofBoth("points", dimensions),
    logLikelihoods: ofBoth("logLikelihoods", 1),
    paretoK: paretoShape(rest.weights, rest.effectiveSize),
    hasArrived: state.liveShare < 0.5 || state.samplingDraws > 0,
    wasAllPossible: rest.weights.length === state.draws,
    isStalled: state.stalled === MOST_STALLED,
  };
}
