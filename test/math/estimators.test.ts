/** The estimators that verdicts rest on, on series and weights whose answers are known. */
import { test } from "uvu";
import * as assert from "uvu/assert";
import { lookingAhead } from "../../src/algorithms/importance/lessons.js";
import { drawFromDensity, heightAt, learnDensity, newScratch } from "../../src/algorithms/learnt/density.js";
import { mixingOf } from "../../src/math/chains.js";
import { paretoShape } from "../../src/math/pareto.js";
import { Random } from "../../src/math/random.js";

const WALKERS = 20;

function autoregression(memory, rows, random) {
  const column = new Float64Array(rows * WALKERS);
  for (let i = 0; i < column.length; i++) {
    column[i] =
      i < WALKERS ? random.normal() : memory * column[i - WALKERS] + Math.sqrt(1 - memory ** 2) * random.normal();
  }
  return column;
}

test("an autoregression's time is (1 + φ) / (1 − φ)", () => {
  for (const memory of [0, 0.5, 0.9, 0.98]) {
    const mixings = [1, 2, 3].map((seed) => mixingOf(autoregression(memory, 20_000, new Random(seed)), WALKERS));
    // It is the larger of several estimates, so chance may only make it cautious.
    const [least, median] = mixings.map(({ time }) => (time * (1 - memory)) / (1 + memory)).sort();
    assert.ok(least > 0.9 && median < 1.1, `${least} and ${median} of the time for ${memory}`);
    assert.ok(mixings.every(({ rHat }) => rHat < 1.01));
  }
});

test("R-hat sees a walker elsewhere, a wider one, and a drift of all", () => {
  const changes = [(x, i) => x + +(i % WALKERS === 0), (x, i) => (i % WALKERS ? x : 3 * x), (x, i) => x + i / 20_000];
  for (const change of changes)
    assert.ok(mixingOf(autoregression(0, 1000, new Random(2)).map(change), WALKERS).rHat > 1.01);
});

test("walkers that drift together count as fewer", () => {
  const random = new Random(3);
  const common = autoregression(0.9, 5000, random);
  const column = autoregression(0, 5000, random).map((x, i) => x + 0.5 * common[i - (i % WALKERS)]);
  // The exact time is (1 + 20 × 0.25 × 19) / 1.25 = 77; one walker alone shows 4.6.
  assert.ok(mixingOf(column, WALKERS).time > 30);
});

test("the highest ten live points count alike, and for more than a plateau that they reach into", () => {
  const levels = Float64Array.of(9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 0, 0, 0, 0, -1);
  const above = Array.from(lookingAhead(new Float64Array(15), levels), (logWeight) =>
    Math.round(Math.exp(-logWeight / 0.8)),
  );
  assert.equal(above, [...Array(10).fill(10), 14, 14, 14, 14, 15]);
});

test("weights u^−k have the Pareto shape k", () => {
  const random = new Random(4);
  for (const shape of [0.2, 0.5, 1]) {
    const found = paretoShape(
      Float64Array.from({ length: 100_000 }, () => random.uniform() ** -shape),
      100_000,
    );
    assert.ok(Math.abs(found - shape) < 0.15, `${found} for ${shape}`);
  }
});

test("a learnt density's values match its draws: weighing them gives a known integral", () => {
  const logNormal = (x, sigma) => -0.5 * (x / sigma) ** 2 - Math.log(sigma * Math.sqrt(2 * Math.PI));
  const shapes = {
    banana: [(a, b) => [a, 0.5 * b + a * a], ([x, y]) => logNormal(x, 1) + logNormal(y - x * x, 0.5)],
    funnel: [(a, b) => [a, b * Math.exp(a)], ([x, y]) => logNormal(x, 1) + logNormal(y, Math.exp(x))],
    skewed: [
      (a, b) => [Math.exp(a / 2), b],
      ([x, y]) => (x > 0 ? logNormal(Math.log(x), 0.5) - Math.log(x) + logNormal(y, 1) : -Infinity),
    ],
  };
  for (const [name, [bend, logTrue]] of Object.entries(shapes)) {
    const random = new Random(5);
    const points = Float64Array.from(Array.from({ length: 4000 }, () => bend(random.normal(), random.normal())).flat());
    const density = learnDensity({ dimensions: 2, points, weights: new Float64Array(4000).fill(1) });
    const scratch = newScratch(2);
    let [sum, squares] = [0, 0];
    for (let i = 0; i < 50_000; i++) {
      if (!drawFromDensity(density, scratch.y, 0, scratch.z, random)) continue;
      const weight = Math.exp(logTrue(scratch.y) - density.logScale) / heightAt(density, scratch);
      sum += weight;
      squares += weight * weight;
    }
    assert.ok(Math.abs(sum / 50_000 - 1) < 0.01, `${name}: ${sum / 50_000}`);
    assert.ok((sum * sum) / squares > 0.6 * 50_000, `${name} is fitted closely: ${(sum * sum) / squares}`);
  }
});

test.run();
