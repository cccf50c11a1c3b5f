/**
 * Distances between all pairs of points. Points are stored in blocks of four: a block has its four first coordinates,
 * then its four second ones, and so on. Its distances are stored likewise: four to the first point, four to the second,
 * and so on up to its own last.
 */
import { SQUARES } from "./squares.js";

export const BLOCK = 4;

/** Writes the distances of the block that starts at `room[block]`, and is `size` entries long, from `room[out]` on. */
export type Measure = (block: number, size: number, out: number) => void;

/** Room for the points, from its start, and for their distances. */
export interface Workspace {
  readonly room: Float64Array;
  /** Gives squared Euclidean distances. */
  readonly measureSquares: Measure;
}

/** The part of the runtime's WebAssembly that is used here. TypeScript declares it only for browsers. */
declare const WebAssembly: {
  Memory: new (pages: { initial: number }) => { buffer: ArrayBuffer };
  Module: new (binary: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: { measure: Measure } };
};

const PAGE_ENTRIES = 8192;
const BYTES = Float64Array.BYTES_PER_ELEMENT;

let shared: Workspace | undefined;

/** The one workspace, with at least `length` entries. Its contents last until the next call. */
export function workspaceFor(length: number): Workspace {
  // Growing a memory would detach its buffer, after which V8 checks for that at every use of any typed array.
  if (!shared || shared.room.length < length) shared = simdWorkspace(length) ?? plainWorkspace(length);
  return shared;
}

/** Nothing where WebAssembly is switched off, or its address space is refused, as under a cluster's `ulimit -v`. */
export function simdWorkspace(length: number): Workspace | undefined {
  try {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(length / PAGE_ENTRIES) });
    const module = new WebAssembly.Module(Buffer.from(SQUARES, "base64"));
    const { measure } = new WebAssembly.Instance(module, { room: { memory } }).exports;
    return {
      room: new Float64Array(memory.buffer),
      measureSquares: (block, size, out) => measure(block * BYTES, size * BYTES, out * BYTES),
    };
  } catch {
    return undefined;
  }
}

export function plainWorkspace(length: number): Workspace {
  const room = new Float64Array(length);
  return { room, measureSquares: measureBy(2, room) };
}

/** By the `p`-norm; for `p` = 2, its square. */
export function measureBy(p: number, room: Float64Array): Measure {
  return (block, size, out) => {
    for (let other = 0; other <= block; other += size) {
      for (let n = 0; n < BLOCK; n++) {
        for (let own = block; own < block + BLOCK; own++) room[out++] = distance(room, own, other + n, size, p);
      }
    }
  };
}

function distance(room: Float64Array, a: number, b: number, size: number, p: number): number {
  let sum = 0;
  if (p === 1 || p === 2) {
    for (let k = 0; k < size; k += BLOCK) {
      const gap = room[a + k] - room[b + k];
      sum += p === 1 ? Math.abs(gap) : gap * gap;
    }
    return sum;
  }
  let largest = 0;
  for (let k = 0; k < size; k += BLOCK) largest = Math.max(largest, Math.abs(room[a + k] - room[b + k]));
  if (p === Infinity || largest === 0) return largest;
  // Powers of the gaps themselves would underflow once the points have drawn together.
  for (let k = 0; k < size; k += BLOCK) sum += (Math.abs(room[a + k] - room[b + k]) / largest) ** p;
  return largest * sum ** (1 / p);
}

/** Writes `points` in blocks at the start of `room`, with each coordinate divided by its unit. */
export function writeBlocks(points: Float64Array, units: Float64Array, room: Float64Array): void {
  const dimensions = units.length;
  for (let i = 0, from = 0; from < points.length; i++) {
    let to = ((i - (i % BLOCK)) * dimensions + (i % BLOCK)) | 0;
    for (let k = 0; k < dimensions; k++, from++, to = (to + BLOCK) | 0) room[to] = points[from] / units[k];
  }
}
