import { copyBytes, newBytes } from "../host/host.js";
import { MAY_HAVE_STRUCTS, MAY_HAVE_TREES } from "../host/program.js";
import { failWith, reportWrite } from "../memory/error.js";
import { countOf, type List, type MapField, type MutableList, type MutableMap } from "../message/collections.js";
import type { FieldFacts } from "../message/facts.js";
import { classOf, isMessage, isSameType, type Message } from "../message/message.js";
import { INVALID_ARGUMENT, OK, type Status } from "../status.js";
import { mergeOrRestore } from "../struct/merge.js";
import type { StructMessage } from "../struct/message.js";
import { prepareMerge } from "../tree/merge.js";
import type { TreeMessage } from "../tree/message.js";
import { withReclaim } from "../tree/reclaim.js";
import { factsOf } from "./facts-of.js";
import { isStruct } from "./storage.js";
import { writeUnknown } from "./write.js";

/**
 * Merges one message into another, with the outcome of merging its bytes. A failure changes nothing. Required fields and
 * the counts of fixed lists are left for `validate` and `serialize` to check.
 */
export function merge<M extends Message>(target: M, source: M): Status {
  if (!isMessage(target)) return INVALID_ARGUMENT;
  const ctx = target.$ctx;
  const type = classOf(target);
  if (!isMessage(source) || !isSameType(type, classOf(source))) {
    return failWith(ctx, INVALID_ARGUMENT, "expected a message of the same type");
  }
  if (classOf(source) !== type || holds(target, source) || holds(source, target)) {
    // The source would change while it is read, or is of the other storage, so a copy stands in for it.
    const copy = type.create(ctx);
    const status = copy.copyFrom(source) || merge<Message>(target, copy);
    copy.release();
    return status;
  }
  if (MAY_HAVE_STRUCTS && (!MAY_HAVE_TREES || isStruct(type))) {
    return mergeOrRestore(target as unknown as StructMessage, source as unknown as StructMessage, () =>
      mergeFields(target, source),
    );
  }
  const tree = target as Message as TreeMessage;
  return withReclaim(tree, prepareMerge, source as Message as TreeMessage, ctx.maxDepth) || mergeFields(target, source);
}

/** Whether `inner` is `outer` or lies inside it. In both storages a part leads to its root by `$owner`. */
function holds(outer: object, inner: object | undefined): boolean {
  while (inner && inner !== outer) inner = (inner as { $owner?: object }).$owner;
  return inner === outer;
}

/** The writes of a merge. Each storage has its own way to make them all or nothing. */
function mergeFields(target: Message, source: Message): Status {
  const fields = factsOf(classOf(target)).fields;
  let status: Status = OK;
  for (let i = 0; i < fields.length && status === OK; i++) {
    const field = fields[i]!;
    if (source.$isSet(field)) status = reportWrite(target.$ctx, field, mergeField(target, field, source.$read(field)));
  }
  const added = source.$unknown;
  if (status !== OK || !added?.$length) return status;
  const kept = target.$unknown!;
  const bytes = newBytes(kept.$length + added.$length);
  copyBytes(bytes, 0, kept.$data, kept.$start, kept.$length);
  copyBytes(bytes, kept.$length, added.$data, added.$start, added.$length);
  return writeUnknown(target, bytes);
}

function mergeField(target: Message, field: FieldFacts, value: unknown): Status {
  const held = target.$read(field);
  if (!field.isRepeated)
    return field.child && held ? mergeFields(held as Message, value as Message) : target.$write(field, value);
  const from = value as List<unknown> & MapField<unknown, unknown>;
  let status: Status = OK;
  for (let i = 0; i < countOf(value, field) && status === OK; i++) {
    status = field.isMap
      ? (held as MutableMap<unknown, unknown>).set(from.keyAt(i), from.valueAt(i))
      : (held as MutableList<unknown>).push(from.at(i));
  }
  return status;
}
