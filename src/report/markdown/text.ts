// Authors' text as Markdown that stays text: it mentions nobody, links nothing, and opens no tag, fence or cell.
import { inert } from "../words.js";

const ZERO_WIDTH_SPACE = "\u200b";
const MAX_PHRASE_BYTES = 2000;

export function code(text: string): string {
  const content = inert(clip(text, MAX_PHRASE_BYTES));
  const ticks = "`".repeat(longestTicks(content) + 1);
  const padding = /^[` ]|[` ]$|^$/.test(content) ? " " : "";
  return ticks + padding + content + padding + ticks;
}

/** A message in which names stand between backticks. What lies between the names is not trusted either. */
export function prose(message: string): string {
  const parts = clip(message, MAX_PHRASE_BYTES).split(/(?<!`)`([^`]+)`(?!`)/);
  return parts.map((part, i) => (i % 2 === 1 ? code(part) : plain(part))).join("");
}

/** GitHub finds mentions, references, addresses and emoji after it has undone escapes, so those are split apart. */
const plain = (text: string): string =>
  inert(text)
    .replace(/[\\`*_[\]~$#]/g, "\\$&")
    .replace(/[&<>]/g, (sign) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[sign]!)
    .replace(/@|#(?=\d)|GH-(?=\d)|:(?=\/\/|[\w+-]+:)|www(?=\.)/gi, `$&${ZERO_WIDTH_SPACE}`);

export function fenced(language: string, lines: readonly string[]): string {
  const fence = "`".repeat(lines.reduce((longest, line) => Math.max(longest, longestTicks(line)), 2) + 1);
  return [fence + language, ...lines, fence].join("\n");
}

/** A pipe ends a cell even inside code. Parsers disagree about a backslash before its escape, so that is kept apart. */
export const tableRow = (cells: readonly string[]): string =>
  `| ${cells.map((cell) => cell.replaceAll("\\|", `\\${ZERO_WIDTH_SPACE}|`).replaceAll("|", "\\|")).join(" | ")} |`;

/** `summary` is our own text. */
export const folded = (summary: string, body: string): string =>
  `<details>\n<summary>${summary}</summary>\n\n${body}\n\n</details>`;

/** Leaves out the parts that are absent or empty. */
export const blocks = (...parts: readonly (string | false | undefined)[]): string => parts.filter(Boolean).join("\n\n");

/** As many whole lines as fit, and then one that counts the others. */
export function fitLines<T>(
  items: readonly T[],
  maxBytes: number,
  render: (item: T) => string,
  renderRest: (count: number) => string,
): string {
  const lines: string[] = [];
  let room = maxBytes - Buffer.byteLength(renderRest(items.length));
  for (const item of items) {
    const line = render(item);
    room -= Buffer.byteLength(line) + 1;
    if (room < 0) return [...lines, renderRest(items.length - lines.length)].join("\n");
    lines.push(line);
  }
  return lines.join("\n");
}

/** GitHub counts bytes. The cut never falls inside a character. */
export function clip(text: string, maxBytes: number): string {
  if (Buffer.byteLength(text) <= maxBytes) return text;
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(maxBytes - Buffer.byteLength("…")));
  return `${text.slice(0, read)}…`;
}

const longestTicks = (text: string): number =>
  (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
