import { Fault } from "./fault.js";
import type { Kind, Value } from "./types.js";
import {
  bool,
  cast,
  commonIntegerKind,
  commonKind,
  float,
  integer,
  integerKinds,
  isFloat,
  string,
  toFloat,
  toInteger,
  wrap,
} from "./values.js";

/** An operator or function whose operands have passed the type check. Only faults of value are left for `apply`. */
export interface Operation<Operands> {
  readonly kind: Kind;
  apply(operands: Operands): Value;
}

type Unary = (name: string, kind: Kind) => Operation<Value>;
type Binary = (name: string, left: Kind, right: Kind) => Operation<[Value, Value]>;

const sign: Unary = (name, operand) => {
  const kind = commonKind(name, [operand]);
  const factor = name === "-" ? -1 : 1;
  return isFloat(kind)
    ? { kind, apply: (value) => float(kind, factor * toFloat(kind, value)) }
    : { kind, apply: (value) => integer(kind, BigInt(factor) * toInteger(kind, value)) };
};

export const unaryOperators: Readonly<Record<string, Unary>> = {
  "+": sign,
  "-": sign,
  "~": (name, operand) => {
    const kind = commonIntegerKind(name, [operand]);
    return { kind, apply: (value) => ({ kind, value: wrap(kind, ~toInteger(kind, value)) }) };
  },
  "!": (name, operand) => {
    commonKind(name, [operand]);
    return { kind: "boolean", apply: ({ value }) => bool(!value) };
  },
};

function onIntegers(compute: (a: bigint, b: bigint) => bigint): Binary {
  return (name, left, right) => {
    const kind = commonIntegerKind(name, [left, right]);
    return { kind, apply: ([a, b]) => integer(kind, compute(toInteger(kind, a), toInteger(kind, b))) };
  };
}

function onNumbers(exact: (a: bigint, b: bigint) => bigint, rounded: (a: number, b: number) => number): Binary {
  return (name, left, right) => {
    const kind = commonKind(name, [left, right]);
    if (!isFloat(kind)) return onIntegers(exact)(name, left, right);
    return { kind, apply: ([a, b]) => float(kind, rounded(toFloat(kind, a), toFloat(kind, b))) };
  };
}

/** Lets an operator on numbers take two strings as well. */
function orOnStrings(numeric: Binary, kind: Kind, compute: (a: string, b: string) => Value): Binary {
  return (name, left, right) => {
    if (left !== "str" && right !== "str") return numeric(name, left, right);
    if (left !== right) throw new Fault(`${name} cannot mix ${left} and ${right}. Convert with str(x).`);
    return { kind, apply: ([a, b]) => compute(String(a.value), String(b.value)) };
  };
}

function comparison(test: (a: Value["value"], b: Value["value"]) => boolean): Binary {
  return (name, left, right) => {
    const kind = commonKind(name, [left, right]);
    return { kind: "boolean", apply: ([a, b]) => bool(test(cast(kind, a).value, cast(kind, b).value)) };
  };
}

function logical(test: (a: boolean, b: boolean) => boolean): Binary {
  return (name, left, right) => {
    commonKind(name, [left, right]);
    return { kind: "boolean", apply: ([a, b]) => bool(test(Boolean(a.value), Boolean(b.value))) };
  };
}

const shift: Binary = (name, left, right) => {
  const kind = commonIntegerKind(name, [left]);
  const countKind = commonIntegerKind(name, [right]);
  const { bits } = integerKinds[kind];
  return {
    kind,
    apply([a, b]) {
      const count = toInteger(countKind, b);
      if (count < 0 || count >= bits) {
        const widen = bits === 32 && count > 0 ? ", or widen the left side, as in i64(1)" : "";
        throw new Fault(`cannot shift ${kind} by ${count}. Use a count from 0 to ${bits - 1}${widen}.`);
      }
      return { kind, value: wrap(kind, toInteger(kind, a) << (name === "<<" ? count : -count)) };
    },
  };
};

function divisor<T extends bigint | number>(value: T): T {
  if (!value) throw new Fault("division by zero. Change the divisor.");
  return value;
}

const sum = onNumbers(
  (a, b) => a + b,
  (a, b) => a + b,
);

const quotient = onNumbers(
  (a, b) => a / divisor(b),
  (a, b) => a / divisor(b),
);

const remainder: Binary = (name, left, right) => {
  const { kind, apply } = onIntegers((a, b) => a % divisor(b))(name, left, right);
  const divide = quotient(name, left, right);
  return {
    kind,
    apply(operands) {
      divide.apply(operands); // As in C, MIN % -1 overflows because MIN / -1 does.
      return apply(operands);
    },
  };
};

const equal = comparison((a, b) => a === b);
const unequal = comparison((a, b) => a !== b);

export const binaryOperators: Readonly<Record<string, Binary>> = {
  "*": onNumbers(
    (a, b) => a * b,
    (a, b) => a * b,
  ),
  "/": quotient,
  "%": remainder,
  "+": orOnStrings(sum, "str", (a, b) => string(a + b)),
  "-": onNumbers(
    (a, b) => a - b,
    (a, b) => a - b,
  ),
  "<<": shift,
  ">>": shift,
  "<": comparison((a, b) => a < b),
  "<=": comparison((a, b) => a <= b),
  ">": comparison((a, b) => a > b),
  ">=": comparison((a, b) => a >= b),
  "==": orOnStrings(equal, "boolean", (a, b) => bool(a === b)),
  "!=": orOnStrings(unequal, "boolean", (a, b) => bool(a !== b)),
  "&": onIntegers((a, b) => a & b),
  "^": onIntegers((a, b) => a ^ b),
  "|": onIntegers((a, b) => a | b),
  "&&": logical((a, b) => a && b),
  "||": logical((a, b) => a || b),
};
