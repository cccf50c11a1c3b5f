/**
 * Seeded random numbers: xoshiro128** (Blackman & Vigna 2021). The four words are the whole state, so a copy of them
 * replays the stream.
 */
export class Random {
  readonly words: Int32Array;

  /** From any safe integer, or from the words of another generator. */
  constructor(seed: number | Int32Array) {
    this.words = typeof seed === "number" ? wordsFromSeed(seed) : Int32Array.from(seed);
  }

  /** Uniform on the open interval (0, 1), so that logarithms and quantiles stay finite. */
  uniform(): number {
    return ((this.next() >>> 6) * 2 ** 26 + (this.next() >>> 6) + 0.5) * 2 ** -52;
  }

  /** A whole number from 0 to `count` − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal, by the ziggurat method (Marsaglia & Tsang 2000). */
  normal(): number {
    const layer = this.next() & (LAYERS - 1);
    const x = (this.next() + 0.5) * 2 ** -31 * LAYER_EDGES[layer];
    return Math.abs(x) < LAYER_EDGES[layer + 1] ? x : this.normalAtEdge(layer, x);
  }

  /** Fills `target` with 32 random bits an entry. `next` is written out here, to keep the state in registers. */
  fillWords(target: Int32Array): void {
    const { words } = this;
    let first = words[0];
    let second = words[1];
    let third = words[2];
    let fourth = words[3];
    for (let i = 0; i < target.length; i++) {
      target[i] = Math.imul(rotate(Math.imul(second, 5), 7), 9);
      const shifted = second << 9;
      third ^= first;
      fourth ^= second;
      first ^= fourth;
      second ^= third;
      third ^= shifted;
      fourth = rotate(fourth, 11);
    }
    words[0] = first;
    words[1] = second;
    words[2] = third;
    words[3] = fourth;
  }

  /** Puts `items` in a random order, in place. */
  shuffle<Items extends { length: number; [index: number]: unknown }>(items: Items): Items {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.integer(i + 1);
      const held = items[i];
      items[i] = items[j];
      items[j] = held;
    }
    return items;
  }

  /** The rare case, which is kept apart so that the common one is short enough to be inlined. */
  private normalAtEdge(layer: number, x: number): number {
    if (layer === 0) return Math.sign(x) * this.normalTail();
    const bottom = LAYER_HEIGHTS[layer];
    return bottom + this.uniform() * (LAYER_HEIGHTS[layer + 1] - bottom) < bell(x) ? x : this.normal();
  }

  private normalTail(): number {
    for (;;) {
      const excess = -Math.log(this.uniform()) / TAIL_START;
      if (-2 * Math.log(this.uniform()) > excess * excess) return TAIL_START + excess;
    }
  }

  private next(): number {
    const words = this.words;
    const first = words[0];
    const second = words[1];
    const third = words[2] ^ first;
    const fourth = words[3] ^ second;
    words[0] = first ^ fourth;
    words[1] = second ^ third;
    words[2] = third ^ (second << 9);
    words[3] = rotate(fourth, 11);
    return Math.imul(rotate(Math.imul(second, 5), 7), 9);
  }
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** SplitMix64, so that neighbouring seeds give unrelated streams. */
function wordsFromSeed(seed: number): Int32Array {
  const words = new Int32Array(4);
  let counter = BigInt(seed);
  for (let i = 0; i < 4; i += 2) {
    counter = BigInt.asUintN(64, counter + 0x9e3779b97f4a7c15n);
    let mixed = BigInt.asUintN(64, (counter ^ (counter >> 30n)) * 0xbf58476d1ce4e5b9n);
    mixed = BigInt.asUintN(64, (mixed ^ (mixed >> 27n)) * 0x94d049bb133111ebn);
    mixed ^= mixed >> 31n;
    words[i] = Number(BigInt.asIntN(32, mixed));
    words[i + 1] = Number(BigInt.asIntN(32, mixed >> 32n));
  }
  return words;
}

function bell(x: number): number {
  return Math.exp(-0.5 * x * x);
}

const LAYERS = 128;
const TAIL_START = 3.442619855899;
const LAYER_AREA = 9.91256303526217e-3;

/** Half-widths of the equal-area layers, widest first; the first stands for the base strip with its tail. */
const LAYER_EDGES = new Float64Array(LAYERS + 1);
LAYER_EDGES[0] = LAYER_AREA / bell(TAIL_START);
LAYER_EDGES[1] = TAIL_START;
for (let i = 2; i < LAYERS; i++) {
  LAYER_EDGES[i] = Math.sqrt(-2 * Math.log(LAYER_AREA / LAYER_EDGES[i - 1] + bell(LAYER_EDGES[i - 1])));
}
const LAYER_HEIGHTS = LAYER_EDGES.map(bell);
