// The hidden first line of what we post, by which a later run knows what has been said. Only the first line counts, so
// an author's text further down cannot pass for one. docs/pull-requests.md gives the format.

export interface ReviewMarker {
  readonly head: string;
  readonly baseKey: string;
  /** Short fingerprints of the findings that got a comment, and of those that the body only lists or counts. */
  readonly commented: readonly string[];
  readonly mentioned: readonly string[];
}

const SHORT_PRINT_LENGTH = 12;
/** They take 26,000 of a body's 65,536 bytes. A finding past them counts as new on the next push. */
const MAX_PRINTS = 2000;

export const shortPrint = (fingerprint: string): string => fingerprint.slice(0, SHORT_PRINT_LENGTH);

export const findingMarker = (fingerprint: string): string => `<!-- headerbot:finding:v1 ${fingerprint} -->`;

export const parseFindingMarker = (body: string): string | undefined =>
  /^<!-- headerbot:finding:v1 ([0-9a-f]+) -->/.exec(body)?.[1];

export function reviewMarker({ head, baseKey, commented, mentioned }: ReviewMarker): string {
  const first = commented.slice(0, MAX_PRINTS);
  const second = mentioned.slice(0, MAX_PRINTS - first.length);
  return `<!-- headerbot:review:v1 head=${head} base=${baseKey} commented=${first.join()} mentioned=${second.join()} -->`;
}

export function parseReviewMarker(body: string): ReviewMarker | undefined {
  const match = /^<!-- headerbot:review:v1 head=(\w+) base=(\w*) commented=([\w,]*) mentioned=([\w,]*) -->/.exec(body);
  if (!match) return undefined;
  const printsOf = (list = ""): string[] => list.split(",").filter(Boolean);
  return { head: match[1]!, baseKey: match[2]!, commented: printsOf(match[3]), mentioned: printsOf(match[4]) };
}
