// Runs on the engines: JSON both ways, reflection and extensions. It reports in ASCII, which every engine prints alike.
import { Context, describeError, HeapAllocator, type MessageClass, statusName, toBytes, unwrap } from "boundbuf";
import { clearExtension, getExtension, hasExtension, setExtension } from "boundbuf/extension";
import { fromJsonString, toJsonString } from "boundbuf/json";
import { reflectEnum, reflectMessage } from "boundbuf/reflect";
import { care, Label_label, note, Parcel, stops, tiltAngle } from "./parcel_bb.js";
import { Known, Mode, Node, Small } from "./sample_bb.js";

const ctx = new Context(new HeapAllocator(1 << 20), { unknownFields: "keep" });
const options = { types: [Node, Parcel], extensions: [tiltAngle, note, care, Label_label, stops] };
const types: Record<string, MessageClass> = { Node, Small, Known, Parcel };

function hexOf(message) {
  const bytes = unwrap(toBytes(message));
  let hex = "";
  for (let i = 0; i < bytes.length; i++) hex += (bytes[i] < 16 ? "0" : "") + bytes[i].toString(16);
  return hex;
}

/** The wire form of a text, then that of the text written from it, then that text if it is short and ASCII; or the refusal. */
export function convert(typeName: string, text: string) {
  const message = types[typeName].create(ctx);
  const status = fromJsonString(message, text, options);
  if (status !== 0) return text.length > 200 ? statusName(status) : describeError(ctx);
  const wire = hexOf(message);
  const written = unwrap(toJsonString(message, options), ctx);
  unwrap(fromJsonString(message, written, options), ctx);
  const report = [wire, hexOf(message), /[^ -~]/.test(written) || written.length > 200 ? "" : written].join(" ");
  message.release();
  return report;
}

export function extend() {
  const parcel = Parcel.create(ctx);
  const statuses = [
    setExtension(parcel, stops, [1, 300]),
    setExtension(parcel, note, "far too long"),
    setExtension(parcel, note, "ok"),
    setExtension(parcel, care, 2),
    clearExtension(parcel, care),
  ];
  const values = [unwrap(getExtension(parcel, tiltAngle)).value, unwrap(getExtension(parcel, stops)).value.at(1)];
  return [statuses.join(), values.join(), hasExtension(parcel, care), hexOf(parcel)].join(" ");
}

export function reflect() {
  const field = unwrap(reflectMessage(Small)).field("labels")!;
  return [field.shape, field.type, field.maxCount, field.key!.maxBytes, unwrap(reflectEnum(Mode)).nameOf(1)].join(" ");
}
