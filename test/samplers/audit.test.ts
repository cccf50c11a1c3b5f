/** Runs whose live points drift, which the insertion-rank test cannot see. None may be wrong and silent. */
import * as fb from "fitbook";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { funnel, gaussianExponential } from "../problems/reference.js";
import { assertConverged, assertEvidence, run } from "./samplers.js";

test("a ln Z that a narrow way to the peak has shifted is replaced, and said to be", async () => {
  const problem = gaussianExponential();
  let replaced = 0;
  for (const seed of [1, 2, 3]) {
    const result = await run("nested", problem.model, problem.likelihood, seed, { livePoints: 250, steps: 12 });
    assertEvidence(result, problem.answer().logEvidence);
    if (!result.diagnostics.warnings.some((warning) => warning.includes("The second is reported"))) continue;
    assert.ok(Math.abs(result.nestedRun.logEvidences.at(-1) - result.logEvidence) > 0.8);
    replaced++;
  }
  assert.ok(replaced > 0);
});

test("fresh draws that miss a funnel's neck neither replace ln Z nor flag the run", async () => {
  const problem = funnel();
  for (const seed of [2, 5]) {
    const result = await run("nested", problem.model, problem.likelihood, seed);
    assertEvidence(result, problem.answer().logEvidence);
    const { converged, warnings } = result.diagnostics;
    assert.equal([converged, warnings.length], [true, 1]);
    assert.match(warnings[0], /^v keeps changing as the likelihood rises/);
  }
});

/** Two modes of one volume, each thin where the other is wide, so that steps seldom cross. */
const model = fb.array(4, fb.prior.uniform(-10, 10));
const peak = (x, centre, thin) =>
  -x.reduce((sum, value, k) => sum + (k % 2 === thin ? 2000 : 5) * (value - centre) ** 2, 0);
const modes = (x, lift = 0) => Math.max(peak(x, -4, 0), lift + peak(x, 4, 1));

test("modes keep their shares under walks, whatever the bound", async () => {
  for (const [seed, bound] of ["none", "single", "multiple"].entries()) {
    const result = await run("nested", model, (x) => modes(x), seed, { bound, step: "slice" });
    const { samples } = result;
    const share = samples.column("0").reduce((sum, x, i) => sum + samples.weights[i] * +(x > 0), 0);
    assert.ok(Math.abs(share - 0.5) < 0.07, `${bound}: ${share}`);
    assertConverged(result);
  }
});

test("samples that give a mode the wrong share are flagged", async () => {
  const options = { step: "uniform", livePoints: 500 };
  const lifted = await run("nested", model, (x) => modes(x, 1), 1, options);
  assertConverged(lifted);
  // The same run, but the last 1,000 calls, which are the fresh draws, find the modes equal.
  let left = lifted.calls - 1000;
  const { diagnostics } = await run("nested", model, (x) => modes(x, +(left-- > 0)), 1, options);
  assert.not.ok(diagnostics.converged);
  assert.match(diagnostics.warnings[0], "share out the posterior");
});

test.run();
