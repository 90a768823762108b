import { reportWrite } from "../memory/error.js";
import { DEPTH_LIMIT, OK, OUT_OF_MEMORY, type Status } from "../status.js";
import { isSet, prepareField } from "./access.js";
import { unknownFieldsOf } from "./codec/unknown.js";
import type { TreeMessage } from "./message.js";
import { Part } from "./part.js";
import { type Field, slotsOf, tableOf } from "./table.js";
import type { Container } from "./values/list.js";
import type { EntryList } from "./values/map.js";

/** Checks a merge of `source` into `target`, and takes its storage. Nothing shows, whether this succeeds or not. */
export function prepareMerge(target: TreeMessage, source: TreeMessage, depth: number): Status {
  if (depth < 0) return DEPTH_LIMIT;
  const fields = tableOf(target).fields;
  for (let i = 0; i < fields.length; i++) {
    const field = fields[i]!;
    const status = isSet(source, field) ? prepareOne(target, field, slotsOf(source)[field.name], depth) : OK;
    if (status !== OK) return reportWrite(target.$ctx, field, status);
  }
  if (!source.$unknown?.$length) return OK;
  const unknown = unknownFieldsOf(target);
  return reportWrite(
    target.$ctx,
    undefined,
    unknown?.$room(unknown.$length + source.$unknown.$length) ?? OUT_OF_MEMORY,
  );
}

function prepareOne(target: TreeMessage, field: Field, value: unknown, depth: number): Status {
  const held = slotsOf(target)[field.name];
  if (field.isRepeated) return prepareElements(held as Container, value as Container, depth);
  if (field.child && held) return prepareMerge(held as TreeMessage, value as TreeMessage, depth - 1);
  return prepareField(target, field, value, depth);
}

/** New elements and entries go into the spare ones, in order. A key that is there already has its value replaced. */
function prepareElements(list: Container, source: Container, depth: number): Status {
  const isMap = list.$field.isMap;
  let status: Status = OK;
  for (let i = 0, next = list.length; i < source.length && status === OK; i++) {
    const held = isMap ? (list as EntryList).get((source as EntryList).keyAt(i)) : undefined;
    if (held === undefined) status = list.$room(next + 1) || list.$prepareAt(next++, source.at(i), depth);
    else if (held instanceof Part) status = held.$prepare((source as EntryList).valueAt(i), undefined, depth - 2);
  }
  return status;
}
