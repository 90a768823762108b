import { blockSize } from "../../runtime/memory/allocator.js";
import { blockCost } from "../../runtime/tree/cost.js";
import type { TreeClass } from "../../runtime/tree/message.js";
import type { Field, LazyTable } from "../../runtime/tree/table.js";
import { elementWidth } from "../../runtime/tree/values/number-list.js";
import { elementCost } from "../../runtime/tree/values/object-list.js";
import { childOf, partsOf } from "./fields.js";
import { largestPath, layOut, MAX_STRUCT_BYTES, WORD_BYTES } from "./layout.js";
import { buildTable } from "./rows.js";
import { factsOf } from "./scalars.js";
import type { FieldModel, MessageModel, StructLayout, Unbounded, WorstCase } from "./types.js";
import { maxCountOf, maxFieldSize } from "./wire-size.js";

/** What a field itself lacks, apart from the message that it may hold. */
export function missingBound(field: FieldModel): "bytes" | "count" | undefined {
  if (field.shape !== "singular" && maxCountOf(field) === undefined) return "count";
  const { holder } = factsOf(field);
  const isText = holder === "string" || holder === "bytes";
  return isText && !field.bounds.maxBytes && !neverHolds(field) ? "bytes" : undefined;
}

/** A list or map with a bound of 0. */
export function neverHolds(field: FieldModel): boolean {
  return field.bounds.maxCount?.value === 0;
}

/**
 * Works out worst cases, each once. The footprint is every field at its bound, all the members of a oneof included,
 * since each keeps its storage. There is nothing to add: a merge is planned in place, and a block grows in place. That of
 * a struct is its block: the struct, and as much again for scratch room.
 */
export class WorstCases {
  private readonly known = new Map<MessageModel, WorstCase>();
  private readonly open = new Set<MessageModel>();
  private readonly tables = new Map<MessageModel, LazyTable>();

  private readonly layouts = new Map<MessageModel, StructLayout>();
  private readonly asStructs: boolean;

  constructor(asStructs: boolean) {
    this.asStructs = asStructs;
  }

  layoutOf(message: MessageModel): StructLayout | undefined {
    return this.of(message).bounded ? this.layouts.get(message) : undefined;
  }

  of(message: MessageModel): WorstCase {
    let result = this.known.get(message);
    if (!result) {
      this.open.add(message);
      result = this.measure(message);
      this.open.delete(message);
      this.known.set(message, result);
    }
    return result;
  }

  private measure(message: MessageModel): WorstCase {
    const sizes = new Map<object, number>();
    let footprint = 0;
    for (const field of message.fields) {
      // Even a list that holds nothing needs the class of its elements, which a struct has only with a layout.
      if (neverHolds(field) && !(this.asStructs && childOf(field))) continue;
      const missing = missingBound(field);
      if (missing) return unbounded(missing, [field]);
      const child = childOf(field);
      if (child && this.open.has(child)) return unbounded("cycle", [field]);
      const inner = child && this.of(child);
      if (inner && !inner.bounded) return unbounded(inner.reason, [field, ...inner.path]);
      const held = childOf(field.shape === "map" ? partsOf(field)[1] : field);
      const heldCase = held && this.of(held);
      if (neverHolds(field)) continue;
      const size = maxFieldSize(field, heldCase?.bounded ? heldCase.encodedSize : 0);
      const slot = field.oneof ?? field;
      sizes.set(slot, Math.max(sizes.get(slot) ?? 0, size));
      if (!this.asStructs)
        footprint += fieldFootprint(field, this.tableOf(message).resolve().find(field.number)!, inner?.footprint ?? 0);
    }
    const encodedSize = [...sizes.values()].reduce((sum, size) => sum + size, 0);
    if (this.asStructs) {
      const layoutOf = (child: MessageModel): StructLayout => this.layouts.get(child)!;
      const layout = layOut(message, layoutOf);
      if (layout.words * WORD_BYTES > MAX_STRUCT_BYTES) return unbounded("oversize", largestPath(layout, layoutOf));
      this.layouts.set(message, layout);
      footprint = layout.words * WORD_BYTES * 2;
    }
    if (Math.max(encodedSize, footprint) > Number.MAX_SAFE_INTEGER)
      return unbounded("overflow", message.fields.slice(-1));
    return { bounded: true, encodedSize, footprint };
  }

  /** The runtime's own table, so that the costs here are the ones that it charges. */
  private tableOf(message: MessageModel): LazyTable {
    let table = this.tables.get(message);
    if (!table) {
      const worstCases = this;
      table = buildTable(
        message,
        (child) =>
          ({
            get $table(): LazyTable {
              return worstCases.tableOf(child);
            },
          }) as TreeClass,
      );
      this.tables.set(message, table);
    }
    return table;
  }
}

function unbounded(reason: Unbounded["reason"], path: readonly FieldModel[]): Unbounded {
  return { bounded: false, reason, path };
}

function fieldFootprint(field: FieldModel, row: Field, childFootprint: number): number {
  const contents = row.child ? childFootprint : blockCost(blockSize(field.bounds.maxBytes?.value ?? 0));
  if (field.shape === "singular") return (row.child?.$table.resolve().cost ?? 0) + contents;
  const count = maxCountOf(field)!;
  return row.child || row.isByteString || row.isWide
    ? count * (elementCost(row) + contents)
    : blockCost(blockSize(count * elementWidth(row)));
}
