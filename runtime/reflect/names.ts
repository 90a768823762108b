/** Values by name. Any text is safe as a name, `__proto__` included. */
export class NameIndex<T> {
  private readonly $entries: Record<string, T | undefined> = {};

  $find(name: string): T | undefined {
    return this.$entries[`.${name}`];
  }

  /** The first value under a name keeps it. */
  $add(name: string, value: T): void {
    this.$entries[`.${name}`] ??= value;
  }
}

/** `fooBar` for `foo_bar`, by protoc's rule for JSON names. */
export function jsonNameOf(name: string): string {
  return name
    .split("_")
    .map((word, index) => (index === 0 ? word : word.charAt(0).toUpperCase() + word.slice(1)))
    .join("");
}
