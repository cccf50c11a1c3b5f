/** The benchmark's arithmetic and verdicts, on made-up runs. Nothing here is timed. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { readOptions } from "../bench/suite/options.js";
import { record, recorded, type Run } from "../bench/suite/records.js";
import { compare, targetRow } from "../bench/suite/targets.js";

const run = (seconds: number, verdict: Run["verdict"] = "right", calls = 1000): Run => ({
  seed: 1,
  calls,
  seconds,
  effectiveSamples: 100,
  verdict,
});

test("a ratio is of medians, against the best peer", () => {
  const peers = { slow: [run(80)], quick: [run(10), run(20), run(90)] };
  assert.equal(compare("rate", [run(1), run(2), run(50)], peers), { ratio: 10, text: "10× (quick)" });
});

test("a fast run that is wrong or flagged counts for nothing", () => {
  assert.is(compare("rate", [run(0.1, "wrong")], { peer: [run(10)] }).ratio, 0);
  assert.is(compare("calls", [run(0.1, "flagged")], { peer: [run(10)] }).ratio, Infinity);
  assert.equal(compare("rate", [run(1)], { peer: [run(10, "wrong")] }), { text: "peer wrong" });
});

test("a peer that ran out of time gives a bound, and no ratio", () => {
  const peers = { peer: [run(300, "out of time", 4000)] };
  assert.equal(compare("rate", [run(2)], peers), { text: ">150× in time" });
  assert.equal(compare("calls", [run(2)], peers), { bound: 0.25, text: "<0.25×" });
});

test("a target for each problem is not settled by a peer that was stopped short of our calls", () => {
  const verdictAt = (calls: number) =>
    targetRow({ search: "ours", peers: ["emcee"], measure: "calls", each: 1 }, (search, problem) => {
      if (search === "ours") return [run(1)];
      return [problem === "gaussian_x1" ? run(300, "out of time", calls) : run(9, "right", 2000)];
    })[4];
  assert.equal([verdictAt(1500), verdictAt(500)], ["met", "met so far"]);
});

test("a target takes the geometric mean and the worst problem, and names what was not run", () => {
  const peerSeconds = { gaussian_x1: 4, gaussian_exponential: 100 };
  const runsOf = (search: string, problem: string) =>
    problem in peerSeconds ? [run(search === "emcee" ? peerSeconds[problem] : 1)] : [];
  const row = (aims: object) =>
    targetRow({ search: "ensemble", peers: ["emcee"], measure: "rate", ...aims }, runsOf).slice(3);
  assert.equal(row({ mean: 19 }), [
    "20× over 2 of 3",
    "met so far",
    "gaussian_x1 4×; gaussian_exponential 100×; not run: correlated_10",
  ]);
  assert.is(row({ mean: 21 })[1], "MISSED so far");
  assert.is(row({ mean: 19, each: 5 })[1], "MISSED so far");
});

test("the last record stands, and one on other data is never used", () => {
  const folder = mkdtempSync(join(tmpdir(), "fitbook-bench-"));
  const file = join(folder, "results.jsonl");
  try {
    for (const [seconds, data] of [
      [1, "a"],
      [2, "a"],
      [3, "b"],
    ] as const)
      record(file, { search: "nested", problem: "p", data, runs: [run(seconds)] });
    assert.equal(recorded(file, "nested", "p", "a"), [run(2)]);
    assert.equal(recorded(file, "nested", "p", "c"), []);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test("words are sorted into parts, problems and searches, and a stray one is refused", () => {
  const { parts, problems, searches } = readOptions(["nested", "growth", "eggbox"], ["growth"]);
  assert.equal([parts, problems, searches], [["growth"], ["eggbox"], ["nested"]]);
  assert.throws(() => readOptions(["nestd"], []), /"nestd" is no part/);
  assert.throws(() => readOptions(["--seeds", "0"], []), /--seeds must be/);
});

test.run();
