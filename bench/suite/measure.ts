/** Clocks and small statistics. */

/** Of all the process's threads, so the compiler's and the garbage collector's count against us. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export async function timed<T>(task: () => T | Promise<T>): Promise<{ value: T; seconds: number }> {
  const started = cpuSeconds();
  const value = await task();
  return { value, seconds: cpuSeconds() - started };
}

/** Gives `task` a signal that aborts after `limit` seconds of CPU. */
export async function timedWithin<T>(limit: number, task: (signal: AbortSignal) => Promise<T>) {
  const [controller, end] = [new AbortController(), cpuSeconds() + limit];
  const watch = setInterval(() => cpuSeconds() > end && controller.abort(), 500);
  return timed(() => task(controller.signal)).finally(() => clearInterval(watch));
}

/** The mean time of `calls` calls of `f`, which takes the `inputs` in turn. */
export function secondsPerCall<T>(f: (input: T) => number, inputs: readonly T[], calls: number): number {
  const started = cpuSeconds();
  let sum = 0;
  for (let i = 0; i < calls; i++) sum += f(inputs[i % inputs.length]);
  // Using the sum keeps the compiler from dropping the calls.
  return Number.isNaN(sum) ? NaN : (cpuSeconds() - started) / calls;
}

/** The time of one call of `f`, from the fastest of several rounds. */
export function bareSeconds<T>(f: (input: T) => number, inputs: readonly T[]): number {
  return Math.min(...upTo(6).map(() => secondsPerCall(f, inputs, 20_000)));
}

export const upTo = (count: number) => Array.from({ length: count }, (_, i) => i + 1);
export const mean = (values: readonly number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const geometricMean = (values: readonly number[]) => Math.exp(mean(values.map(Math.log)));

export function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
