// Keeps text that came from a payload from steering the terminal that shows it.

/** The C0 and C1 controls, the marks that change the direction of text, and Unicode's own line breaks. */
const CONTROLS = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

/** Writes each control as `\u001b`, which inside a string of JSON means the same. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** The same for text whose line feeds are its own layout. */
export function escapeControlsInLines(text: string): string {
  return text.replace(CONTROLS, (control) => (control === "\n" ? control : escapeControls(control)));
}
