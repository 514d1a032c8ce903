// One finding as an inline comment.
import type { Finding, Fix, Place } from "../../review/result.js";
import { RULES } from "../../rules/all-rules.js";
import { counted } from "../../base/numbers.js";
import { type Anchor, findAnchor, type PullDiff } from "./anchor.js";
import { fixCommand, renderPatch } from "./fix-patch.js";
import { type Links, placeLink } from "./links.js";
import { findingMarker } from "./marker.js";
import { findSuggestion } from "./suggestion.js";
import { blocks, code, fenced, fitLines, folded, prose } from "./text.js";
import { headline } from "./wording.js";

export interface InlineComment {
  readonly anchor: Anchor;
  readonly body: string;
}

/** With a message and a suggestion, these stay under a comment's 65,536. */
const MAX_PLACES_BYTES = 6000;
const MAX_PATCH_BYTES = 20_000;
const MAX_UNFOLDED_PATCH_LINES = 20;

/** The finding has a place inside `diff`. `files` holds the head's files that its fix edits. */
export function renderComment(
  finding: Finding,
  diff: PullDiff,
  files: ReadonlyMap<string, Uint8Array>,
  links: Links,
): InlineComment {
  const { fix } = finding;
  const { place, anchor } = findAnchor(finding, diff)!;
  const bytes = files.get(place.path);
  const suggestion = fix && bytes && findSuggestion(fix, place, bytes, diff);
  const body = blocks(
    findingMarker(finding.fingerprint),
    headline(finding),
    renderPlaces(finding, place, links),
    fix && `**Fix${fix.safe ? "" : ", to be checked before you apply it"}:** ${prose(fix.title)}`,
    fix && (suggestion ? fenced("suggestion", suggestion.lines) : renderFixPatch(fix, files, links)),
    renderHelp(finding),
  );
  return { anchor: suggestion?.anchor ?? anchor, body };
}

function renderPlaces(finding: Finding, anchored: Place, links: Links): string {
  const places =
    anchored === finding ? finding.related : [{ ...finding, message: "reported here" }, ...finding.related];
  return fitLines(
    places,
    MAX_PLACES_BYTES,
    (place) => `- ${placeLink(place, links)}: ${prose(place.message)}`,
    (count) => `- and ${counted(count, "more place")}`,
  );
}

function renderFixPatch(fix: Fix, files: ReadonlyMap<string, Uint8Array>, links: Links): string {
  const patch = renderPatch(fix.edits, files, MAX_PATCH_BYTES);
  const paths = counted(new Set(fix.edits.map(({ path }) => path)).size, "file");
  const command = `${code(fixCommand(links, fix.safe))} applies it`;
  if (!patch) return `${command} to ${paths}.`;
  const isLong = patch.split("\n").length > MAX_UNFOLDED_PATCH_LINES;
  return blocks(isLong ? folded(`Patch for ${paths}`, patch) : patch, `${command}.`);
}

function renderHelp({ rule, side }: Finding): string {
  const docs = RULES.find(({ id }) => id === rule)?.docs;
  const inCode =
    side === "head"
      ? `write ${code(`// headerbot-ignore ${rule}`)} on the line or above it`
      : `write ${code(`// headerbot-ignore-file ${rule}`)} in the file`;
  return folded(
    "Why this matters, and how to silence it",
    blocks(
      docs?.why,
      `To silence it here, ${inCode}. For the whole repository, set ${code(`${rule}: off`)} under \`rules\` in ` +
        `\`.headerbot.yml\`. ${code(`headerbot explain ${rule}`)} has examples.`,
    ),
  );
}
