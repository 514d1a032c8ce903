// Fixes as a patch in a fence.
import type { Edit } from "../../base/edits.js";
import { decode } from "../../base/encoding.js";
import { patchOfEdits } from "../patch.js";
import { inert } from "../words.js";
import type { Links } from "./links.js";
import { fenced } from "./text.js";

/** `undefined` when it does not fit or a file is missing, because a part of a patch would be taken for the whole. */
export function renderPatch(
  edits: readonly Edit[],
  files: ReadonlyMap<string, Uint8Array>,
  maxBytes: number,
): string | undefined {
  let patch = "";
  for (const path of new Set(edits.map((edit) => edit.path))) {
    const bytes = files.get(path);
    if (!bytes || patch.length > maxBytes) return undefined;
    patch += patchOfEdits(
      path,
      decode(bytes).text,
      edits.filter((edit) => edit.path === path),
    );
  }
  const block = fenced("diff", patch.split(/\r?\n/).slice(0, -1).map(inert));
  return patch !== "" && Buffer.byteLength(block) <= maxBytes ? block : undefined;
}

/** It names the merge base by its hash, since a branch's name is the author's text. */
export const fixCommand = ({ base }: Links, isSafe = true): string =>
  `headerbot fix --base ${base.slice(0, 12)}${isSafe ? "" : " --unsafe"}`;
