// Reads compile_commands.json and compile_flags.txt. They say how sources are compiled, and nothing about linking.
import { dirname } from "../base/paths.js";
import { type Truth, YES } from "../base/truth.js";
import {
  fromMsvcOption,
  isCompilerLauncher,
  isMsvcDriver,
  MSVC_PLATFORM,
  splitPathOption,
} from "../toolchain/index.js";
import { UnreadableBuildError } from "./budget.js";
import { type BuildFile, mentionOf } from "./build-file.js";
import type { BuildModelBuilder } from "./build-model-builder.js";
import { literal, type Word } from "./conditional-text.js";
import { isCppSource, isCSource } from "./file-types.js";
import { attachValues, languageFor } from "./flags.js";
import type { CompileFlags, TargetSource } from "./model.js";
import { absolute, inRepository, isAbsolute, resolve, ROOT } from "./paths.js";
import { ALWAYS } from "./presence-condition.js";
import { shellWords } from "./shell.js";

export function readCompileCommands(builder: BuildModelBuilder): void {
  const file = builder.open(builder.entry);
  if (!file) return;
  const entries = parseEntries(file);
  const root = rootOf(builder, entries);
  const rooted = (text: string): string => `${text}/`.replace(`${root}/`, `${ROOT}/`).slice(0, -1);
  const sources = entries.flatMap(({ folder, source, args: [compiler = "", ...args] }): TargetSource[] => {
    const path = inRepository(rooted(source));
    if (path === undefined || !builder.tree.has(path)) return [];
    builder.budget.spend(args.length);
    const words = attachValues(args.flatMap((arg) => literal(arg))).map((word) => {
      const parts = splitPathOption(word.text);
      return parts ? { ...word, text: parts.option + rooted(resolve(folder, withForwardSlashes(parts.path))) } : word;
    });
    return [{ path, active: YES, flags: flagsOf(builder, words, rooted(folder), languageFor(compiler, path)) }];
  });
  if (entries.length > 0 && entries.every(({ args }) => isMsvcDriver(args[0] ?? "")))
    builder.detectedPlatform = MSVC_PLATFORM;
  addTarget(builder, file, sources);
}

/** Reads compile_flags.txt. The file does not say which sources are built, so `truthOf` has to. */
export function readCompileFlags(builder: BuildModelBuilder, truthOf: (source: string) => Truth): void {
  const file = builder.open(builder.entry);
  if (!file) return;
  const folder = dirname(file.path);
  const words = attachValues(file.text.split("\n").flatMap((line) => literal(line.trim())));
  const flags = flagsOf(builder, words, absolute(folder));
  const nearest = (inner: string): string =>
    inner === folder || builder.tree.has(`${inner}/compile_flags.txt`) ? inner : nearest(dirname(inner));
  const paths = builder.tree
    .filesUnder(folder)
    .filter((path) => (isCSource(path) || isCppSource(path)) && nearest(dirname(path)) === folder);
  addTarget(
    builder,
    file,
    paths.map((path) => ({ path, active: truthOf(path), flags })),
  );
}

interface DatabaseEntry {
  /** `folder` and `source` are paths on the machine that wrote the file. */
  readonly folder: string;
  readonly source: string;
  readonly args: readonly string[];
}

const withForwardSlashes = (path: string): string => path.replaceAll("\\", "/");
const flagsOf = (
  builder: BuildModelBuilder,
  words: readonly Word[],
  folder: string,
  language?: CompileFlags["language"],
): CompileFlags => builder.flags.flagsOf({ words, folder, context: ALWAYS, language });

function addTarget(builder: BuildModelBuilder, file: BuildFile, sources: readonly TargetSource[]): void {
  builder.targets.push({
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

function parseEntries(file: BuildFile): DatabaseEntry[] {
  let parsed: unknown;
  try {
    parsed = JSON.parse(file.text);
  } catch {
    throw new UnreadableBuildError("it is not valid JSON");
  }
  if (!Array.isArray(parsed)) throw new UnreadableBuildError("it is not a list of commands");
  return parsed.flatMap((item: Record<string, unknown> | null) => {
    const { directory, file: source, command, arguments: list } = item ?? {};
    if (typeof source !== "string") return [];
    const written = withForwardSlashes(typeof directory === "string" ? directory : ".");
    const folder = isAbsolute(written) ? resolve("", written) : resolve(absolute(dirname(file.path)), written);
    const line = typeof command === "string" ? command.replace(/\\(?=\w)/g, "/") : "";
    const args = Array.isArray(list)
      ? list.filter((arg) => typeof arg === "string")
      : shellWords(literal(line)).map(({ text }) => text);
    const start = args.findIndex((arg) => !isCompilerLauncher(arg));
    const call = args.slice(Math.max(start, 0));
    return {
      folder,
      source: resolve(folder, withForwardSlashes(source)),
      args: isMsvcDriver(call[0] ?? "") ? call.map(fromMsvcOption) : call,
    };
  });
}

/**
 * The repository's path on the machine that wrote the database: the prefix whose removal turns the most sources into
 * files of the tree.
 */
function rootOf({ tree }: BuildModelBuilder, entries: readonly DatabaseEntry[]): string {
  const votes = new Map<string, number>();
  for (const { source } of entries) {
    for (const { index } of source.matchAll(/\//g)) {
      const prefix = source.slice(0, index);
      if (prefix !== "" && tree.has(source.slice(index + 1))) votes.set(prefix, (votes.get(prefix) ?? 0) + 1);
    }
  }
  return [...votes].sort(([a, first], [b, second]) => second - first || a.length - b.length)[0]?.[0] ?? ROOT;
}
