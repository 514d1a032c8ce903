// The phrases that messages share.
import type { Reading } from "./rule.js";
import { conditionOf } from "../sema/inactive-branches.js";

const MAX_NAME = 160;
const MAX_LISTED = 3;

/** An author's name or path, as a message holds it. */
export function code(text: string): string {
  const plain = text.replace(/`/g, "'").replace(/\p{Cc}+/gu, " ");
  return `\`${plain.length > MAX_NAME ? `${plain.slice(0, MAX_NAME)}…` : plain}\``;
}

/** "`a`, `b` and `c`", or "`a`, `b`, `c` and 4 more". */
export function list(names: Iterable<string>): string {
  const all = [...new Set(names)];
  const shown = all.slice(0, MAX_LISTED).map(code);
  const last = all.length > MAX_LISTED ? `${all.length - MAX_LISTED} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(", ")} and ${last}` : (last ?? "");
}

/** A sentence that names the condition under which a fault shows, or nothing for the default build. */
export function onlyWhen({ translation, visit }: Reading, segment: number): string {
  const condition = conditionOf(translation, visit, segment);
  return condition ? ` This shows only under ${code(condition)}.` : "";
}
