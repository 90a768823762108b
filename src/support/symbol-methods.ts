// `isolatedDeclarations` refuses a class with a method such as `[ITERATOR]()`. The runtime has some, since an engine may
// lack `Symbol`. So where its sources are written into a user's project, each gets a plain name, and its key on loading.

const COMPUTED = /^ {2}((?:override )?)\[([A-Z_]+)\](\(.*\)): (.*) \{$/gm;

export function withoutComputedMethods(source: string): string {
  return source.replace(COMPUTED, (_, override: string, key: string, parameters: string, result: string) => {
    const method = `{ value: this.prototype.$keyed_${key}, writable: true, configurable: true }`;
    return [
      ...(key === "ITERATOR" ? [`  declare [Symbol.iterator]: ${parameters} => ${result};`] : []),
      `  static { Object.defineProperty(this.prototype, ${key}, ${method}); }`,
      `  ${override}$keyed_${key}${parameters}: ${result} {`,
    ].join("\n");
  });
}

/** The reverse, for TypeScript or what it compiles to. `boundbuf bundle` drops such a method only in its first form. */
export function withComputedMethods(source: string): string {
  return source
    .replace(/\bstatic \{[^{}]*\{ value: this\.prototype\.\$keyed_[^{}]*\}\);\s*\}/g, "")
    .replace(/\$keyed_([A-Z_]+)\(/g, "[$1](");
}
