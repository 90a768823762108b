/** Only so much of a name is compared, which keeps a suggestion cheap for any input. */
const COMPARED_LENGTH = 128;

/** The candidate that `word` is most likely a misspelling of, if any is close. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const fold = (text: string): string => text.slice(-COMPARED_LENGTH).toLowerCase();
  const folded = fold(word);
  let best: string | undefined;
  let limit = Math.max(2, Math.floor(folded.length / 3)) + 1;
  for (const candidate of candidates) {
    const other = fold(candidate);
    if (Math.abs(other.length - folded.length) >= limit) continue;
    const distance = editDistance(folded, other, limit);
    if (distance < limit) [best, limit] = [candidate, distance];
  }
  return best;
}

/** Gives up, with `limit`, once the distance is sure to reach that. */
function editDistance(a: string, b: string, limit: number): number {
  let previous = new Int32Array(b.length + 1).map((_, index) => index);
  let row = new Int32Array(b.length + 1);
  for (let i = 0; i < a.length; i++) {
    row[0] = i + 1;
    let least = i + 1;
    for (let j = 0; j < b.length; j++) {
      row[j + 1] = Math.min(previous[j]! + (a[i] === b[j] ? 0 : 1), previous[j + 1]! + 1, row[j]! + 1);
      least = Math.min(least, row[j + 1]!);
    }
    if (least >= limit) return limit;
    [previous, row] = [row, previous];
  }
  return previous[b.length]!;
}
