import type { Message } from "./message.js";

/** The properties that hold the cases of a message's oneofs. No field reads as a JavaScript string. */
type CaseName<M> = { [K in keyof M]-?: NonNullable<M[K]> extends string ? K : never }[keyof M];

/** One arm for each case of the oneof `K`. In a member's arm, that member is there. */
type Arms<M, K extends keyof M, Case = M[K]> = Case extends keyof M
  ? { readonly [P in K]: Case } & { readonly [P in Case]: NonNullable<M[Case]> }
  : { readonly [P in K]: undefined };

/** The intersection of each oneof's arms, which TypeScript infers for a parameter that has to suit them all. */
type AllArms<M, K extends keyof M> = (K extends unknown ? (arms: Arms<M, K>) => void : never) extends (
  arms: infer All,
) => void
  ? All
  : never;

/** A message under a type that a test of a oneof's case narrows. */
export type Narrowed<M, K extends CaseName<M> = CaseName<M>> = M & AllArms<M, K>;

/**
 * Gives the message itself, under a type in which a `switch` on a oneof's case shows that the member is there. The type
 * grows with the product of the oneofs' sizes, so for a message with many of them, name the one that is wanted.
 */
export function narrowed<M extends Message, K extends CaseName<M> = CaseName<M>>(message: M, oneof?: K): Narrowed<M, K>;
export function narrowed(message: Message): Message {
  return message;
}
