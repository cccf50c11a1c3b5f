/** Each option does what it says, and every choice of it gives the right answer. */
import * as fb from "fitbook";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { correlated, eggbox, shells } from "../problems/reference.js";
import { assertRight } from "../problems/score.js";
import { assertConverged, assertEvidence, assertMoments, CHAINS, failureOf, run, SAMPLERS } from "./samplers.js";

const tilted = correlated(3, 0.8);
const { logEvidence } = tilted.answer();
const fit = (name, options, seed = 1, { model, likelihood } = tilted) => run(name, model, likelihood, seed, options);

function assertExact(result) {
  assertConverged(result);
  assertEvidence(result, logEvidence);
  for (const path of result.samples.paths) assertMoments(result, path, 0, 1);
}

for (const [bound, step] of [
  ["none", "slice"],
  ["none", "walk"],
  ["single", "uniform"],
  ["multiple", "uniform"],
  ["multiple", "slice"],
]) {
  test(`nested with bound ${bound} and step ${step}`, async () => {
    for (const seed of [1, 2]) assertExact(await fit("nested", { bound, step }, seed));
  });
}

test("each better bound saves calls on two shells", async () => {
  const calls = [];
  for (const bound of ["none", "single", "multiple"]) {
    const result = await fit("nested", { bound, step: "uniform", tolerance: 0.1 }, 1, shells(2));
    assertRight(result, shells(2));
    calls.push(result.calls);
  }
  assert.ok(calls[0] > calls[1] && calls[1] > calls[2], String(calls));
});

test("a run that a loose tolerance ends before the peak says so", async () => {
  assert.match((await fit("nested", { tolerance: 3 })).diagnostics.warnings.join(), "Lower tolerance");
});

test("importanceNested has an error for its ln Z wherever a budget stops it, also between rounds", async () => {
  const model = fb.array(2, fb.prior.uniform(-5, 5));
  const search = fb.search.importanceNested({ livePoints: 100 });
  for (let maxCalls = 1500; maxCalls < 3000; maxCalls += 60) {
    const result = await search.fit(model, (x) => -(x[0] ** 2) - x[1] ** 2, { seed: 1, maxCalls, progress: false });
    assert.ok(result.logEvidenceError > 0, `${result.logEvidenceError} at ${maxCalls} calls`);
  }
});

test("dynamicNested places live points where its focus asks", async () => {
  const [posterior, evidence] = [
    await fit("dynamicNested", { focus: "posterior" }),
    await fit("dynamicNested", { focus: "evidence" }),
  ];
  for (const result of [posterior, evidence]) {
    assertExact(result);
    assert.ok(result.samples.effectiveSampleSize >= 9990);
  }
  assert.ok(evidence.logEvidenceError < 0.6 * posterior.logEvidenceError);
  assert.ok(posterior.calls < evidence.calls);
  assert.ok(posterior.nestedRun.livePoints[0] < Math.max(...posterior.nestedRun.livePoints) / 3);
});

for (const name of ["dynamicNested", "reactiveNested"]) {
  test(`${name} adds live points until it has the evidence error asked for`, async () => {
    const result = await fit(name, { evidenceError: 0.04, effectiveSamples: 1000 });
    assertExact(result);
    assert.ok(result.logEvidenceError <= 0.04 && result.logEvidenceError > 0.02);
  });
}

test("reactiveNested adds live points for many clusters", async () => {
  const result = await fit("reactiveNested", { effectiveSamples: 1 }, 1, eggbox());
  assert.ok(Math.max(...result.nestedRun.livePoints) >= 18 * 40);
});

test("a finished run is extended, keeping its points, but not with other data", async () => {
  const first = await fit("nested", {});
  const more = await fit("dynamicNested", { extend: first, effectiveSamples: 8000 }, 2);
  assertExact(more);
  const levels = new Set(more.samples.logLikelihoods);
  assert.ok(first.samples.logLikelihoods.every((level) => levels.has(level)));
  assert.ok(more.samples.effectiveSampleSize >= 7990 && more.calls > first.calls);
  assert.match(
    (await failureOf(() => fit("dynamicNested", { extend: first }, 2, correlated(3, 0.7)))).message,
    "other data",
  );
  const chain = await fit("ensemble", { steps: 100 });
  assert.match((await failureOf(() => fit("dynamicNested", { extend: chain }))).message, "a result of ensemble");
});

const MOVES = {
  ensemble: [{ stretch: 1 }, { differential: 1 }, { snooker: 1 }, { independent: 1, stretch: 1e-9 }],
  ensembleSlice: [{ differential: 1 }, { gaussian: 1 }, { elliptical: 1, differential: 1e-9 }],
};
for (const name of CHAINS) {
  for (const moves of MOVES[name]) {
    test(`${name}: the ${Object.keys(moves)[0]} move alone keeps the posterior`, async () => {
      for (const seed of [1, 2]) assertExact(await fit(name, { moves, effectiveSamples: 5000 }, seed));
    });
  }

  test(`${name}: steps is exact, and too few maxSteps for the samples wanted is said`, async () => {
    assert.is((await fit(name, { steps: 77, walkers: 8 })).chains.rows, 77);
    const { diagnostics } = await fit(name, { maxSteps: 1000, effectiveSamples: 1e6 });
    assert.ok(diagnostics.converged);
    assert.match(diagnostics.warnings[0], "reached maxSteps");
  });

  test(`${name}: every kind of start is where the first calls fall`, async () => {
    const earlier = await fit("nested", { livePoints: 100 });
    const starts = [
      [fb.start.ball([4, 5, 6]), (x) => Math.hypot(x[0] - 4, x[1] - 5, x[2] - 6) < 0.2],
      [
        fb.start.points([
          [1, 2, 3],
          [3, 2, 1],
        ]),
        (x) => Math.abs(x[0] + x[2] - 4) + Math.abs(x[1] - 2) < 1e-4,
      ],
      [fb.start.ranges({ 0: [7, 8], 2: [-2, -1] }), (x) => x[0] >= 7 && x[0] <= 8 && x[2] >= -2 && x[2] <= -1],
      [earlier, (x) => tilted.likelihood(x) > -15],
    ];
    for (const [start, isInPlace] of starts) {
      const seen = [];
      const likelihood = (x) => (seen.length < 40 && seen.push(isInPlace(x)), tilted.likelihood(x));
      assertExact(await fit(name, { start, effectiveSamples: 2000 }, 1, { ...tilted, likelihood }));
      assert.equal(seen, new Array(40).fill(true));
    }
  });
}

test("bad options are refused by name, with the remedy", async () => {
  for (const name of SAMPLERS) assert.throws(() => fb.search[name]({ nlive: 5 }), new RegExp(`${name}.*nlive`));
  assert.throws(() => fb.search.nested({ livepoints: 500 }), /livePoints/);
  assert.throws(() => fb.search.ensemble({ moves: { independent: 1 } }), /Try \{ stretch: 1 \}/);
  assert.throws(() => fb.search.ensemble({ start: [1, 2, 3] }), /fb\.start\.ball/);
  assert.match((await failureOf(() => fit("ensemble", { walkers: 7 }))).message, "Pass { walkers: 8 }");
  assert.match((await failureOf(() => fit("nested", { livePoints: 8 }))).message, "Pass { livePoints: 10 }");
  assert.match((await failureOf(() => fit("ensemble", { start: fb.start.ball([40, 0, 0]) }))).message, /40.*prior/);
});

test.run();
