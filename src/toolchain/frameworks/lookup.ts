// What the headers of Qt, GLib, GTK, Boost, GoogleTest and Catch2 declare, directly and through the headers that they
// include. `npm run generate:frameworks` writes the tables. Names are at namespace scope or are macros, and are spelt
// like `QString`, `Qt::AlignLeft` or `struct _GList`. We seldom know which version of a framework is installed, so each
// answer covers all the versions that have the header.
import qtHeaders from "../generated/qt-headers.json" with { type: "json" };
import { memoize, remember } from "../../base/collections.js";
import { CONVENTIONS, type Framework, FRAMEWORKS } from "./conventions.js";
import { tableOf } from "./loader.js";
import { type FrameworkEntry, type HeaderVersion, Provided } from "./table.js";
import type { NameKind } from "../name-table.js";
import { isStandardHeader } from "../standard-library.js";

/** There is one object for each header, so it can be compared by identity. */
export interface FrameworkHeader {
  readonly framework: Framework;
  /** As the table spells it: `QString` for `QtCore/QString`. */
  readonly name: string;
}

/**
 * What including a header gives of a name:
 * - `defines`: every version gives it, and a class is complete.
 * - `declares`: every version gives a forward declaration of the class, and no more.
 * - `sometimes`: it depends on the version or on the build's options, or the table leaves such names out.
 * - `never`: no version in the table gives it. The standard library's names are not counted.
 */
export type FrameworkSupply = "defines" | "declares" | "sometimes" | "never";

export interface FrameworkName {
  readonly framework: Framework;
  readonly kind: NameKind;
  /** The public header to include for the name, as it is written in an `#include`. */
  readonly header: string;
}

const knownHeaders = new Map<string, FrameworkHeader>();

/** The header that an include names, or undefined if no table covers it. The first of a framework loads its table. */
export function frameworkHeader(includeName: string): FrameworkHeader | undefined {
  // `queue.h` and `quickjs.h` are spelt like Qt's headers, and must not load its table.
  if (/^q[^/]*$/.test(includeName) && !qtHeaders.includes(` ${includeName} `)) return undefined;
  for (const framework of FRAMEWORKS) {
    const name = CONVENTIONS[framework].headers.exec(includeName)?.[1];
    if (name === undefined || tableOf(framework).indexOf(name) === undefined) continue;
    return remember(knownHeaders, `${framework} ${name}`, () => ({ framework, name }));
  }
  return undefined;
}

const knownSupplies = memoize<FrameworkHeader, Map<string, FrameworkSupply>>(() => new Map());
const MAX_REMEMBERED_NAMES = 2000;

export function frameworkSupply(header: FrameworkHeader, name: string): FrameworkSupply {
  const known = knownSupplies(header);
  if (known.size > MAX_REMEMBERED_NAMES) known.clear();
  return remember(known, name, () => supplyOf(header, name));
}

function supplyOf(header: FrameworkHeader, name: string): FrameworkSupply {
  const bare = withoutTag(name);
  const [first, ...others] = providedByVersion(header, bare);
  if (others.some((other) => other !== first)) return "sometimes";
  if (first === Provided.Definition) return "defines";
  if (first === Provided.ForwardDeclaration) return "declares";
  return mayBeUnlisted(header, bare) ? "sometimes" : "never";
}

/**
 * Looks up a public name in the frameworks of these headers, and in those that they are built on. The headers need not
 * provide the name. They also choose the version: `TEST_CASE` is in another header in Catch2 3 than in Catch2 2.
 */
export function frameworkName(name: string, among: Iterable<FrameworkHeader>): FrameworkName | undefined {
  const headers = [...among].flatMap(withOtherFrameworks);
  for (const framework of new Set(headers.map((header) => header.framework))) {
    const table = tableOf(framework);
    const entry = table.find(withoutTag(name));
    const suggested = possibleVersions(framework, headers)
      .map((version) => entry?.versions[version]?.suggested)
      .findLast((file) => file !== undefined);
    if (!entry || suggested === undefined) continue;
    const folder = framework === "Catch2" ? "catch2/" : "";
    return { framework, kind: entry.kind, header: folder + table.data.headers[suggested]! };
  }
  return undefined;
}

/**
 * The public names that a file loses, in at least one version, if it stops including `header` and still includes
 * `kept`. A class that becomes incomplete counts as lost. `frameworkSupply` says how certain each loss is.
 */
