// Tells apart the objects that programs hand in. The tests go by tag, so an object of another realm passes them too.

/** Whether a value is a built-in object of this kind. "Object" takes in the instances of a program's own classes. */
export function isBuiltIn(value: unknown, kind: "Object" | "Date" | "Map"): boolean {
  return Object.prototype.toString.call(value) === `[object ${kind}]`;
}
