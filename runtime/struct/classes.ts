import { USED_ACCESSORS } from "../host/program.js";
import { addAccessors } from "./accessors.js";
import type { Features } from "./features.js";
import { ENCODED_SIZE, type Layout, SIZE } from "./layout.js";
import { type StructClass, StructMessage } from "./message.js";
import { Shape } from "./shape.js";

/** Each layout that has a class, followed by that class. It is replaced, never changed, since XS may have frozen it. */
let classes: readonly (Layout | StructClass)[] = [];

/** The one class of a layout. A type that a program does not name gets its class only when one of its messages is read. */
export function classFor(layout: Layout, features: Features): StructClass {
  const index = classes.indexOf(layout);
  if (index >= 0) return classes[index + 1] as StructClass;
  // This shape is not kept, since a class may be made at load, and what exists then may be frozen.
  const shape = new Shape(layout, features);
  class Struct extends StructMessage {}
  const type = Struct as typeof Struct & { -readonly [K in keyof StructClass]: StructClass[K] };
  type.MAX_ENCODED_SIZE = shape.$rows[ENCODED_SIZE]!;
  type.MAX_FOOTPRINT = shape.$rows[SIZE]! * 8;
  type.$table = {
    id: shape.$extras.$id,
    reflection: shape.$extras.$notes,
    $twin: shape.$extras.$twin,
    $layout: layout,
    $features: features,
  };
  if (USED_ACCESSORS !== "") addAccessors(Struct.prototype, shape);
  classes = classes.concat([layout, type]);
  return type;
}
