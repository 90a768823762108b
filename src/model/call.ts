import type * as words from "../../runtime/codegenv1/index.js";
import type { EnumModel, MessageModel } from "./types.js";

/** A call of a function of `boundbuf/codegenv1`, which is called a word here. It is printed, or made at run time. */
export interface Call {
  readonly word: keyof typeof words;
  readonly args: readonly Argument[];
}

export type Argument =
  Call | { readonly type: MessageModel | EnumModel } | readonly Argument[] | number | boolean | string | undefined;

export function call(word: string, ...args: Argument[]): Call {
  while (args.length > 0 && args.at(-1) === undefined) args.pop();
  return { word: `$${word}` as Call["word"], args };
}
