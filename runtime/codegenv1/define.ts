import { isFrozen } from "../host/frozen.js";
import { COMPILES, MAY_FREEZE, SHORTCUTS } from "../host/host.js";
import type { Context } from "../memory/context.js";
import { reportWrite } from "../memory/error.js";
import { BYTES } from "../protocol/types.js";
import { OK, type Status } from "../status.js";
import { clearField, clearOneof, ensureChild, isSet, markSet, mutableBytes, setField } from "../tree/access.js";
import { INLINE_INT32, INLINE_INT64, shortcutFor } from "../tree/codec/shortcut.js";
import { decoderFor } from "../tree/codec/table-decoder.js";
import { encoderFor } from "../tree/codec/table-encoder.js";
import { type TreeClass, TreeMessage } from "../tree/message.js";
import type { Part } from "../tree/part.js";
import { type Field, type LazyTable, type Slots, slotsOf, type Table } from "../tree/table.js";
import type { ByteString } from "../tree/values/byte-string.js";

/**
 * Makes the class of an `optimize=size` message. Its methods are made along with its first instance. If its prototype
 * has been frozen by then, they go on an object of their own, between each instance and that prototype.
 */
export function $define<C>(table: LazyTable, maxEncodedSize?: number, maxFootprint?: number, constants?: Slots): C {
  let methods: TreeMessage | undefined;

  abstract class TableMessage extends TreeMessage {
    constructor(ctx: Context, owner?: Part) {
      super(ctx, owner);
      const resolved = table.resolve();
      const fields = resolved.fields;
      const shared = TableMessage.prototype;
      methods ||= addMethods(MAY_FREEZE && isFrozen(shared) ? Object.create(shared) : shared, resolved);
      if (MAY_FREEZE && methods !== shared) Object.setPrototypeOf(this, methods);
      for (let i = 0; i < fields.length; i++)
        addProperties(this, fields[i]!, COMPILES && fields.length > 5 ? defineSlot : assignSlot);
    }
  }

  const type = TableMessage as unknown as { -readonly [K in keyof TreeClass]: TreeClass[K] } & Slots;
  type.$table = table;
  type.MAX_ENCODED_SIZE = maxEncodedSize;
  type.MAX_FOOTPRINT = maxFootprint;
  for (const name in constants) type[name] = constants[name];
  return type as C;
}

function assignSlot(message: TreeMessage, name: string, value: unknown): void {
  slotsOf(message)[name] = value;
}

/** V8 makes a dictionary, several times as large, of an object that is assigned more than a dozen computed keys. */
function defineSlot(message: TreeMessage, name: string, value: unknown): void {
  Object.defineProperty(message, name, { value, writable: true, enumerable: true, configurable: true });
}

function addProperties(message: TreeMessage, field: Field, add: typeof assignSlot): void {
  const maker = field.container ?? field.cell;
  add(message, field.name, maker ? maker.make(message, field) : field.initial);
  if (field.child && !maker) add(message, field.keeper, undefined);
  if (field.bit !== 0) add(message, field.word, 0);
  if (field.oneof) add(message, field.oneof.name, undefined);
}

function addMethods(prototype: TreeMessage, table: Table): TreeMessage {
  table.fields.forEach((field) => {
    if (SHORTCUTS) field.$shortcut = shortcutFor(field);
    field.$firstBit = field.word === "$0" ? field.bit : 0;
  });
  prototype.$decode = decoderFor(table);
  prototype.$encode = encoderFor(table);
  table.fields.forEach((field) => {
    addAccessors(prototype, field);
  });
  return prototype;
}

function addAccessors(prototype: TreeMessage, field: Field): void {
  const add = (name: string, operation: (message: TreeMessage, field: Field, value: unknown) => unknown): void => {
    slotsOf(prototype)[name] = function (this: TreeMessage, value: unknown): unknown {
      return operation(this, field, value);
    };
  };
  const { stem, oneof, $shortcut: shortcut } = field;
  add(`clear${stem}`, clearField);
  if (field.isExplicit) add(`has${stem}`, isSet);
  if (oneof) add(`clear${oneof.stem}`, (message) => clearOneof(message, oneof));
  if (field.isRepeated) add(`mutable${stem}`, (message) => slotsOf(message)[field.name]);
  else if (field.child) add(`ensure${stem}`, ensureChild);
  else if (SHORTCUTS && (shortcut === INLINE_INT32 || shortcut === INLINE_INT64 || field.isByteString))
    slotsOf(prototype)[`set${stem}`] = quickSetter(field);
  else add(`set${stem}`, setField);
  if (field.type === BYTES && !field.isRepeated) add(`mutable${stem}`, mutableBytes);
}

/** Shortcut: `setField` for the commonest fields, without its six calls. */
function quickSetter(field: Field): (this: TreeMessage, value: unknown) => Status {
  const { name, min, max } = field;
  const isCell = field.cell !== undefined;
  const isExplicit = field.isExplicit;
  return function (this: TreeMessage, value: unknown): Status {
    const slots = this as unknown as Slots;
    if (isCell) {
      const status = (slots[name] as ByteString).$set(value);
      if (status !== OK) return reportWrite(this.$ctx, field, status);
    } else if (typeof value === "number" && (value | 0) === value && value >= min && value <= max) {
      slots[name] = value | 0;
    } else {
      return setField(this, field, value);
    }
    if (isExplicit) markSet(this, field);
    return OK;
  };
}
