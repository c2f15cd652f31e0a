/**
 * A spreadsheet runs a field that begins with `=`, `+`, `-` or `@`, unless an apostrophe stands before it. Text that
 * looks as if it had been given that apostrophe always gets another, so a reader can take one off without knowing
 * whether the guard was on.
 */
const formula = /^'*(?:[\t\r]|\s*[=+\-@])/;

export function guardFormula(text: string, guarded: boolean): string {
  return (guarded || text.startsWith("'")) && formula.test(text) ? `'${text}` : text;
}

export function unguardFormula(field: string): string {
  return field.startsWith("'") && formula.test(field) ? field.slice(1) : field;
}
