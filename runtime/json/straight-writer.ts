// A shortcut for quick-writer.ts, where no option changes what a field looks like. With `reflection=true`, a class of
// `optimize=speed` has a method that tests its fields and joins their keys and numbers. Each of its other values goes to
// a `Print`, which is made once for the field.
//
// biome-ignore-all lint/style/useTemplate: lowered to ES5, a template is a call, and `+` is not

import { integersOf } from "../fields/quick-access.js";
import type { List, MapField } from "../message/collections.js";
import { giveUp } from "../message/give-up.js";
import type { Message, MessageClass } from "../message/message.js";
import type { JsonMethod } from "../message/straight-line.js";
import { BOOL } from "../protocol/types.js";
import type { FieldInfo } from "../reflect/message-info.js";
import { plainFieldsOf } from "./members.js";
import {
  isFlattened,
  joinIntegers,
  keyPrintFor,
  PIECE,
  type Print,
  printFor,
  printSimple,
  type Writing,
} from "./quick-print.js";

export interface StraightWriting extends Writing {
  /** How many more levels may open. */
  $depth: number;
  /** With less depth left than this, the stack is spared. */
  readonly $leastDepth: number;
  /** Writes a message without the help of its class. */
  $printOther(message: Message): string;
}

type StraightPrint = Print<StraightWriting>;

/** Undefined if the class has no such method, or one that does not apply. */
export function straightPrintOf(type: MessageClass): StraightPrint | undefined {
  const notes = type.$table.reflection?.$cache();
  if (!notes || !(type as unknown as { prototype: Partial<JsonMethod> }).prototype.$toJson) return undefined;
  notes.$jsonPrint ??= messagePrint(plainFieldsOf(type));
  return (notes.$jsonPrint as StraightPrint | false) || undefined;
}

function messagePrint(fields: readonly FieldInfo[] | undefined): StraightPrint | false {
  if (!fields) return false;
  // They are made at the first message, since types can contain each other.
  let prints: readonly StraightPrint[] | undefined;
  return (message: Message & JsonMethod<StraightWriting>, writing) => {
    if (writing.$depth < writing.$leastDepth) return writing.$printOther(message);
    prints ??= fields.map(fieldPrint);
    writing.$depth--;
    const text = message.$toJson(prints, writing) || giveUp();
    writing.$depth++;
    return text;
  };
}

function fieldPrint(info: FieldInfo): StraightPrint {
  const print = printFor(info) ?? straightPrintOf(info.$value.child!) ?? printOther;
  if (!info.$field.isRepeated) return print;
  return info.key ? mapPrint(keyPrintFor(info), print) : listPrint(info, print);
}

function printOther(message: Message, writing: StraightWriting): string {
  return writing.$printOther(message);
}

function listPrint({ $field: field }: FieldInfo, print: StraightPrint): StraightPrint {
  const isOfIntegers = print === printSimple && field.type !== BOOL;
  return (list: List<never> & { readonly $items?: readonly never[] }, writing) => {
    const count = list.length;
    if (isOfIntegers && count > 3) return "[" + joinIntegers(integersOf(list), ",") + "]";
    let pieces: string[] | undefined;
    const items = list.$items;
    let text = "[" + print(items ? items[0]! : list.at(0)!, writing);
    for (let i = 1; i < count; i++) {
      if (text.length > PIECE) {
        pieces = setAside(text, pieces);
        text = "";
      }
      text += "," + print(items ? items[i]! : list.at(i)!, writing);
    }
    return pieces ? setAside(text + "]", pieces).join("") : text + "]";
  };
}

function mapPrint(printKey: Print, print: StraightPrint): StraightPrint {
  return (map: MapField<never, never> & { readonly $items: readonly { key: never; value: never }[] }, writing) => {
    // An entry takes a level.
    if (writing.$depth-- < 0) giveUp();
    let pieces: string[] | undefined;
    let text = "";
    for (let i = 0, entries = map.$items, count = map.size; i < count; i++) {
      if (text.length > PIECE) {
        pieces = setAside(text, pieces);
        text = "";
      }
      const entry = entries[i]!;
      text += (i > 0 ? "," : "{") + printKey(entry.key, writing) + ":" + print(entry.value, writing);
    }
    writing.$depth++;
    return pieces ? setAside(text + "}", pieces).join("") : text + "}";
  };
}

function setAside(text: string, pieces: string[] = []): string[] {
  if (isFlattened(text)) pieces.push(text);
  return pieces;
}
