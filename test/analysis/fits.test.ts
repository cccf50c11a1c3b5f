import { test } from "uvu";
import * as assert from "uvu/assert";
import * as fb from "fitbook";
import { DISPLAY } from "../../src/common/notebook.js";

const run = { seed: 1, progress: false };
const nested = () => fb.search.nested({ livePoints: 100 });
const model = fb.collection({ mean: fb.prior.normal(0, 1) });
const logLikelihood = ({ mean }) => -0.5 * (mean - 1) ** 2;

/** Four Monte Carlo errors, which a correct fit exceeds for one seed in 16,000. */
function hasMean(samples, path, mean, variance) {
  const size = samples.effectiveSampleSize;
  const found = samples.column(path).reduce((sum, value, i) => sum + samples.weights[i] * value, 0);
  assert.ok(
    size > 200 && Math.abs(found - mean) < 4 * Math.sqrt(variance / size),
    `${found} from ${size}, not ${mean}`,
  );
}

function hasEvidence({ logEvidence, logEvidenceError }, expected) {
  assert.ok(
    logEvidenceError < 0.2 && Math.abs(logEvidence - expected) < 4 * logEvidenceError,
    `${logEvidence}, not ${expected}`,
  );
}

for (const seed of [1, 2, 3]) {
  test(`Poisson counts under a gamma prior give the conjugate answer (seed ${seed})`, async () => {
    // Gamma(2, 1) and counts 3, 0, 5 give Gamma(10, 4), and Z = 9! / (4¹⁰ 3! 5!).
    const analysis = fb.analysis.poisson(fb.data({ x: [0, 1, 2], y: [3, 0, 5] }), ({ rate }) => rate);
    const result = await fb.search
      .nested()
      .fit(fb.collection({ rate: fb.prior.gamma(2, 1) }), analysis, { ...run, seed });
    hasMean(result.samples, "rate", 10 / 4, 10 / 16);
    hasEvidence(result, Math.log(362_880 / (4 ** 10 * 6 * 120)));
  });

  test(`fitted noise and its latent variance give the conjugate answer (seed ${seed})`, async () => {
    // A precision τ ~ Gamma(3, 2) and four residuals with Σr² = 6 give Gamma(5, 5); 1/τ has mean 5/4 and variance 25/48.
    const analysis = fb.analysis.gaussian(fb.data({ x: [0, 1, 2, 3], y: [1, -1, 2, 0] }), () => 0, {
      noise: ({ tau }) => tau ** -0.5,
      latent: ({ tau }) => ({ variance: 1 / tau }),
    });
    const result = await fb.search
      .nested()
      .fit(fb.collection({ tau: fb.prior.gamma(3, 2) }), analysis, { ...run, seed });
    hasMean(result.samples, "tau", 1, 1 / 5);
    hasMean(result.latent, "variance", 5 / 4, 25 / 48);
    hasEvidence(result, Math.log(((2 ** 3 / 2) * (24 / 5 ** 5)) / (2 * Math.PI) ** 2));
  });
}

