/** Ranks are taken among this many spread-out entries, which is as good for a chain's statistics as a full sort. */
export const LANDMARKS = 1023;
const CELLS = 4096;

/** Each value's rank, from 0 to `LANDMARKS`, and how many values have each rank. */
export function coarseRanks(column: Float64Array): { ranks: Uint16Array; counts: Float64Array } {
  const counts = new Float64Array(LANDMARKS + 1);
  return { ranks: ranksAmong(landmarksOf(column), column, counts), counts };
}

function landmarksOf(column: Float64Array): Float64Array {
  const golden = (Math.sqrt(5) - 1) / 2;
  const landmarks = new Float64Array(LANDMARKS);
  for (let i = 0; i < LANDMARKS; i++) {
    const turns = i * golden;
    landmarks[i] = column[Math.floor(((i + (turns - Math.floor(turns))) / LANDMARKS) * column.length)];
  }
  return landmarks.sort();
}

/** How many landmarks lie below each value, with a tally in `counts`. A grid over them leaves few to search. */
function ranksAmong(landmarks: Float64Array, column: Float64Array, counts: Float64Array): Uint16Array {
  const least = landmarks[0];
  const scale = Math.min((CELLS - 2) / (landmarks[LANDMARKS - 1] - least), 1e300);
  const firsts = firstInEachCell(landmarks, scale);
  const ranks = new Uint16Array(column.length);
  for (let i = 0; i < column.length; i++) {
    const value = column[i];
    const cell = cellOf(value - least, scale);
    let rank = firsts[cell];
    for (let beyond = firsts[cell + 1]; beyond - rank > 1;) {
      const middle = (rank + beyond) >> 1;
      if (landmarks[middle - 1] < value) rank = middle;
      else beyond = middle;
    }
    if (rank < LANDMARKS) rank += +(landmarks[rank] < value);
    counts[(ranks[i] = rank)]++;
  }
  return ranks;
}

function cellOf(offset: number, scale: number): number {
  const place = offset * scale;
  return place > 0 ? (place < CELLS - 1 ? place | 0 : CELLS - 1) : 0;
}

function firstInEachCell(landmarks: Float64Array, scale: number): Uint16Array {
  const firsts = new Uint16Array(CELLS + 1).fill(LANDMARKS);
  for (let i = 0, cell = 0; i < LANDMARKS; i++) {
    for (const own = cellOf(landmarks[i] - landmarks[0], scale); cell <= own; cell++) firsts[cell] = i;
  }
  return firsts;
}
