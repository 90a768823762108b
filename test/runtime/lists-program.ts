// Runs on Node or Hermes, and prints what each kind of list allocates for numbers that an engine might box.

import { printAllocations } from "./allocations.js";

export function run({ Lists }, { lists, tries }) {
  for (const { name, values } of lists) {
    const mutable = `mutable${name}`;
    const fill = (message) => message[mutable]().assign(values);
    const read = (message) => (message[mutable]().length === values.length ? 0 : -1);
    printAllocations(Lists, name, fill, read, tries);
  }
}
