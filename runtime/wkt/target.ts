// The helpers know a well-known type by its name, since `optimize=memory` generates classes of its own for them.

import { failWith } from "../memory/error.js";
import { classOf, isMessage, typeNameOf } from "../message/message.js";
import { type Failure, INVALID_ARGUMENT, isFailure } from "../status.js";

/** `name` is without the package. */
export function isWellKnown(value: unknown, name: string): boolean {
  return isMessage(value) && typeNameOf(classOf(value)) === `google.protobuf.${name}`;
}

/** Refuses what was given in place of such a message. The status of an `ensure` that failed is passed on. */
export function refuseTarget(value: unknown, name: string): Failure {
  if (isFailure(value)) return value;
  return isMessage(value)
    ? failWith(value.$ctx, INVALID_ARGUMENT, `expected a google.protobuf.${name}`)
    : INVALID_ARGUMENT;
}