for (const search of [nested(), fb.search.ensemble({ walkers: 16, steps: 600 })]) {
  test(`${search.name}: hooks run once, in order, and shape the result`, async () => {
    const events = [];
    class Doubled extends fb.Result {
      get twice() {
        return 2 * this.instance.mean;
      }
    }
    class Hooked extends fb.Analysis {
      modifyModel(given) {
        events.push("modifyModel");
        return given.set("mean", fb.prior.normal(3, 1));
      }
      async beforeFit() {
        await new Promise(setImmediate);
        events.push("beforeFit");
      }
      logLikelihood(instance) {
        if (events.at(-1) !== "calls") events.push("calls");
        return logLikelihood(instance);
      }
      async afterFit() {
        await new Promise(setImmediate);
        events.push("afterFit");
      }
      makeResult(result) {
        events.push("makeResult");
        return new Doubled(result);
      }
      attributes() {
        return { telescope: "A" };
      }
      results(result) {
        return { best: result.instance.mean };
      }
    }
    const result = await search.fit(model, new Hooked(), run);
    assert.equal(events, ["modifyModel", "beforeFit", "calls", "afterFit", "makeResult"]);
    // Prior N(3, 1) and a datum 1 ± 1.
    hasMean(result.samples, "mean", 2, 1 / 2);
    assert.is(model.priorAt("mean").quantile(0.5), 0);
    const best = result.instance.mean;
    assert.equal([result.twice, result.attributes, result.saved], [2 * best, { telescope: "A" }, { best }]);
  });

  test(`${search.name}: plain, async, batched and summed likelihoods give the same bits`, async () => {
    let largest = 0;
    class Batched extends fb.Analysis {
      async logLikelihoods(instances) {
        largest = Math.max(largest, instances.length);
        return instances.map(logLikelihood);
      }
    }
    const half = (instance) => logLikelihood(instance) / 2;
    const column = async (likelihood) => (await search.fit(model, likelihood, run)).samples.column("mean");
    const plain = await column(logLikelihood);
    for (const form of [async (p) => logLikelihood(p), new Batched(), fb.analysis.sum([half, async (p) => half(p)])]) {
      assert.equal(await column(form), plain);
    }
    assert.ok(largest > 1);
  });
}

test("what draw returns is shown last with the result", async () => {
  const analysis = Object.assign(new (class extends fb.Analysis {})(), {
    logLikelihood,
    draw: ({ instance }) => fb.plot.curves({ y: [0, instance.mean] }, { yLabel: "my own" }),
  });
  const outputs = await (await nested().fit(model, analysis, run))[DISPLAY]();
  assert.match(outputs.at(-1)["text/plain"], "my own");
});

test("a sum runs the hooks of its parts", async () => {
  const events = [];
  const part = (name) =>
    Object.assign(new (class extends fb.Analysis {})(), {
      logLikelihood,
      beforeFit: () => void events.push(`before ${name}`),
      afterFit: () => void events.push(`after ${name}`),
      attributes: () => ({ name }),
    });
  const result = await nested().fit(model, fb.analysis.sum([part("a"), part("b")]), run);
  assert.equal(events, ["before a", "before b", "after a", "after b"]);
  assert.equal(result.attributes, { name_0: "a", name_1: "b" });
});

test("a likelihood that cannot work is refused with a remedy", async () => {
  class Misspelt extends fb.Analysis {
    log_likelihood() {
      return 0;
    }
  }
  const root = fb.analysis.gaussian(fb.data({ x: [0], y: [1], noise: 1 }), ({ mean }) => Math.sqrt(mean));
  for (const [likelihood, message] of [
    [new Misspelt(), /Misspelt has no likelihood.*spelling/],
    [Misspelt, /Pass new Misspelt/],
    [undefined, /Pass a function/],
    [() => {}, /missing `return`/],
    [() => NaN, /returned NaN.*mean = /s],
    [root, /mean = -.*prediction at x = 0/s],
  ]) {
    const error = await nested()
      .fit(model, likelihood, run)
      .then(
        () => new Error("no error"),
        (thrown) => thrown,
      );
    assert.match(error.message, message);
  }
});

test("hundreds of analyses that share one loop each keep their own data, length and prediction", () => {
  const residualsOf = (i) => Array.from({ length: 1 + (i % 5) }, (_, k) => i + k);
  const parts = Array.from({ length: 300 }, (_, i) => {
    const x = residualsOf(i);
    return fb.analysis.gaussian(fb.data({ x, y: x.map((at) => at + 2 * i), noise: 1 }), (p) => p.a * i);
  });
  parts.forEach((part, i) => {
    const expected = residualsOf(i).reduce((sum, z) => sum - (z * z + Math.log(2 * Math.PI)) / 2, 0);
    assert.ok(Math.abs(part.logLikelihood({ a: 2 }) - expected) < 1e-8, `part ${i}`);
  });
});

test.run();
