// Turns what was observed of a framework's versions into its table.
import { CONVENTIONS, type Framework } from "../../src/toolchain/frameworks/conventions.js";
import {
  encodeEntry,
  encodeIncludes,
  encodeName,
  type FrameworkTableData,
} from "../../src/toolchain/frameworks/table.js";
import { KINDS_BY_RANK, type ObservedVersion } from "./observe.js";
import type { Package } from "./packages.js";
import { suggester } from "./suggest.js";

const NAMES_PER_LINE = 24;

const sortedSet = (items: readonly string[]): string[] => [...new Set(items)].sort();

export function pack(id: Framework, framework: Package, versions: readonly ObservedVersion[]): FrameworkTableData {
  const files = sortedSet(versions.flatMap(({ includes }) => [...includes.keys()]));
  const listed = new Set(versions.flatMap(({ version }) => version.includes));
  const headers = files.filter(
    (file) => !file.startsWith("/") && (framework.publicHeaders?.test(file) ?? listed.has(file)),
  );
  const external = sortedSet(versions.flatMap((version) => [...version.external]));
  const numbered = [...new Set([...headers, ...external, ...files])];
  const numbers = new Map(numbered.map((file, index) => [file, index]));
  const numbersOf = (some: Iterable<string> = []): number[] =>
    [...some].flatMap((file) => numbers.get(file) ?? []).sort((a, b) => a - b);

  const suggest = suggester(versions, headers, framework);
  const entryOf = (name: string): string =>
    encodeEntry({
      kind: KINDS_BY_RANK.find((kind) => versions.some(({ names }) => names.get(name)?.kind === kind))!,
      versions: versions.map((version) => ({
        suggested: numbers.get(suggest(name, version) ?? ""),
        defining: numbersOf(version.names.get(name)?.defining),
        forwardDeclaring: numbersOf(version.names.get(name)?.forwardDeclaring),
      })),
    });
  const encoded = sortedSet(versions.flatMap(({ names }) => [...names.keys()]))
    .filter((name) => !CONVENTIONS[id].unlisted.some(({ names }) => names.test(name)))
    .map((name) => [name, entryOf(name)] as const);
  const entries = sortedSet(encoded.map(([, entry]) => entry));
  const indexes = new Map(entries.map((entry, index) => [entry, index]));
  const pairs = encoded.map(([name, entry]) => encodeName(name, indexes.get(entry)!)).sort();
  // `QMetaType::QString` is an enumerator, but nobody derives from `QMetaType`, and `QString` means the class.
  const isOwnType = (name: string): boolean =>
    CONVENTIONS[id].names.test(name) && versions.some(({ names }) => names.get(name)?.kind === "type");
  const declared = versions.flatMap((version) => [...version.members]).filter((name) => !isOwnType(name));
  const members = framework.members && sortedSet([...framework.members.fromMacros, ...declared]);

  return {
    headers,
    external,
    versions: versions.map(({ version, includes, external: used }) => ({
      name: version.name,
      includes: encodeIncludes(
        numbered.map((file) => (includes.has(file) || used.has(file) ? numbersOf(includes.get(file)) : undefined)),
      ),
    })),
    entries,
    names: inLines(pairs, ""),
    members: members && inLines(members, " "),
  };
}

function inLines(items: readonly string[], separator: string): string[] {
  const lines = [];
  for (let at = 0; at < items.length; at += NAMES_PER_LINE)
    lines.push(items.slice(at, at + NAMES_PER_LINE).join(separator));
  return lines;
}
