// The text above a review's comments. It also holds what could not be a comment.
import type { Finding } from "../../review/result.js";
import { counted, grouped } from "../../base/numbers.js";
import { type Links, placeLink } from "./links.js";
import { reviewMarker, shortPrint } from "./marker.js";
import { blocks, fitLines } from "./text.js";
import { headline, tally } from "./wording.js";

export interface ReviewContent {
  readonly inline: readonly Finding[];
  /** With no place inside the diff. */
  readonly outside: readonly Finding[];
  /** Past `max_comments`. */
  readonly overflow: readonly Finding[];
  readonly baseKey: string;
  readonly links: Links;
  readonly checkUrl?: string;
}

const MAX_LIST_BYTES = 15_000;

export function renderReviewBody({ inline, outside, overflow, baseKey, links, checkUrl }: ReviewContent): string {
  const printsOf = (findings: readonly Finding[]): string[] =>
    findings.map(({ fingerprint }) => shortPrint(fingerprint));
  const mentioned = [...outside, ...overflow];
  const list = (findings: readonly Finding[]): string =>
    fitLines(
      findings,
      MAX_LIST_BYTES,
      (finding) => `- ${placeLink(finding, links)}: ${headline(finding)}`,
      (count) => `- and ${grouped(count)} more`,
    );
  const leftOut = `${counted(overflow.length, "more finding")} ${overflow.length === 1 ? "is" : "are"} past \`max_comments\``;
  return blocks(
    reviewMarker({ head: links.head, baseKey, commented: printsOf(inline), mentioned: printsOf(mentioned) }),
    `headerbot found ${tally([...inline, ...mentioned], "new")} in ${links.head.slice(0, 7)}.`,
    outside.length > 0 && blocks("GitHub shows no line for a comment on these:", list(outside)),
    overflow.length > 0 &&
      (checkUrl ? `${leftOut}, and in the [check run](${checkUrl}).` : blocks(`${leftOut}:`, list(overflow))),
  );
}
