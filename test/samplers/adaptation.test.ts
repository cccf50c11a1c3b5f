/** How chains judge their own settling, on series and shapes whose answers are known. */
import * as fb from "fitbook";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { glanceAt } from "../../src/algorithms/mcmc/assessment.js";
import { changeBetween, shapeOf } from "../../src/algorithms/mcmc/shape.js";
import { logFall, logPeak } from "../../src/algorithms/mcmc/student.js";
import { Random } from "../../src/math/random.js";
import { correlated } from "../problems/reference.js";
import { assertConverged, assertMoments, CHAINS, run } from "./samplers.js";

test("the burn-in waits for the walkers' spread, although their mean is right from the start", () => {
  const [walkers, rows, random] = [40, 1000, new Random(1)];
  const draws = (width) =>
    Float64Array.from({ length: rows * walkers }, (_, i) => width(i / walkers) * random.normal());
  const trail = { walkers, dimensions: 1, rows, thinning: 1, logLikelihoods: draws(() => 1) };
  const burnInOf = (width) => glanceAt({ ...trail, points: draws(width) }, new Float64Array(1)).burnIn;
  assert.ok(burnInOf((row) => Math.min(1, row / 150)) > 200);
  assert.is(
    burnInOf(() => 1),
    rows / 20,
  );
});

test("the change between two frames is the divergence of their normals", () => {
  const frame = (centre, factor) => ({ centre: Float64Array.from(centre), factor: Float64Array.from(factor) });
  const earlier = frame([1, 2], [2, 0, 1, 1]);
  assert.ok(Math.abs(changeBetween(earlier, earlier)) < 1e-14);
  // Moved by (1, 2) in its own coordinates, and three times as wide: 5/2 + 2 (9/2 − 1/2 − ln 3).
  const change = changeBetween(earlier, frame([3, 5], [6, 0, 3, 3]));
  assert.ok(Math.abs(change - (10.5 - 2 * Math.log(3))) < 1e-12);
});

test("the fitted Student-t's density sums to 1", () => {
  let sum = 0;
  for (let r = 0.005; r < 60; r += 0.01) sum += 0.01 * 4 * Math.PI * r * r * Math.exp(logPeak(3) + logFall(r * r, 3));
  assert.ok(Math.abs(sum - 1) < 1e-9);
});

test("a learnt density is kept for a ring or a grid of modes, and not for a normal", () => {
  const random = new Random(1);
  const hasDensity = (draw) => {
    const points = Float64Array.from(Array.from({ length: 1000 }, draw).flat());
    return shapeOf({ dimensions: 2, periodic: [false, false] }, points, true).density !== undefined;
  };
  const jitter = (values) => values.map((value) => value + 0.05 * random.normal());
  const ring = (angle) => jitter([Math.cos(angle), Math.sin(angle)]);
  assert.ok(hasDensity(() => ring(2 * Math.PI * random.uniform())));
  assert.ok(hasDensity(() => jitter([random.integer(4), random.integer(4)])));
  assert.not.ok(hasDensity(() => jitter([0, 0])));
});

for (const name of CHAINS) {
  test(`${name}: walkers from a tiny ball spread along a ridge within 1,000 steps`, async () => {
    const { model, likelihood } = correlated(8, 0.98);
    const start = fb.start.ball(new Array(8).fill(0), { radius: 1e-5 });
    for (const seed of [1, 2, 3]) {
      const result = await run(name, model, likelihood, seed, { steps: 1000, start });
      assertConverged(result);
      assertMoments(result, "0", 0, 1);
    }
  });
}

test.run();
