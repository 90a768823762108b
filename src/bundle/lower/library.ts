// What an engine's library has. The names are `Map` for a global, `Array.from` for a static member, `Array#find` for a
// member of instances, and `/y` or `/lookbehind` for a feature of regular expressions, and `~stable-sort` for a
// meaning that a later edition gave to something older. `Uint8Array` stands for the members of every typed array.

import { lacking } from "./lacking.js";

const TYPED_ARRAYS = /^(\w+\d\w*Array|ArrayBuffer|DataView)\b/;

/** What was measured to be missing on an engine. `es5` promises the library of ES5, and the least of typed arrays. */
export function lackedBy(engine: string): Set<string> {
  if (engine === "es5") {
    const beyondEs5 = [...lackedBy("mujs")].filter((name) => !TYPED_ARRAYS.test(name) && name !== "/surrogates");
    return new Set([...beyondEs5, ...lackedBy("duktape")]);
  }
  const rows = Object.entries(lacking).filter(([engines]) => engines.split(" ").includes(engine));
  return new Set(rows.flatMap(([, names]) => names.trim().split(/\s+/)));
}

export class Library {
  readonly engine: string;
  private readonly missing: ReadonlySet<string>;

  /** `provided` names what the host adds. There `Array.prototype.find` may stand for `Array#find`. */
  constructor(engine: string, provided: readonly string[]) {
    const added = new Set(provided.map((name) => name.replace(".prototype.", "#")));
    this.engine = engine;
    this.missing = new Set([...lackedBy(engine)].filter((name) => !added.has(name)));
  }

  /** A member is missing if its class is. */
  lacks(name: string): boolean {
    return this.missing.has(name) || this.missing.has(name.replace(/[.#].*/, ""));
  }

  /** The classes whose instances lack a member of this name. */
  classesWithout(member: string): string[] {
    return [...this.missing].flatMap((name) => (name.endsWith(`#${member}`) ? name.slice(0, name.indexOf("#")) : []));
  }
}
