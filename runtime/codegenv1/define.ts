import { decodeByTable, encodeByTable, routeOf } from "../codec/table-codec.js";
import type { Context } from "../context.js";
import type { Part } from "../memory/part.js";
import { clearField, clearOneof, ensureChild, hasPresence, isSet, mutableBytes, setField } from "../message/access.js";
import { Message, type MessageClass } from "../message/message.js";
import { BYTES, type Field, type Slots, slotsOf, type Table } from "../message/table.js";

/** Makes the class of an `optimize=size` message. Its accessors are made along with its first instance. */
export function $define<C>(table: Table, maxEncodedSize?: number, maxFootprint?: number, constants?: Slots): C {
  let first = true;

  abstract class TableMessage extends Message {
    constructor(ctx: Context, owner?: Part) {
      super(ctx, owner);
      const fields = table.fields;
      for (let i = 0; i < fields.length; i++) {
        if (first) addAccessors(TableMessage.prototype, fields[i]!);
        addProperties(this, fields[i]!, fields.length > 5 ? defineSlot : assignSlot);
      }
      first = false;
    }
  }

  TableMessage.prototype.$decode = decodeByTable;
  TableMessage.prototype.$encode = encodeByTable;
  const type = TableMessage as unknown as { -readonly [K in keyof MessageClass]: MessageClass[K] } & Slots;
  type.$table = table;
  type.MAX_ENCODED_SIZE = maxEncodedSize;
  type.MAX_FOOTPRINT = maxFootprint;
  for (const name in constants) type[name] = constants[name];
  return type as C;
}

function assignSlot(message: Message, name: string, value: unknown): void {
  slotsOf(message)[name] = value;
}

/** V8 makes a dictionary, several times as large, of an object that is assigned more than a dozen computed keys. */
function defineSlot(message: Message, name: string, value: unknown): void {
  Object.defineProperty(message, name, { value, writable: true, enumerable: true, configurable: true });
}

function addProperties(message: Message, field: Field, add: typeof assignSlot): void {
  const maker = field.container ?? field.cell;
  add(message, field.name, maker ? maker.make(message, field) : field.initial);
  if (field.child && !maker) add(message, field.keeper, undefined);
  if (field.bit !== 0) add(message, field.word, 0);
  if (field.oneof) add(message, field.oneof.name, undefined);
}

function addAccessors(prototype: Message, field: Field): void {
  const add = (name: string, operation: (message: Message, field: Field, value: unknown) => unknown): void => {
    slotsOf(prototype)[name] = function (this: Message, value: unknown): unknown {
      return operation(this, field, value);
    };
  };
  const { stem, oneof } = field;
  field.route = routeOf(field);
  add(`clear${stem}`, clearField);
  if (hasPresence(field)) add(`has${stem}`, isSet);
  if (oneof) add(`clear${oneof.stem}`, (message) => clearOneof(message, oneof));
  if (field.container) add(`mutable${stem}`, (message) => slotsOf(message)[field.name]);
  else if (field.child) add(`ensure${stem}`, ensureChild);
  else add(`set${stem}`, setField);
  if (field.type === BYTES && !field.container) add(`mutable${stem}`, mutableBytes);
}
