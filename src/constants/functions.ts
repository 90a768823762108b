import { nearest } from "../support/suggest.js";
import { exp, formatGeneral, log, pow } from "./exact-math.js";
import { Fault } from "./fault.js";
import type { Operation } from "./operators.js";
import type { Kind, Value } from "./types.js";
import {
  bool,
  cast,
  commonKind,
  conversion,
  type FloatKind,
  float,
  integer,
  isFloat,
  type NumberKind,
  string,
  toFloat,
  toInteger,
} from "./values.js";

interface Builtin {
  /** As shown in error messages. A last `...` stands for any number more. */
  readonly parameters: readonly string[];
  bind(name: string, kinds: readonly Kind[]): Operation<readonly Value[]>;
}

/** Checks a call's name and the number and kinds of its arguments. */
export function bindCall(name: string, kinds: readonly Kind[]): Operation<readonly Value[]> {
  const builtin = builtins.get(name);
  if (builtin === undefined) {
    const near = nearest(name, builtins.keys());
    const cure = near ? `Did you mean ${near}?` : `Use one of ${[...builtins.keys()].join(", ")}.`;
    throw new Fault(`unknown function ${name}. ${cure}`);
  }
  const { parameters } = builtin;
  const isOpen = parameters.at(-1) === "...";
  const count = parameters.length - (isOpen ? 1 : 0);
  if (isOpen ? kinds.length < count : kinds.length !== count) {
    const wanted = `${count}${isOpen ? " or more" : ""} argument${count === 1 ? "" : "s"}`;
    throw new Fault(`${name} takes ${wanted}, not ${kinds.length}. Write ${name}(${parameters.join(", ")}).`);
  }
  return builtin.bind(name, kinds);
}

/** A function whose arguments convert as they would to constants of the parameters' kinds. */
function declared(parameters: Record<string, Kind>, kind: Kind, compute: (...values: never[]) => Value): Builtin {
  return {
    parameters: Object.keys(parameters),
    bind(name, kinds) {
      const conversions = Object.entries(parameters).map(([parameter, wanted], index) =>
        inArgument(name, parameter, () => conversion(kinds[index]!, wanted)),
      );
      return { kind, apply: (values) => compute(...values.map((value, i) => conversions[i]!(value).value as never)) };
    },
  };
}

function inArgument<T>(name: string, parameter: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof Fault ? new Fault(`argument ${parameter} of ${name}: ${error.message}`) : error;
  }
}

function ofNumber(bind: (kind: NumberKind) => Operation<Value>): Builtin {
  return {
    parameters: ["x"],
    bind(name, kinds) {
      const { kind, apply } = bind(commonKind(name, kinds));
      return { kind, apply: ([x]) => apply(x!) };
    },
  };
}

function castTo(kind: NumberKind): Builtin {
  return ofNumber(() => ({ kind, apply: (x) => cast(kind, x) }));
}

function ofFloat(compute: (x: number, kind: FloatKind) => number): Builtin {
  return ofNumber((operand) => {
    const kind = operand === "f32" ? "f32" : "f64";
    return { kind, apply: (x) => float(kind, compute(toFloat(kind, x), kind)) };
  });
}

function extreme(beats: (challenger: Value["value"], holder: Value["value"]) => boolean): Builtin {
  return {
    parameters: ["a", "b", "..."],
    bind(name, kinds) {
      const kind = commonKind(name, kinds);
      const pick = (holder: Value, next: Value): Value => (beats(next.value, holder.value) ? next : holder);
      return { kind, apply: (values) => values.map((value) => cast(kind, value)).reduce(pick) };
    },
  };
}

function abs(kind: NumberKind, x: Value): Value {
  if (isFloat(kind)) return float(kind, Math.abs(toFloat(kind, x)));
  const value = toInteger(kind, x);
  return integer(kind, value < 0 ? -value : value);
}

function sqrt(x: number): number {
  if (x < 0) throw new Fault(`${x} has no square root. Pass a number from zero up.`);
  return Math.sqrt(x);
}

function format(x: Value): string {
  if (x.kind !== "f32" && x.kind !== "f64") return String(x.value);
  const text = formatGeneral(x.value, x.kind === "f32" ? 9 : 17);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

/** The index that lies `count` code points after `start`, or the end of the text. */
function advance(text: string, start: number, count: number): number {
  let index = start;
  for (let left = count; left > 0 && index < text.length; left--) index += text.codePointAt(index)! > 0xffff ? 2 : 1;
  return index;
}

function len(text: string): Value {
  let count = 0;
  for (let index = 0; index < text.length; index = advance(text, index, 1)) count++;
  return { kind: "u32", value: BigInt(count) };
}

function substr(text: string, start: bigint, count: bigint): Value {
  const from = advance(text, 0, Number(start));
  return { kind: "str", value: text.slice(from, advance(text, from, Number(count))) };
}

const builtins: ReadonlyMap<string, Builtin> = new Map(
  Object.entries<Builtin>({
    len: declared({ s: "str" }, "u32", len),
    substr: declared({ s: "str", start: "u32", count: "u32" }, "str", substr),
    starts_with: declared({ s: "str", prefix: "str" }, "boolean", (s: string, p: string) => bool(s.startsWith(p))),
    bool: ofNumber(() => ({ kind: "boolean", apply: (x) => bool(Boolean(x.value)) })),
    i32: castTo("i32"),
    u32: castTo("u32"),
    i64: castTo("i64"),
    u64: castTo("u64"),
    f32: castTo("f32"),
    f64: castTo("f64"),
    str: { parameters: ["x"], bind: () => ({ kind: "str", apply: ([x]) => string(format(x!)) }) },
    abs: ofNumber((kind) => ({ kind, apply: (x) => abs(kind, x) })),
    min: extreme((challenger, holder) => challenger < holder),
    max: extreme((challenger, holder) => challenger > holder),
    ceil: ofFloat(Math.ceil),
    floor: ofFloat(Math.floor),
    trunc: ofFloat(Math.trunc),
    round: ofFloat((x) => Math.sign(x) * Math.round(Math.abs(x))),
    sqrt: ofFloat(sqrt),
    exp: ofFloat((x, kind) => exp(kind, x)),
    log: ofFloat((x, kind) => log(kind, x)),
    log2: ofFloat((x, kind) => log(kind, x, 2)),
    log10: ofFloat((x, kind) => log(kind, x, 10)),
    pow: {
      parameters: ["base", "exponent"],
      bind(name, kinds) {
        commonKind(name, kinds);
        return { kind: "f64", apply: ([a, b]) => float("f64", pow(toFloat("f64", a!), toFloat("f64", b!))) };
      },
    },
  }),
);
