// Adds to a rule's message what only the comparison with the base could show.
import type { RatedDiagnostic } from "../diagnose/index.js";
import { code } from "./words.js";

/** Says why a fault that its rule took for proven is only a warning. Any other diagnostic is returned as it is. */
export function explainDoubt<Rule>(rated: RatedDiagnostic<Rule>): RatedDiagnostic<Rule> {
  const { diagnostic, misreadSource } = rated;
  if (misreadSource === undefined) return rated;
  const doubt = `This is not proven: ${code(misreadSource)} seems to have such a fault before the change too.`;
  return { ...rated, diagnostic: { ...diagnostic, message: `${diagnostic.message} ${doubt}` } };
}
