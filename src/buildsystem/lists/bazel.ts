// Lists the sources that Bazel packages name or glob.
import { dirname } from "../../base/paths.js";
import type { BuildFile, BuildFileSpan } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { isSource } from "../file-types.js";
import { absolute, child, resolve } from "../paths.js";
import { ALWAYS, type PresenceCondition } from "../presence-condition.js";
import { listMatches } from "./listings.js";
import { scriptTokens } from "./tokens.js";

export function readBazel(builder: BuildModelBuilder, paths: readonly string[]): void {
  const packages = new Set(paths.filter((path) => !path.endsWith(".bzl")).map(dirname));
  for (const path of paths) {
    const file = builder.open(path);
    if (file) readFile(builder, file, packages);
  }
}

const NOT_COMPILED = /^((textual_)?hdrs|data|cmd|name|tools|template|args)$/;
const COMPILING_RULE = /^cc_(library|binary|test)$/;

interface OpenBracket {
  readonly name: string;
  keyword: string;
  readonly included: { pattern: string; at: BuildFileSpan }[];
  readonly excluded: string[];
}

function readFile(builder: BuildModelBuilder, file: BuildFile, packages: ReadonlySet<string>): void {
  // The macros of a .bzl file run in whichever package loads them, so the folder of their paths is not known.
  const isLibrary = file.path.endsWith(".bzl");
  const folder = isLibrary ? "" : dirname(file.path);
  const tokens = scriptTokens(file).filter(({ text, isString }) => isString || text !== "\n");
  const symbol = (index: number): string => (tokens[index]?.isString === false ? tokens[index].text : "");
  const frames: OpenBracket[] = [];
  const condition = (): PresenceCondition => {
    const isSure =
      !isLibrary &&
      COMPILING_RULE.test(frames[0]?.name ?? "") &&
      !frames.some(({ name }) => name === "select") &&
      !isRestricted;
    return isSure
      ? ALWAYS
      : builder.branches.unknown(frames.some(({ name }) => name === "select") ? "select()" : "its rule");
  };
  const isRestricted = /target_compatible_with|"manual"/.test(file.text);
  const packageOf = (path: string): string => (path === "" || packages.has(path) ? path : packageOf(dirname(path)));

  tokens.forEach(({ text, at, isString }, index) => {
    const call = frames.findLast(({ name }) => name !== "[");
    const attribute = frames[0]?.keyword ?? "";
    if (!isString) {
      if ("([{".includes(text))
        frames.push({ name: text === "(" ? symbol(index - 1) : "[", keyword: "", included: [], excluded: [] });
      else if (call && symbol(index + 1) === "=") call.keyword = text;
      else if (")]}".includes(text)) {
        const { included = [], excluded = [] } = frames.pop() ?? {};
        const left = new Set(excluded.flatMap((pattern) => builder.tree.glob(child(folder, pattern))));
        for (const { pattern, at: span } of included) {
          const found = builder.tree
            .glob(child(folder, pattern))
            .filter((path) => !left.has(path) && packageOf(dirname(path)) === folder);
          listMatches(builder, found, span, condition());
        }
      }
    } else if (/^(local_)?defines$/.test(attribute)) builder.macros.add(text.split("=")[0]!);
    else if (/^outs?$/.test(attribute)) builder.addGenerated(resolve(absolute(folder), text));
    else if (NOT_COMPILED.test(attribute) || frames[0]?.name === "exports_files") return;
    else if (call?.name === "glob" && !isLibrary) {
      if (call.keyword === "exclude") call.excluded.push(text);
      else call.included.push({ pattern: text, at });
    } else if (isSource(text) && !text.startsWith("@")) {
      const path = text.startsWith("//")
        ? text.slice(2).replace(/^:/, "").replace(":", "/")
        : child(folder, text.replace(/^:/, ""));
      const isComputed = /[%{*\s]|^\.\w+$/.test(text) || symbol(index - 1) === "+";
      if (isComputed) builder.markUnread(folder);
      else if (builder.tree.has(path) || (!isLibrary && attribute === "srcs"))
        builder.addListing(path, at, condition());
    }
  });
}
