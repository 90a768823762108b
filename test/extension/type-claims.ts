// Compiled beside the generated code, and never run.
import { type Context, type Utf8, unwrap } from "boundbuf";
import { getExtension, hasExtension, setExtension } from "boundbuf/extension";
import { toJsonString } from "boundbuf/json";
import { type Care, care, Label, Label_label, note, Parcel, serial, stops, tags } from "./parcel_bb.js";

export function claims(ctx: Context): unknown[] {
  const parcel = Parcel.create(ctx);
  const text: Utf8 = unwrap(getExtension(parcel, note)).value;
  const kind: Care = unwrap(getExtension(parcel, care)).value;
  const label: Label | undefined = unwrap(getExtension(parcel, Label_label)).value;
  const numbers: Int32Array = unwrap(getExtension(parcel, stops)).value.view();
  setExtension(parcel, note, text);
  setExtension(parcel, serial, 1n);
  setExtension(parcel, tags, ["a", text]);
  setExtension(parcel, tags, unwrap(getExtension(parcel, tags)).value);
  setExtension(parcel, stops, numbers);
  // @ts-expect-error a string is no list
  setExtension(parcel, tags, "a");
  // @ts-expect-error not a value of the enum
  setExtension(parcel, care, 3);
  // @ts-expect-error not the extension's type
  setExtension(parcel, Label_label, parcel);
  // @ts-expect-error not the extended message
  hasExtension(Label.create(ctx), note);
  // @ts-expect-error the value of another extension
  getExtension(parcel, note, unwrap(getExtension(parcel, serial)));
  return [kind, label, toJsonString(parcel, { extensions: [note, care], types: [Label] })];
}
