// Every object that exists at load may be frozen afterwards, as Moddable's linker does with the modules that it preloads.
// Variables can still be assigned.

/** A value that is made on first use, and kept in a variable. */
export function once<T extends object>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ||= make());
}

export function isFrozen(value: object): boolean {
  return !!Object.isFrozen && Object.isFrozen(value);
}
