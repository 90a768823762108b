// `optimize=memory` leaves out each message that has no layout, with all that needs it. Real files mix such messages with
// bounded ones, so that is a warning, unless nothing is left.

import type { DescExtension, DescFile, DescMethod } from "@bufbuild/protobuf";
import { placeOf } from "../schema/source.js";
import { wellKnownFiles } from "../schema/well-known-files.js";
import type { Problems } from "../support/problems.js";
import { childOf, partsOf } from "./fields.js";
import { faultsIn } from "./require-bounds.js";
import type { Draft, FileModel, MessageModel } from "./types.js";

/** Warns of each message that is left out, at the line that would cure it. */
export function warnOfLeftOut(messages: readonly MessageModel[], problems: Problems): void {
  const named = new Set<string>();
  for (const message of messages.filter(({ layout }) => !layout)) {
    const faults = faultsIn([message], true);
    // Each fault is told once, and the first also to any later message that needs it.
    for (const { field, text } of faults.filter((fault, i) => i === 0 || !named.has(fault.text))) {
      named.add(text);
      problems.warn(placeOf(field.desc), `optimize=memory leaves out ${message.desc!.typeName}: ${text}`);
    }
  }
  if (messages.length > 0 && messages.every(({ layout }) => !layout)) {
    const cure = "Add the bounds that the warnings name, or pass default_max_bytes=N,default_max_count=N";
    problems.error(
      placeOf(messages[0]!.desc!),
      `optimize=memory: no message has a layout, so nothing is left. ${cure}`,
    );
  }
}

/** Takes out of a file the extensions and methods that need a message without a layout, and such messages' exports. */
export function leaveOut(file: Draft<FileModel>, problems: Problems | undefined): void {
  const keeps = (desc: DescExtension | DescMethod, needed: readonly (MessageModel | undefined)[]): boolean => {
    const missing = needed.find((message) => message && !message.layout);
    if (!missing) return true;
    const reason = `which needs ${missing.desc!.typeName}: ${faultsIn([missing], true)[0]?.text ?? "that has no layout"}`;
    problems?.warn(placeOf(desc), `optimize=memory leaves out ${desc.name}, ${reason}`);
    return false;
  };
  const before = [...file.extensions, ...file.services];
  file.extensions = file.extensions.filter(({ desc, extendee, holder }) =>
    keeps(desc, [isWellKnown(extendee.file) ? undefined : extendee, childOf(holder.fields[0]!)]),
  );
  file.services = file.services.flatMap((service) => {
    const methods = service.methods.filter(({ desc, input, output }) => keeps(desc, [input, output]));
    return methods.length > 0 || service.methods.length === 0 ? [{ ...service, methods }] : [];
  });
  const gone = new Set(
    [
      ...file.messages.flatMap((message) => (message.layout ? [] : [message, ...message.boundConstants])),
      ...before.filter(({ name }) => ![...file.extensions, ...file.services].some((kept) => kept.name === name)),
    ].map(({ name }) => name),
  );
  file.exports = file.exports.filter(({ name }) => !gone.has(name));
}

/** The well-known files whose messages these files hold or send, and that they do not include themselves. */
export function wellKnownFilesOf(files: readonly FileModel[], fileOf: (desc: DescFile) => FileModel): DescFile[] {
  const all = new Set(files);
  for (const { messages, extensions, services } of all) {
    const needed = [
      ...messages.flatMap((message) => (message.layout ? message.fields : [])),
      ...extensions.flatMap(({ holder }) => holder.fields),
    ].flatMap((field) => childOf(field.shape === "map" ? partsOf(field)[1] : field) ?? []);
    needed.push(...services.flatMap(({ methods }) => methods.flatMap(({ input, output }) => [input, output])));
    for (const { file } of needed) if (isWellKnown(file)) all.add(fileOf(file));
  }
  return [...all].slice(files.length).map(({ desc }) => desc);
}

function isWellKnown(file: DescFile): boolean {
  return wellKnownFiles.includes(file.proto.name);
}
