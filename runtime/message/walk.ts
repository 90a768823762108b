// The loops behind the methods that lists share with arrays, for both storages.

interface Sequence<T> {
  readonly length: number;
  at(index: number): T | undefined;
}

export type Callback<T, Outcome = unknown> = (element: T, index: number) => Outcome;

/** An iterator over what `read` gives for each index. It follows the length, should that change on the way. */
export function iterate<T>(values: { readonly length: number }, read: (index: number) => T): Iterator<T> {
  let index = 0;
  return {
    next: () => (index < values.length ? { done: false, value: read(index++) } : { done: true, value: undefined }),
  };
}

/** The first index whose element passes the test, or -1. As for an array, it does not visit what is added meanwhile. */
export function findIndex<T>(list: Sequence<T>, test: Callback<T>): number {
  for (let i = 0, count = list.length; i < count && i < list.length; i++) if (test(list.at(i)!, i)) return i;
  return -1;
}

export function mapEach<T, U>(list: Sequence<T>, convert: Callback<T, U>): U[] {
  const results: U[] = [];
  findIndex(list, (element, index) => void results.push(convert(element, index)));
  return results;
}

export function filterEach<T>(list: Sequence<T>, test: Callback<T>): T[] {
  const kept: T[] = [];
  findIndex(list, (element, index) => void (test(element, index) && kept.push(element)));
  return kept;
}
