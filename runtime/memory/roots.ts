// A context knows which of its root messages may hold spare storage, so that one that runs short can have it.

/** A root's entry in its context. Each storage has its own kind. */
export interface Root {
  /** Its place in the context's list. */
  $index: number;
  /** `reserve` was called, so the storage does not count as spare when another message runs short. */
  $reserved: boolean;
  /** Gives the root's spare storage back. `written` is the message or value whose write ran short, if one did. */
  $giveBack(written: object | undefined): void;
}

export function addRoot(roots: Root[], root: Root): void {
  root.$index = roots.push(root) - 1;
}

export function removeRoot(roots: Root[], root: Root): void {
  const last = roots.pop()!;
  if (last === root) return;
  roots[root.$index] = last;
  last.$index = root.$index;
}

export function trimRoots(roots: readonly Root[], evenReserved: boolean, written?: object): void {
  for (let i = roots.length - 1; i >= 0; i--) {
    const root = roots[i]!;
    if (evenReserved || !root.$reserved) root.$giveBack(written);
  }
}
