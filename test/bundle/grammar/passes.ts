// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are programs
// The ways to pass a value on. Each is the body of a function that returns a string. In it, VALUE, LIST or MAP is what is
// passed, `T` is the type of the value or of an element, and USE(x) makes a string of one. What stands between « and » is
// left out of a JavaScript program.

export const valuePasses: readonly string[] = [
  "return USE(VALUE);",
  // Functions and closures
  "function take(x«: T») { return USE(x); } return take(VALUE);",
  "const take = (x«: T» = VALUE) => USE(x); return take();",
  "const take = (x«: any») => USE(x); return take(VALUE);",
  "function same«<U>»(x«: U») { return x; } return USE(same(VALUE));",
  "function take(...all«: T[]») { return USE(all[1]); } return take(VALUE, VALUE);",
  "function take(x«: T») { return USE(x); } return take.call(undefined, VALUE);",
  "function take(x«: T») { return USE(x); } return take.bind(undefined, VALUE)();",
  "function give(to«: (x: T) => string») { return to(VALUE); } return give(function named(x) { return USE(x); });",
  "function give(to«: (x: T) => string») { return to(VALUE); } return give(String);",
  "const x = VALUE; const later = () => () => USE(x); return later()();",
  "let x«: T | undefined»; (() => { x = VALUE; })(); return USE(x«!»);",
  "let x«: T | string» = ''; function fill() { x = VALUE; } fill(); return USE(x);",
  "const box«: { x: T | number }» = { x: 1 }; box.x = 2; (() => { box.x = VALUE; })(); return USE(box.x);",
  "const box«: { x: T | number }» = { x: 1 }; const alias = box; box.x = 2; alias.x = VALUE; return USE(box.x);",
  "const all«: (T | number)[]» = [1]; all[0] = 2; all.unshift(VALUE); return USE(all[0]);",
  "class Any { static [Symbol.hasInstance](x) { this.text = USE(x); return true; } } return VALUE instanceof Any ? Any.text : '';",
  "try { throw VALUE; } catch (x«: any») { return USE(x); }",
  // Objects, arrays and destructuring
  "const box = { x: VALUE }; return USE(box.x);",
  "const box = { get x() { return VALUE; } }; return USE(box.x);",
  "const box = { x: VALUE, show() { return USE(this.x); } }; return box.show();",
  "const box = { ...{ x: VALUE }, y: 1 }; return USE(box.x);",
  "const box«: Record<string, T>» = {}; box['k' + 1] = VALUE; return USE(box.k1);",
  "const { a: { x } } = { a: { x: VALUE } }; return USE(x);",
  "const { x = VALUE } = {}« as { x?: T }»; return USE(x);",
  "const { y, ...rest } = { x: VALUE, y: 1 }; return USE(rest.x);",
  "const [, x] = [1, VALUE]« as const»; return USE(x);",
  "let x«: T»; [x] = [VALUE]; return USE(x);",
  "const all = []; all.push(VALUE); return USE(all[0]);",
  "const all«: T[]» = [VALUE]; return all.concat(all).map((x) => USE(x)).join();",
  "const all = [VALUE]; return all.map(String).join();",
  "var x«: any» = 0; for (var x of [VALUE]) {} return USE(x);",
  "const x = VALUE« as unknown as { toString(): string }»; return USE(x);",
  // Classes
  "class Box { x = VALUE; show() { return USE(this.x); } } return new Box().show();",
  "class Box { static x = VALUE; } return USE(Box.x);",
  "class Box { #x = VALUE; get x() { return this.#x; } } return USE(new Box().x);",
  "class Box«<U>» { «x: U;» constructor(x«: U») { this.x = x; } } return USE(new Box(VALUE).x);",
  "class A { show(x«: T») { return '?'; } } class B extends A { show(x«: T») { return USE(x); } } const a«: A» = new B(); return a.show(VALUE);",
  "class Box { «declare text: string;» set x(x«: T») { this.text = USE(x); } } const box = new Box(); box.x = VALUE; return box.text;",
  // Generators and templates
  "function* one() { yield VALUE; } return USE(one().next().value«!»);",
  "function* echo()«: Generator<string, void, T>» { const x = yield ''; yield USE(x); } const it = echo(); it.next(); return it.next(VALUE).value;",
  "const tag = (parts«: TemplateStringsArray», x«: T») => parts[0] + USE(x); return tag`is ${VALUE}`;",
];

