import { ASSIGNS_CHILDREN, ASSIGNS_LISTS, ASSIGNS_MAPS, ASSIGNS_STORED, ASSIGNS_VALUES } from "../host/program.js";
import { isContainer, type RefuseStep, type Step, UNKNOWN_FIELDS } from "../message/step.js";
import { INVALID_ARGUMENT, OK, OUT_OF_MEMORY, type Status } from "../status.js";
import { storeValue } from "./access.js";
import { occupy, scratchOffset } from "./block.js";
import { memoryOf } from "./handle.js";
import { IS_CHILD, KEY_ROW, KIND, SIZE, VALUE_ROW } from "./layout.js";
import type { StructField, StructMessage } from "./message.js";
import { childShape, type Shape } from "./shape.js";
import { storeNumber } from "./values.js";
import { claim, copyWords, unmarkAll, valueAt } from "./words.js";

/** Where the fields of a step's message go. A list or a map has that of the message that holds it. */
interface Place {
  readonly $shape: Shape;
  readonly $at: number;
}

/** Builds the steps in the scratch room, and replaces the message with them only if all are good. */
export function writeStructSteps(message: StructMessage, steps: readonly Step[], refuse: RefuseStep): Status {
  const { $ctx: ctx, $shape: shape } = message;
  const at = occupy(message);
  if (at === INVALID_ARGUMENT) return at;
  if (at < 0) return steps.length > 0 ? refuse(ctx, steps[0]!, OUT_OF_MEMORY) : OK;
  const memory = memoryOf(message);
  const top: Place = { $shape: shape, $at: at + scratchOffset(message) };
  unmarkAll(memory.$words, shape, top.$at);
  for (let i = 0; i < steps.length; i++) {
    const step = steps[i]!;
    const isInside = (ASSIGNS_CHILDREN || ASSIGNS_LISTS) && step.$parent!.$parent;
    const status = writeStep(message, step, isInside ? (step.$parent!.$target as Place) : top);
    if (status !== OK) return refuse(ctx, step, status);
  }
  copyWords(memory, at, memory, top.$at, shape.$rows[SIZE]!);
  return OK;
}

/** The counts have been checked, so `claim` cannot fail. */
function writeStep(message: StructMessage, step: Step, place: Place): Status {
  if (ASSIGNS_STORED && step.$index === UNKNOWN_FIELDS) return INVALID_ARGUMENT;
  const ctx = message.$ctx;
  const memory = memoryOf(message);
  const { $value: value } = step;
  let { $shape: shape, $at: at } = place;
  let row = (step.$field as StructField).$row;
  if (ASSIGNS_LISTS && isContainer(step)) {
    step.$target = place;
    const numbers = typeof value === "number" ? [] : (value as unknown[]);
    for (let i = 0; i < numbers.length; i++)
      storeNumber(message, shape, row, claim(ctx, memory.$words, shape, at, row), numbers[i]);
    return OK;
  }
  if (ASSIGNS_MAPS && step.$field.isMap) {
    const entry = childShape(shape, row);
    const codec = entry.$features.$entries!;
    const entryAt = claim(ctx, memory.$words, shape, at, row);
    codec.$fillEntry(ctx, memory.$words, entry, entryAt);
    const status = storeValue(message, entry, KEY_ROW, valueAt(entry, entryAt, KEY_ROW, 0), step.$key);
    if (status !== OK) return status;
    codec.$indexLast(ctx, memory, shape, at, row);
    shape = entry;
    at = entryAt;
    row = VALUE_ROW;
  }
  const to = claim(ctx, memory.$words, shape, at, row);
  if (!ASSIGNS_VALUES) return storeNumber(message, shape, row, to, value);
  if (!(shape.$rows[row + KIND]! & IS_CHILD)) return storeValue(message, shape, row, to, value);
  step.$target = { $shape: childShape(shape, row), $at: to };
  return OK;
}