export function frameworkNamesLost(header: FrameworkHeader, kept: Iterable<FrameworkHeader>): string[] {
  const before = withOtherFrameworks(header);
  const after = [...kept].flatMap(withOtherFrameworks);
  const lost = [...new Set(before.map(({ framework }) => framework))].flatMap((framework) => {
    const comparisons = possibleVersions(framework, [...before, ...after]).map((version) => ({
      version,
      had: inVersion(before, framework, version),
      has: inVersion(after, framework, version),
    }));
    return tableOf(framework).namesWhere((entry) =>
      comparisons.some(
        ({ version, had, has }) =>
          entry.versions[version]?.suggested !== undefined && mostProvided(had, entry) > mostProvided(has, entry),
      ),
    );
  });
  return [...new Set(lost)];
}

/** The standard and POSIX headers that the framework's own files include behind this header, in any version. */
export const standardHeadersBehind = memoize((header: FrameworkHeader): readonly string[] => {
  const external = withOtherFrameworks(header)
    .flatMap(versionsOf)
    .flatMap((version) => version.external);
  return [...new Set(external)].filter((name) => isStandardHeader(name, "c++")).sort();
});

/**
 * Whether the name follows the conventions of the header's framework, or of a library that the header includes. A newer
 * version, or one for another platform, may declare such a name although the table lacks it.
 */
export function looksLikeFrameworkName(header: FrameworkHeader, name: string): boolean {
  const bare = withoutTag(name);
  return (
    withOtherFrameworks(header).some(({ framework }) => CONVENTIONS[framework].names.test(bare)) ||
    mayBeUnlisted(header, bare)
  );
}

/**
 * Whether a class of the framework may have a member with this identifier, so that an unqualified name in a derived
 * class may mean it. Always true of a framework whose table does not list members.
 */
export const mayBeFrameworkMember = (framework: Framework, name: string): boolean =>
  tableOf(framework).mayBeMember(name);

/** The tables list a class under its bare name. */
const withoutTag = (name: string): string => name.replace(/^(?:struct|class|union|enum) /, "");

const versionsOf = ({ framework, name }: FrameworkHeader): readonly HeaderVersion[] =>
  tableOf(framework).versionsOf(name);

/** The headers of other frameworks that one version includes, as GTK includes GLib's. */
const otherFrameworksOf = memoize((version: HeaderVersion): readonly FrameworkHeader[] =>
  version.external.flatMap((name) => frameworkHeader(name) ?? []),
);

const withOtherFrameworks = memoize((header: FrameworkHeader): readonly FrameworkHeader[] => [
  ...new Set([header, ...versionsOf(header).flatMap(otherFrameworksOf)]),
]);

function providedByVersion(header: FrameworkHeader, name: string): number[] {
  const entry = tableOf(header.framework).find(name);
  return versionsOf(header).flatMap((version) => {
    const own = version.provides(entry);
    const others = otherFrameworksOf(version).map((other) => providedByVersion(other, name));
    // The worst and the best case, over the versions of the other frameworks.
    return [Math.min, Math.max].map((pick) => Math.max(own, ...others.map((provided) => pick(...provided))));
  });
}

function mayBeUnlisted(header: FrameworkHeader, name: string): boolean {
  return CONVENTIONS[header.framework].unlisted.some(({ names, through }) => {
    if (!names.test(name)) return false;
    const file = tableOf(header.framework).indexOf(through ?? header.name) ?? -1;
    return versionsOf(header).some((version) => version.includes(file));
  });
}

/** The versions that have all of the framework's headers among these. If none does, `#if` chooses, and any may be. */
function possibleVersions(framework: Framework, headers: readonly FrameworkHeader[]): number[] {
  const own = headers.filter((header) => header.framework === framework);
  const all = tableOf(framework).data.versions.map((_, version) => version);
  const common = all.filter((version) => inVersion(own, framework, version).length === own.length);
  return common.length > 0 ? common : all;
}

const inVersion = (headers: readonly FrameworkHeader[], framework: Framework, version: number): HeaderVersion[] =>
  headers
    .filter((header) => header.framework === framework)
    .flatMap(versionsOf)
    .filter((candidate) => candidate.version === version);

const mostProvided = (headers: readonly HeaderVersion[], entry: FrameworkEntry): number =>
  headers.reduce<number>((most, header) => Math.max(most, header.provides(entry)), Provided.Nothing);
