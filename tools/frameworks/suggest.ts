// Chooses the public header that a user should include for a name.
import { basename } from "node:path";
import { append, remember } from "../../src/base/collections.js";
import { identifierOf, type ObservedName, type ObservedVersion } from "./observe.js";
import type { Package } from "./packages.js";

/** Reserved identifiers and include guards. `_` and `_1` are public. */
const INTERNAL_NAME = /(?:^|::)_[_A-Za-z]|^(?!GDK_KEY_)[A-Z\d_]+_(?:H|HPP|INCLUDED)_*$/;

type Suggest = (name: string, version: ObservedVersion) => string | undefined;

export function suggester(versions: readonly ObservedVersion[], headers: string[], framework: Package): Suggest {
  const candidates = headers.filter((header) => framework.suggestedHeaders?.test(header) ?? true);
  const preferred = framework.preferredHeaders ?? [];
  const reach = new Map(versions.map((version) => [version, reachOf(version, candidates)]));
  const providers = (name: string, version: ObservedVersion): Set<string> =>
    new Set(ownFilesOf(version.names.get(name)).flatMap((file) => reach.get(version)!.reachedBy.get(file) ?? []));
  const stems = new Map<string, string>();
  const stemOf = (file: string): string =>
    remember(stems, file, () => basename(file).replace(/\..*/, "").toLowerCase());

  return (name, version) => {
    const observed = version.names.get(name);
    if (!observed || INTERNAL_NAME.test(name) || framework.internalNames?.test(name)) return undefined;
    // A class that nothing defines is private, and the names of system headers are not the framework's.
    // Of several files, the first has the usual overloads.
    const files = observed.defining.filter((file) => !file.startsWith("/"));
    const firstFile = files.find((file) => !file.includes("fwd")) ?? files[0];
    if (firstFile === undefined) return undefined;

    const byVersion = versions.map((other) => providers(name, other));
    const identifier = identifierOf(name).toLowerCase();
    const [, library = ""] = name.split("::");
    const { sizes } = reach.get(version)!;
    /** The lowest wins, and an earlier number counts before a later one. */
    const rankOf = (header: string): number[] => {
      // `<QOverload>` is newer than `qOverload`, so it would not do for every version that has the name.
      const isNamesake = stemOf(header) === identifier && byVersion.every((all) => all.size === 0 || all.has(header));
      const isOwnFile = stemOf(firstFile) === stemOf(header);
      return [
        Number(!isNamesake),
        Number(header.includes("fwd")),
        byVersion.filter((others) => !others.has(header)).length,
        Number(!isOwnFile),
        preferred.includes(header) ? preferred.indexOf(header) : preferred.length,
        Number(!header.includes(`/${library}`)),
        // `boost/optional.hpp` goes before `boost/optional/optional.hpp`.
        isNamesake || isOwnFile ? header.split("/").length : 0,
        sizes.get(header)!,
      ];
    };
    const ranked = [...byVersion[versions.indexOf(version)]!].map((header) => ({ header, rank: rankOf(header) }));
    return ranked.sort((a, b) => a.rank.map((value, at) => value - b.rank[at]!).find(Boolean) ?? 0)[0]?.header;
  };
}

const ownFilesOf = (name: ObservedName | undefined): readonly string[] => name?.defining ?? [];

/** For each file, the headers that include it, directly or not. For each header, how many files it includes. */
function reachOf(
  { includes }: ObservedVersion,
  headers: readonly string[],
): { reachedBy: Map<string, string[]>; sizes: Map<string, number> } {
  const reachedBy = new Map<string, string[]>();
  const sizes = new Map<string, number>();
  for (const header of headers.filter((candidate) => includes.has(candidate))) {
    const reached = new Set([header]);
    for (const file of reached) {
      append(reachedBy, file, header);
      for (const included of includes.get(file) ?? []) reached.add(included);
    }
    sizes.set(header, reached.size);
  }
  return { reachedBy, sizes };
}
