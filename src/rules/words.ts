// The phrases that several rules' messages share.
import { compileWitness, type Evidence, isProven, type NameFault, type Witness } from "../diagnose/index.js";
import type { FileInUnit } from "../sema/index.js";

const MAX_NAME = 160;
const MAX_LISTED = 3;

/** Sets a name or path from the reviewed code in backticks, without control characters and cut to a maximum length. */
export function code(text: string): string {
  const plain = text.replace(/`/g, "'").replace(/\p{Cc}+/gu, " ");
  return `\`${plain.length > MAX_NAME ? `${plain.slice(0, MAX_NAME)}…` : plain}\``;
}

/** Joins names as "`a`, `b` and `c`", or as "`a`, `b`, `c` and 4 more". */
export function list(names: Iterable<string>): string {
  const all = [...new Set(names)];
  const shown = all.slice(0, MAX_LISTED).map(code);
  const last = all.length > MAX_LISTED ? `${all.length - MAX_LISTED} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(", ")} and ${last}` : (last ?? "");
}

export const failsOrMayFail = (evidence: Evidence): string => (isProven(evidence) ? "fails" : "may fail");

/** A sentence that names the condition under which a witness runs. It is empty if the default build runs it. */
export const onlyUnder = ({ condition }: Witness): string =>
  condition ? ` This shows only under ${code(condition)}.` : "";

/** Like `onlyUnder`, for the compilation of one segment of a file. */
export const onlyWhen = (file: FileInUnit, segment: number): string => onlyUnder(compileWitness(file, segment));

/** The error message that the compiler prints for this fault. */
export function symptomOf({ requirement, site }: NameFault): string {
  const name = `\`${requirement.name}\``;
  if (requirement.kind === "completeType") return `invalid use of incomplete type ${name}`;
  if (requirement.kind === "member") return `has no member named \`${site.use.name}\``;
  if (site.unit.command.language === "c++")
    return `${name} ${site.use.role === "type" ? "does not name a type" : "was not declared in this scope"}`;
  return site.use.role === "call"
    ? `implicit declaration of function ${name}`
    : site.use.role === "type"
      ? `unknown type name ${name}`
      : `${name} undeclared`;
}