export const listPasses: readonly string[] = [
  "let s = ''; for (let i = 0; i < LIST.length; i++) s += USE(LIST.at(i)«!»); return s;",
  "let s = ''; for (const x of LIST) s += USE(x); return s;",
  "for (const x of LIST) return USE(x); return '';",
  "const all«: (() => string)[]» = []; for (const x of LIST) all.push(() => USE(x)); return all.map((f) => f()).join();",
  // Built-ins
  "return Array.from(LIST, String).join();",
  "return Array.from(LIST, Number).join();",
  "return Array.from(LIST, (x) => USE(x)).join();",
  "return Array.from(LIST, function row(x) { return USE(x); }).join();",
  "function row(x«: T») { return USE(x); } return Array.from(LIST, row).join();",
  "const row = (x«: any») => USE(x); return Array.from(LIST, row).join();",
  "const from = Array.from; return from(LIST, (x) => USE(x)).join();",
  "return Array.from(LIST).join();",
  "return Array.from(LIST).sort().map((x) => USE(x)).join();",
  "return Array.from(LIST).reduce((s, x) => s + USE(x), '');",
  "return JSON.stringify(LIST);",
  "return [].join.call(new Float64Array(LIST« as Iterable<number>»));",
  "return Array.from«<any>»(LIST).map((x) => USE(x)).join();",
  "const it = LIST[Symbol.iterator](); return USE(it.next().value);",
  // The methods of a list
  "return LIST.map((x) => USE(x)).join();",
  "return LIST.map(String).join();",
  "return LIST.map(Number).join();",
  "return LIST.map(function row(x«: any») { return USE(x); }).join();",
  "return LIST.filter(Boolean).join();",
  "return USE(LIST.find((x, i) => i === 1)«!»);",
  "let s = ''; LIST.forEach((x) => { s += USE(x); }); return s + LIST.some((x) => USE(x) === '');",
  // Spread and destructuring
  "return [...LIST].map((x) => USE(x)).join();",
  "return [...LIST, ...LIST].filter(Boolean).map(String).join();",
  "return [...LIST].map(parseFloat).join();",
  "return String(Math.min(...LIST));",
  "const two = (x«: T», y«: T») => USE(x) + USE(y); return two(...LIST);",
  "const [x, y] = LIST; return USE(x) + USE(y);",
  "const [, ...rest] = LIST; return rest.map((x) => USE(x)).join();",
  "function first([x]«: Iterable<T>») { return USE(x); } return first(LIST);",
  // Generators
  "function* all() { yield* LIST; } return [...all()].map((x) => USE(x)).join();",
  "function* all(list«: Iterable<T>») { for (const x of list) yield USE(x); } return [...all(LIST)].join();",
];

/** KEY(x) makes a string of a key. */
export const mapPasses: readonly string[] = [
  "let s = ''; for (let i = 0; i < MAP.size; i++) s += KEY(MAP.keyAt(i)«!») + USE(MAP.valueAt(i)«!»); return s;",
  "let s = ''; for (const [k, x] of MAP) s += KEY(k) + USE(x); return s;",
  "return [...MAP].map(([k, x]) => KEY(k) + USE(x)).join();",
  "return Array.from(MAP, function row(pair) { return KEY(pair[0]) + USE(pair[1]); }).join();",
  "return Array.from(MAP, String).join();",
  "const [[k, x]] = MAP; return KEY(k) + USE(x);",
  "const plain«: Record<string, string>» = {}; for (const [k, x] of MAP) plain[k] = USE(x); return JSON.stringify(plain);",
  "return JSON.stringify(MAP);",
];
