import type { Random } from "../../math/random.js";
import type { Algorithm, Space, Steps } from "../algorithm.js";
import { type AuditedState, audited } from "./audit.js";
import {
  admit,
  type Descent,
  drawFirstPoints,
  fill,
  insertionZ,
  newDescent,
  remainingEvidence,
  runSoFar,
  shareDone,
} from "./descent.js";
import { emptyLiveSet, insert, type LiveSet } from "./live-set.js";
import type { NestedOutput, NestedSettings } from "./nested.js";
import { createProposer, type Proposer, type Tuning } from "./proposer.js";
import { type Integral, integrate, mergeRuns, type Run } from "./run.js";
import type { Widening } from "./widening.js";

/** Decides where a run needs more live points. `Notes` is plain data. */
export interface Strategy<Notes> {
  init(): Notes;
  /** Looks at the first pass after each of its steps. */
  watch?(notes: Notes, descent: Descent, tuning: Tuning): void;
  /** What to add next; nothing once the targets are met. */
  next(notes: Notes, run: Run, integral: Integral, random: Random): Widening | undefined;
  /** The share of the work that the targets ask for which the run has done. */
  shareDone(integral: Integral): number;
}

/** One set of live points on its way up, from the prior or from part of the way. */
interface Pass {
  readonly descent: Descent;
  readonly upper: number;
  /** Earlier points that were alive where the pass starts, and stand in until it has a full set of its own. */
  guides?: LiveSet;
}

export interface BatchState<Notes> {
  readonly notes: Notes;
  tuning: Tuning;
  /** Absent before an earlier run is taken up, and after the end. */
  pass?: Pass;
  /** All finished passes as one run. */
  merged?: Run;
  batches: number;
  isDone: boolean;
  shareDone?: number;
  logEvidence?: number;
  /** The least that any pass left for its live points to add to ln Z. */
  remaining: number;
  insertions: number;
  rankExcess: number;
}

export interface BatchOutput<Notes> extends NestedOutput {
  readonly notes: Notes;
  readonly batches: number;
}

/** A finished run to carry on from. */
export interface Earlier {
  readonly run: Run;
  /** Makes sure that the likelihood is still the one that the run was made with. */
  verify(): Steps;
}

/** A run is merged anew after each batch, so targets that cannot be met must not go on for ever. */
const MOST_BATCHES = 500;

/** Nested sampling whose number of live points varies: a first pass, then batches wherever `strategy` asks. */
export function batchedSampling<Notes>(
  space: Space,
  settings: NestedSettings,
  strategy: Strategy<Notes>,
  earlier?: Earlier,
): Algorithm<AuditedState<BatchState<Notes>>, BatchOutput<Notes>> {
  const { dimensions } = space;
  const proposers = new Map<number, Proposer>();
  const proposerFor = (livePoints: number) => {
    if (!proposers.has(livePoints)) proposers.set(livePoints, createProposer(space, { ...settings, livePoints }));
    return proposers.get(livePoints) as Proposer;
  };
  const base = proposerFor(settings.livePoints);

  function planNext(state: BatchState<Notes>, run: Run, random: Random): void {
    const integral = integrate(run);
    const widening = strategy.next(state.notes, run, integral, random);
    state.merged = run;
    state.shareDone = strategy.shareDone(integral);
    state.logEvidence = integral.logEvidence;
    state.isDone = widening === undefined || state.batches === MOST_BATCHES;
    state.pass = undefined;
    if (!widening || state.isDone) return;
    state.batches++;
    state.pass = passFor(widening, run, integral, dimensions, random);
    state.tuning = base.restart(state.tuning);
  }

  function* advance(state: BatchState<Notes>, pass: Pass, random: Random): Steps {
    const { descent, guides } = pass;
    if (!descent.started && !guides) return yield* drawFirstPoints(descent, space, random);
    const { live, level, logVolume } = descent;
    const found = yield* proposerFor(live.order.length).propose(state.tuning, guides ?? live, level, logVolume, random);
    if (!guides) admit(descent, found);
    else if (fill(descent, found)) pass.guides = undefined;
    if (state.batches === 0) strategy.watch?.(state.notes, descent, state.tuning);
  }

  return audited<BatchState<Notes>, BatchOutput<Notes>>(space, settings.livePoints, {
    init: () => ({
      notes: strategy.init(),
      tuning: base.init(),
      pass: earlier ? undefined : { descent: newDescent(settings.livePoints, dimensions), upper: Infinity },
      batches: 0,
      isDone: false,
      remaining: earlier ? 0 : Infinity,
      insertions: 0,
      rankExcess: 0,
    }),

    *step(state, random) {
      const { pass, merged } = state;
      if (!pass) {
        if (earlier) yield* earlier.verify();
        return earlier && planNext(state, earlier.run, random);
      }
      yield* advance(state, pass, random);
      const { descent, upper } = pass;
      if (!descent.started) return;
      const remaining = remainingEvidence(descent);
      state.remaining = merged ? Math.min(state.remaining, remaining) : remaining;
      if (descent.level < upper && remaining >= settings.tolerance) return;
      state.insertions += descent.insertions;
      state.rankExcess += descent.rankExcess;
      const own = runSoFar(descent);
      planNext(state, merged ? mergeRuns(merged, own, dimensions) : own, random);
    },

    finished: ({ isDone }) => isDone,

    progress({ pass, merged, batches, logEvidence, shareDone: fraction }) {
      if (merged) return { phase: `batch ${batches}`, fraction, logEvidence };
      if (!pass?.descent.started) return { phase: "drawing live points" };
      const share = shareDone(pass.descent, settings.tolerance);
      return { phase: "first pass", fraction: share && share / 2, logEvidence: pass.descent.logEvidence };
    },

    output(state) {
      const { pass, merged, notes, batches, remaining } = state;
      // A batch that was cut short is left out: the run is whole without it.
      const first = !merged && pass?.descent.started ? pass.descent : undefined;
      const run = first ? runSoFar(first) : merged;
      const walks = base.report(state.tuning);
      return run && { run, remaining, insertionZ: insertionZ(first ?? state), walks, notes, batches };
    },
  });
}

function passFor(widening: Widening, run: Run, integral: Integral, dimensions: number, random: Random): Pass {
  const { logLikelihoods, births, count } = run;
  const descent = newDescent(widening.livePoints, dimensions);
  const upper = logLikelihoods[widening.last];
  // The pass starts at the end of a plateau, and early enough for the points alive there to outline the region.
  const fewestGuides = Math.min(widening.livePoints, Math.max(100, 10 * dimensions));
  let below = widening.first - 1;
  while (
    below >= 0 &&
    (logLikelihoods[below] === logLikelihoods[below + 1] || integral.livePoints[below + 1] < fewestGuides)
  )
    below--;
  if (below < 0) return { descent, upper };

  const level = (descent.level = logLikelihoods[below]);
  descent.logVolume = integral.logVolumes[below];
  descent.logEvidence = integral.logEvidences[below];
  const alive: number[] = [];
  for (let i = below + 1; i < count; i++) if (births[i] <= level) alive.push(i);
  const chosen = random.shuffle(alive).slice(0, 2 * widening.livePoints);
  const guides = emptyLiveSet(chosen.length, dimensions);
  for (const i of chosen) insert(guides, run.points, i, logLikelihoods[i], births[i]);
  return { descent, upper, guides };
}
