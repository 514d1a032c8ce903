// A fix as a suggestion block, where one click on that block is the whole fix and changes no other byte.
import type { Fix, Place } from "../../review/result.js";
import { editText } from "../../base/edits.js";
import { decode, splitLines } from "../../base/encoding.js";
import type { Anchor, PullDiff } from "./anchor.js";

export interface Suggestion {
  readonly anchor: Anchor;
  /** They replace all the anchored lines. */
  readonly lines: readonly string[];
}

const MAX_SUGGESTION_LINES = 200;
const MAX_SUGGESTION_BYTES = 20_000;

/** The anchor holds `place` and every line that the fix changes, and no more. */
export function findSuggestion(fix: Fix, place: Place, bytes: Uint8Array, diff: PullDiff): Suggestion | undefined {
  if (place.side !== "head" || fix.edits.some(({ path }) => path !== place.path)) return undefined;
  const { text, encoding, bom } = decode(bytes);
  if (encoding.startsWith("utf16")) return undefined;
  const [before, after] = [splitLines(text), splitLines(editText(text, fix.edits))];

  // Lines that stay, from the top and from the bottom. Neither count passes the finding's own line.
  let top = 0;
  while (top < place.line - 1 && before[top] === after[top]) top++;
  let bottom = 0;
  const mostAtBottom = Math.min(before.length - place.line, after.length - top);
  while (bottom < mostAtBottom && before.at(-1 - bottom) === after.at(-1 - bottom)) bottom++;

  const [first, last] = [top + 1, before.length - bottom];
  const anchor = diff.anchorOver(place.path, first, last);
  const lines = after.slice(top, after.length - bottom);
  const content = [...before.slice(top, last), ...lines].join("\n");
  if (!anchor || last - first >= MAX_SUGGESTION_LINES || Buffer.byteLength(content) > MAX_SUGGESTION_BYTES) {
    return undefined;
  }
  // A comment is UTF-8 with no stray control character, and a block of one empty line reads as an empty block.
  const isUnspellable = /(?![\t\n])\p{Cc}/u.test(content) || (encoding === "latin1" && /\P{ASCII}/u.test(content));
  const isAmbiguous = lines.length === 1 && lines[0] === "";
  return isUnspellable || isAmbiguous || (bom && first === 1) ? undefined : { anchor, lines };
}
