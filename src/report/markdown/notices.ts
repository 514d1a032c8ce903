// What a check run shows when it has no verdict to show.
import { grouped } from "../../base/numbers.js";
import type { Output } from "./summary.js";
import { blocks, code } from "./text.js";

const FIX_FAILURE = "**The fixes were not committed:**";

export const SUPERSEDED: Output = {
  title: "Superseded",
  summary: "The pull request changed or was closed before this commit was reviewed.",
};

export const renderProgress = (stage: string, done: number, total: number): Output => ({
  title: `${stage}: ${grouped(done)} of ${grouped(total)} files`,
  summary: "The first review of a repository reads all its sources. Later ones read what has changed.",
});

export const renderFailure = (why: string): Output => ({
  title: "The review could not finish",
  summary: blocks(
    `**The review could not finish:** ${code(why)}`,
    "This says nothing about the change itself. Choose **Re-run** to try again.",
  ),
});

/** Replaces an earlier such line. A summary leaves room for it. */
export function withFixFailure({ title, summary }: Output, why: string): Output {
  const rest = summary.startsWith(FIX_FAILURE) ? summary.replace(/^.*\n*/, "") : summary;
  return { title, summary: blocks(`${FIX_FAILURE} ${code(why.replace(/\s+/g, " ").slice(0, 300))}`, rest) };
}
