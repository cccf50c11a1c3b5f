import type { Random } from "../../math/random.js";
import { type Algorithm, createBatch, type Space, type Steps } from "../algorithm.js";
import { isMeasured, measure, shareOf } from "./allowance.js";
import { enter, weigh } from "./ledger.js";
import { type ImportanceOutput, outputOf } from "./output.js";
import { drawFromRegion, type Region } from "./region.js";
import { planRound } from "./rounds.js";
import { firstState, type ImportanceSettings, type ImportanceState, LOG_SLIGHT } from "./state.js";

const DRAWS_PER_STEP = 64;
/** Multiplications in a step of weighing, which keeps Interrupt prompt. */
const WORK_PER_STEP = 20_000_000;

/**
 * Importance nested sampling (Lange 2023; Williams, Veitch & Messenger 2023). Exploration learns a region around the
 * best points, draws from it, and repeats at a higher level. Sampling then learns regions for the posterior itself.
 */
export function importanceSampling(
  space: Space,
  settings: ImportanceSettings,
): Algorithm<ImportanceState, ImportanceOutput> {
  const { dimensions, allows } = space;
  const batch = createBatch(2 * DRAWS_PER_STEP, dimensions);
  const scores = new Float64Array(batch.points.length);
  const z = new Float64Array(dimensions);

  /** Draws rows `from` to before `to` of the batch, and gives the tries that it took. */
  function fill(region: Region, from: number, to: number, random: Random): number {
    let tries = 0;
    for (let row = from; row < to; tries++) {
      const at = row * dimensions;
      if (drawFromRegion(region, batch.points, scores, at, z, random) && (!allows || allows(batch.points, at))) row++;
    }
    return tries;
  }

  function* draw(state: ImportanceState, random: Random): Steps {
    const wanted = Math.min(state.drawsLeft, DRAWS_PER_STEP);
    const tries = state.ledgers.map(({ rounds }, side) => {
      const { region } = rounds[rounds.length - 1];
      const tried = fill(region, side * wanted, (side + 1) * wanted, random);
      // The prior's own share is known far better than this count gives it.
      return region.nests.length === 0 ? wanted / shareOf(state.allowance) : tried;
    });
    batch.count = 2 * wanted;
    yield batch;
    state.ledgers.forEach((ledger, side) =>
      enter(ledger, batch, scores, side * wanted, (side + 1) * wanted, tries[side]),
    );
    state.drawsLeft -= wanted;
    state.draws += batch.count;
    if (state.aim === "sampling") state.samplingDraws += batch.count;
  }

  return {
    init: () => firstState(dimensions),

    *step(state, random) {
      const { ledgers, weighed, level, logEvidence } = state;
      if (!isMeasured(space, state.allowance)) return measure(space, state.allowance, random);
      if (state.drawsLeft > 0) return yield* draw(state, random);
      const side = ledgers.findIndex(({ count }, index) => weighed[index] < count);
      if (side < 0) planRound(space, settings, state, random);
      else weighed[side] = weigh(ledgers[side], weighed[side], level, logEvidence + LOG_SLIGHT, WORK_PER_STEP);
    },

    finished: ({ aim }) => aim === "done",

    progress({ aim, effectiveSize, logEvidence, allowance, draws, samplingDraws }) {
      const missing = Math.max(0, settings.effectiveSamples - effectiveSize);
      return {
        phase: aim === "prior" ? "drawing from the prior" : aim,
        fraction:
          aim === "sampling" ? draws / (draws + missing * Math.max(1.2, samplingDraws / effectiveSize)) : undefined,
        logEvidence: logEvidence - Math.log(shareOf(allowance)),
      };
    },

    output: (state) => outputOf(state, dimensions),
  };
}
