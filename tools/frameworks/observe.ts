// What each file of one version declares itself.
import { remember } from "../../src/base/collections.js";
import type { NameKind } from "../../src/toolchain/name-table.js";
import { standardName } from "../../src/toolchain/standard-library.js";
import { type Declaration, readNamespaceScope, type UsingDirective } from "../standard-library/declarations.js";
import { type IncludeGraph, readIncludeGraph } from "./include-graph.js";
import { readMembers } from "./members.js";
import type { Package, Version } from "./packages.js";

export interface ObservedVersion extends Pick<IncludeGraph, "includes" | "external"> {
  readonly version: Version;
  readonly names: ReadonlyMap<string, ObservedName>;
  /** Empty unless the package lists its members. */
  readonly members: ReadonlySet<string>;
}

export interface ObservedName {
  readonly kind: NameKind;
  readonly defining: readonly string[];
  readonly forwardDeclaring: readonly string[];
}

type FileDeclaration = Pick<Declaration, "kind" | "isSpecialization"> & { readonly file: string };
type Declarations = Map<string, FileDeclaration[]>;

export const KINDS_BY_RANK: readonly NameKind[] = ["namespace", "type", "function", "variable", "macro"];

export function observe(text: string, version: Version, framework: Package): ObservedVersion {
  const { includes, external, macros, fileAt } = readIncludeGraph(text, version, framework);
  const { declarations, usingDirectives } = readNamespaceScope(text, version.language);

  const byName: Declarations = new Map();
  for (const { name, kind, offset, isSpecialization } of declarations) {
    const file = fileAt(offset);
    if (file) remember(byName, name.replace("struct ", ""), () => []).push({ kind, isSpecialization, file });
  }
  for (const directive of usingDirectives) if (fileAt(directive.offset)) addNominatedNames(byName, directive);
  for (const [name, files] of macros) {
    for (const file of files) remember(byName, name, () => []).push({ kind: "macro", file });
  }

  // A using-declaration takes the kind of what it names, which is taken to be whatever has the same last part.
  const kindsByIdentifier = new Map<string, NameKind | undefined>();
  for (const [name, all] of byName) {
    const kind = kindOf(all);
    if (kind !== "namespace" && !kindsByIdentifier.get(identifierOf(name)))
      kindsByIdentifier.set(identifierOf(name), kind);
  }

  const names = new Map<string, ObservedName>();
  for (const [name, all] of byName) {
    // A framework only specializes and forward-declares the standard library's names.
    if (/^(?:std|__gnu_cxx)(?:::|$)/.test(name)) continue;
    const identifier = identifierOf(name);
    const kind = kindOf(all) ?? kindsByIdentifier.get(identifier) ?? standardName(`std::${identifier}`, "c++")?.kind;
    names.set(name, { kind: kind ?? "function", ...filesOf(all) });
  }
  const isOwn = (offset: number): boolean => fileAt(offset)?.startsWith("/") === false;
  const members = framework.members ? readMembers(text, isOwn, (name) => names.has(name)) : new Set<string>();
  return { version, includes, external, names, members };
}

export const identifierOf = (name: string): string => name.replace(/.*::/, "");

const kindOf = (all: readonly FileDeclaration[]): NameKind | undefined =>
  KINDS_BY_RANK.find((ranked) => all.some(({ kind }) => (kind === "mention" ? "type" : kind) === ranked));

function filesOf(all: readonly FileDeclaration[]): Omit<ObservedName, "kind"> {
  const definitions = all.filter(({ kind }) => kind !== "mention");
  const primary = definitions.filter(({ isSpecialization }) => !isSpecialization);
  // Specializations stand for a template that has no definition of its own, such as `function<R(Args...)>`.
  const defining = new Set((primary.length > 0 ? primary : definitions).map(({ file }) => file));
  const others = all.filter(({ file, isSpecialization }) => !isSpecialization && !defining.has(file));
  return { defining: [...defining], forwardDeclaring: [...new Set(others.map(({ file }) => file))] };
}

/** After `namespace a { using namespace b; }`, each name of `b` is also one of `a`. */
function addNominatedNames(byName: Declarations, { prefix, nominated }: UsingDirective): void {
  let scope = nominated.startsWith("::") ? "" : prefix;
  while (scope && !byName.has(scope + nominated)) scope = scope.replace(/\w+::$/, "");
  const source = `${scope}${nominated.replace(/^::/, "")}::`;
  for (const [name, all] of [...byName].filter(([candidate]) => candidate.startsWith(source))) {
    remember(byName, prefix + name.slice(source.length), () => []).push(...all);
  }
}
