/** A process that times one search's fits of a problem once they are warm, each beside its bare likelihood. */
import { CONTENDERS } from "./contenders.js";
import { secondsPerCall, timed, upTo } from "./measure.js";
import { dataDigest, logLikelihoodOf, problemCalled } from "./problems.js";
import { record, type Run } from "./records.js";
import { verdictOf } from "./runners.js";

/** A fit takes under a tenth of a second, so many are needed before all its code is compiled, and for a steady median. */
const [WARM_UP_FITS, FITS] = [20, 41];

const { search, problem: name, options } = JSON.parse(process.argv[2]);
const problem = problemCalled(name, options.folder);
const { model, likelihood } = problem;
const logLikelihood = logLikelihoodOf(problem);
const fit = (seed: number) => CONTENDERS[search].make([]).fit(model, likelihood, { seed, progress: false });

const instances = (await fit(1000)).samples.draw(64, { seed: 1 });
for (const seed of upTo(WARM_UP_FITS)) secondsPerCall(logLikelihood, instances, (await fit(1000 + seed)).calls);
const runs: Run[] = [];
for (const seed of upTo(FITS)) {
  const { value: result, seconds } = await timed(() => fit(seed));
  const { calls } = result;
  // The machine's speed drifts, so a bare call at the posterior's points is timed afresh for each fit.
  const bare = secondsPerCall(logLikelihood, instances, calls);
  runs.push({ seed, calls, seconds, bareSeconds: bare, verdict: verdictOf(result, problem) });
}
record(options.results, { search: `${search}-overhead`, problem: name, data: dataDigest(name, options.folder), runs });
