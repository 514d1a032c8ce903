// Unified patches that `git apply` takes.
import { structuredPatch, type StructuredPatchHunk } from "diff";
import { type Edit, editText } from "../base/edits.js";

const CONTEXT_LINES = 3;

/** For showing. `text` is the file as `decode` gives it, and the edits are all to that file. */
export const patchOfEdits = (path: string, text: string, edits: readonly Edit[]): string =>
  patchOfText(path, text, editText(text, edits));

/** Byte for byte, so that it applies to a file in any encoding. */
export function patchOfBytes(path: string, before: Uint8Array, after: Uint8Array): Buffer {
  const asText = (bytes: Uint8Array): string => Buffer.from(bytes).toString("latin1");
  return Buffer.from(patchOfText(path, asText(before), asText(after)), "latin1");
}

/** Empty when the two are the same. */
export function patchOfText(path: string, before: string, after: string, context = CONTEXT_LINES): string {
  const { hunks } = structuredPatch(path, path, before, after, undefined, undefined, { context });
  if (hunks.length === 0) return "";
  const [from, to] = [quotePath(`a/${path}`), quotePath(`b/${path}`)];
  // A tab tells `patch` where a name with a space ends.
  const end = path.includes(" ") ? "\t" : "";
  return [`diff --git ${from} ${to}`, `--- ${from}${end}`, `+++ ${to}${end}`, ...hunks.flatMap(hunkLines), ""].join(
    "\n",
  );
}

function hunkLines({ oldStart, oldLines, newStart, newLines, lines }: StructuredPatchHunk): string[] {
  // An empty range is named by the line above it.
  const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
  return [`@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@`, ...lines];
}

/** As git writes a name, in ASCII alone. */
function quotePath(path: string): string {
  const bytes = Buffer.from(path).toString("latin1");
  const escaped = bytes.replace(/[^ -~]|["\\]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`);
  return escaped === path ? path : `"${escaped}"`;
}
