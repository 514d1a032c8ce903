// `headerbot check`.
import { decode } from "../base/encoding.js";
import type { ReadText, ReportContext } from "../report/context.js";
import type { Review, Side } from "../review/result.js";
import { review } from "../review/review.js";
import type { Selection, Sides } from "../sources/git/sides.js";
import { exitCodeOf } from "./exit.js";
import { wantsColour, withProgress } from "./terminal.js";
import { inWorkspace } from "./workspace.js";

type Reporter = (review: Review, context: ReportContext) => Promise<string>;

const REPORTERS = {
  text: async (...input) => (await import("../report/text.js")).textReport(...input),
  json: async (review) => (await import("../report/json.js")).jsonText(review),
  sarif: async (...input) => (await import("../report/sarif.js")).sarifReport(...input),
  github: async ({ findings }, { readText }) =>
    (await import("../report/workflow-commands.js")).workflowCommands(findings, readText),
  rdjson: async (...input) => (await import("../report/rdjson.js")).rdjsonReport(...input),
  gcc: async (...input) => (await import("../report/gcc.js")).gccReport(...input),
} satisfies Record<string, Reporter>;

export interface CheckOptions extends Selection {
  readonly format: keyof typeof REPORTERS;
}

export function check(options: CheckOptions, version: string): Promise<void> {
  return inWorkspace(options, async (workspace) => {
    const { base, head, blobs, cache, settings, showPath, flags } = workspace;
    const result = await withProgress(process.stderr, (onProgress) =>
      review({ base, head, blobs, cache, settings, onProgress }),
    );
    const colour = wantsColour(process.stdout, process.env);
    const context = { readText: textReader(workspace, result), showPath, colour, flags, version };
    process.exitCode = exitCodeOf(result.findings, settings);
    process.stdout.write(await REPORTERS[options.format](result, context));
  });
}

/** Reads every file that the findings name at once, when the first is asked for. */
function textReader(sides: Sides, { findings }: Review): ReadText {
  const idOf = (side: Side, path: string): string | undefined => {
    const entry = sides[side]?.get(path);
    return entry?.kind === "submodule" ? undefined : entry?.id;
  };
  const readAll = (): Map<string | undefined, string | undefined> => {
    const places = findings.flatMap((finding) => [finding, ...finding.related, ...(finding.fix?.edits ?? [])]);
    const named = places.flatMap((place) => [
      idOf("head", place.path),
      "side" in place ? idOf(place.side, place.path) : undefined,
    ]);
    const ids = [...new Set(named)].filter((id) => id !== undefined);
    return new Map(sides.blobs.read(ids).map((bytes, i) => [ids[i], bytes ? decode(bytes).text : undefined]));
  };
  let texts: ReturnType<typeof readAll> | undefined;
  return (side, path) => (texts ??= readAll()).get(idOf(side, path));
}
