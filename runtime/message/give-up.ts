/** Leaves a shortcut for the plain code. Its entry point catches this, along with whatever a program's getter throws. */
export function giveUp(): never {
  throw undefined;
}
