// compile_commands.json and compile_flags.txt, which say how sources are compiled and nothing about linking.
import { dirname } from "../base/paths.js";
import { type Truth, YES } from "../base/truth.js";
import { fromMsvcOption, splitPathOption } from "../toolchain/compiler-options.js";
import { MSVC_PLATFORM } from "../toolchain/platform-detection.js";
import { isMsvcDriver } from "../toolchain/tool-names.js";
import { GaveUp } from "./budget.js";
import type { Draft } from "./draft.js";
import { isCppSource, isCSource } from "./file-types.js";
import { attachValues, languageFor } from "./flags.js";
import { ALWAYS } from "./guard.js";
import type { CompileFlags, TargetSource } from "./model.js";
import { type BuildFile, mentionOf } from "./origin.js";
import { absolute, inRepository, isAbsolute, resolve, ROOT } from "./paths.js";
import { shellWords } from "./shell.js";
import { literal, type Word } from "./value.js";

interface Entry {
  /** Both are as on the machine that wrote the file. */
  readonly folder: string;
  readonly source: string;
  readonly args: readonly string[];
}

export function readCompileCommands(draft: Draft): void {
  const file = draft.open(draft.entry);
  if (!file) return;
  const entries = parseEntries(file);
  const root = rootOf(draft, entries);
  const rooted = (text: string): string => `${text}/`.replace(`${root}/`, `${ROOT}/`).slice(0, -1);
  const sources = entries.flatMap(({ folder, source, args: [compiler = "", ...args] }): TargetSource[] => {
    const path = inRepository(rooted(source));
    if (path === undefined || !draft.tree.has(path)) return [];
    draft.budget.spend(args.length);
    const words = attachValues(args.flatMap((arg) => literal(arg))).map((word) => {
      const parts = splitPathOption(word.text);
      return parts ? { ...word, text: parts.option + rooted(resolve(folder, slashed(parts.path))) } : word;
    });
    return [{ path, active: YES, flags: flagsOf(draft, words, rooted(folder), languageFor(compiler, path)) }];
  });
  if (entries.length > 0 && entries.every(({ args }) => isMsvcDriver(args[0] ?? "")))
    draft.detectedPlatform = MSVC_PLATFORM;
  addTarget(draft, file, sources);
}

/** `truthOf` says how surely a source is built, which the file itself does not. */
export function readCompileFlags(draft: Draft, truthOf: (source: string) => Truth): void {
  const file = draft.open(draft.entry);
  if (!file) return;
  const folder = dirname(file.path);
  const words = attachValues(file.text.split("\n").flatMap((line) => literal(line.trim())));
  const flags = flagsOf(draft, words, absolute(folder));
  const nearest = (inner: string): string =>
    inner === folder || draft.tree.has(`${inner}/compile_flags.txt`) ? inner : nearest(dirname(inner));
  const paths = draft.tree
    .filesUnder(folder)
    .filter((path) => (isCSource(path) || isCppSource(path)) && nearest(dirname(path)) === folder);
  addTarget(
    draft,
    file,
    paths.map((path) => ({ path, active: truthOf(path), flags })),
  );
}

const slashed = (path: string): string => path.replaceAll("\\", "/");
const flagsOf = (
  draft: Draft,
  words: readonly Word[],
  folder: string,
  language?: CompileFlags["language"],
): CompileFlags => draft.flags.flagsOf({ words, folder, context: ALWAYS, language });

function addTarget(draft: Draft, file: BuildFile, sources: readonly TargetSource[]): void {
  draft.targets.push({
    name: file.path,
    kind: "objects",
    at: mentionOf(file.span(0, 0)),
    active: YES,
    sources,
    sourcesComplete: false,
    links: [],
    linksComplete: false,
    forgives: { duplicates: false, undefined: false, unusedCode: false },
  });
}

function parseEntries(file: BuildFile): Entry[] {
  let parsed: unknown;
  try {
    parsed = JSON.parse(file.text);
  } catch {
    throw new GaveUp("it is not valid JSON");
  }
  if (!Array.isArray(parsed)) throw new GaveUp("it is not a list of commands");
  return parsed.flatMap((item: Record<string, unknown> | null) => {
    const { directory, file: source, command, arguments: list } = item ?? {};
    if (typeof source !== "string") return [];
    const written = slashed(typeof directory === "string" ? directory : ".");
    const folder = isAbsolute(written) ? resolve("", written) : resolve(absolute(dirname(file.path)), written);
    const line = typeof command === "string" ? command.replace(/\\(?=\w)/g, "/") : "";
    const args = Array.isArray(list)
      ? list.filter((arg) => typeof arg === "string")
      : shellWords(literal(line)).map(({ text }) => text);
    const dashed = isMsvcDriver(args[0] ?? "") ? args.map(fromMsvcOption) : args;
    return {
      folder,
      source: resolve(folder, slashed(source)),
      args: /ccache$/.test(dashed[0] ?? "") ? dashed.slice(1) : dashed,
    };
  });
}

/** Where the repository lay on that machine: the prefix that turns the most sources into files of the tree. */
function rootOf({ tree }: Draft, entries: readonly Entry[]): string {
  const votes = new Map<string, number>();
  for (const { source } of entries) {
    for (const { index } of source.matchAll(/\//g)) {
      const prefix = source.slice(0, index);
      if (prefix !== "" && tree.has(source.slice(index + 1))) votes.set(prefix, (votes.get(prefix) ?? 0) + 1);
    }
  }
  return [...votes].sort(([a, first], [b, second]) => second - first || a.length - b.length)[0]?.[0] ?? ROOT;
}
