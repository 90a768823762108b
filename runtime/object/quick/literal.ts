// The quick ways read an object by the names of its type's fields. These checks show that the general way, which goes
// by the object's own keys, would find the same.

import { COMPILES } from "../../host/host.js";
import { giveUp } from "../../message/give-up.js";
import type { Plain } from "../../message/plain-form.js";
import type { Field } from "../../tree/table.js";
import { isPlain, keyOf } from "../sources.js";
import type { Shape } from "./shape.js";

/** Gives up if something has been added to `Object.prototype`, where it could pass for a field. */
export function checkPrototype(): void {
  for (const _ in {}) giveUp();
}

/** Gives up unless every key of the object names a field. */
export function checkKeys(shape: Shape, given: Plain): void {
  const { $lastKeys: last, $names: names } = shape;
  let i = 0;
  // V8 runs this loop without garbage, and objects of one type tend to have the same keys.
  for (const key in given) {
    if (!COMPILES || i >= last.length || last[i] !== key) {
      if (names[key] !== true) giveUp();
      if (COMPILES) last[i] = key;
    }
    i++;
  }
  // An object without keys may still be something else, or have a getter that is no field.
  if (i === 0 && !isLiteral(given)) giveUp();
}

function isLiteral(given: unknown): given is Plain {
  return Object.getPrototypeOf(given) === Object.prototype && isPlain(given);
}

export function keysOfMap(given: unknown): string[] {
  return isLiteral(given) ? Object.keys(given) : giveUp();
}

/** The key that a property's name stands for, in a map whose keys are no strings. It is still to be checked. */
export function keyFor(field: Field, name: string): unknown {
  return !field.isWide && `${+name}` === name ? +name : keyOf(field, name);
}
