// Compares the declarations at namespace scope and in classes with Clang's.
import { groupBy, remember } from "../../src/base/collections.js";
import { ownerOf, type TranslationUnit, type VisibleDeclaration } from "../../src/sema/index.js";
import { joinScope, segmentAt, UNNAMED } from "../../src/syntax/index.js";
import type { AstDeclaration } from "./ast-dump.js";
import { isConfiguredTemplate } from "./compare-includes.js";
import { doubtAboutDeclaration, doubtAboutMissing, UNKNOWN_SCOPE } from "./doubts.js";
import { AGREES, disagrees, type Fact, leftOut, missed, type Outcome, uncertain } from "./fact.js";
import { plainName } from "./names.js";
import type { Answers } from "./real-tools.js";

interface ModelDeclaration extends AstDeclaration {
  readonly visible: VisibleDeclaration;
}

export function compareDeclarations(unit: TranslationUnit, answers: Answers): Fact[] {
  const isC = unit.command.language === "c";
  const real = groupBy(
    answers.clang.declarations
      .filter(({ isLocal }) => !isLocal)
      // In C, a struct is a scope only for its fields.
      .map((each) => (isC && each.kind !== "field" ? { ...each, scope: "" } : each)),
    keyOf,
  );
  const declarations = modelDeclarations(unit).filter(
    ({ kind, name }) => kind !== "namespace" || !answers.clang.inlineNamespaces.includes(name),
  );
  const modelled = groupBy(declarations, keyOf);
  // The model records a class wherever `struct a` is mentioned, and Clang only where that declares it.
  const isAsserted = ({ visible }: ModelDeclaration): boolean => !visible.declaration.implicit;
  const unmatched = groupBy(
    declarations.filter((each) => isAsserted(each) && !real.has(keyOf(each))),
    placeOf,
  );
  const dependsOnCompiler = compilerDependence(unit, answers);
  const facts: Fact[] = [];

  const outcomeOf = (declaration: AstDeclaration): Outcome => {
    if (dependsOnCompiler(declaration)) return leftOut("only Clang compiles it");
    const doubts = modelled.get(keyOf(declaration))?.map(({ visible }) => doubtAboutDeclaration(visible));
    if (doubts) return doubts.includes(undefined) ? AGREES : uncertain(doubts[0]!);
    const misread = unmatched.get(placeOf(declaration))?.shift();
    if (!misread) return missed(doubtAboutMissing(unit, declaration));
    const differences = (["kind", "scope", "defines", "parameterCount"] as const).filter(
      (field) => misread[field] !== declaration[field],
    );
    return missed(doubtAboutMisread(misread), `the model differs in ${differences.join(", ")}`);
  };
  for (const [first] of real.values()) facts.push(toFact(first!, true, outcomeOf(first!)));
  for (const each of [...unmatched.values()].flat()) {
    if (!dependsOnCompiler(each) && !doubtAboutMisread(each))
      facts.push(toFact(each, false, disagrees("Clang lacks it")));
  }
  return facts;
}

/** The line is no part of the key, because the tools disagree on it within a macro's arguments. */
const keyOf = (each: AstDeclaration): string => `${each.path} ${describe(each)}`;
const placeOf = ({ path, line, name }: AstDeclaration): string => `${path} ${line} ${name}`;

const describe = ({ kind, scope, name, parameterCount, defines }: AstDeclaration): string =>
  `${kind} ${joinScope(scope, name)}${parameterCount === undefined ? "" : `/${parameterCount}`}${defines ? " (definition)" : ""}`;

function toFact(declaration: AstDeclaration, isReal: boolean, outcome: Outcome): Fact {
  const { path, line } = declaration;
  return { subject: "declaration", name: describe(declaration), path, line, isReal, ...outcome };
}

const doubtAboutMisread = ({ visible }: ModelDeclaration): string | undefined =>
  doubtAboutDeclaration(visible) ??
  (visible.unit.outline(visible.instance).mayHaveUnknownScope ? UNKNOWN_SCOPE : undefined);

function modelDeclarations(unit: TranslationUnit): ModelDeclaration[] {
  return unit.trace.instances
    .filter((instance) => !isConfiguredTemplate(instance) && !unit.enclosingScope(instance).isInsideDeclaration)
    .flatMap((instance) => unit.outline(instance).declarations.map((each) => unit.toVisible(instance, each)))
    .filter(
      ({ declaration: { name, local, friend, kind } }) =>
        !name.includes(UNNAMED) && !local && !(friend && kind === "class"),
    )
    .map((visible) => {
      const { kind, name, line, defines = false, parameters } = visible.declaration;
      return {
        visible,
        path: visible.instance.path,
        line,
        kind,
        name: plainName(name),
        scope: withoutUnnamed(ownerOf(visible)),
        defines: defines && /^(function|variable|class|enum)$/.test(kind),
        parameterCount: kind === "function" ? (parameters?.length ?? 0) : undefined,
      };
    });
}

export const withoutUnnamed = (scope: string): string =>
  joinScope(...scope.split("::").filter((each) => !each.includes(UNNAMED)));

/** Returns a test for whether only one of Clang and the project's compiler compiles a line, as under `#ifdef __clang__`. */
function compilerDependence(unit: TranslationUnit, { object, clang }: Answers): (at: AstDeclaration) => boolean {
  const segmentsByPath = new Map<string, Set<number>[]>();
  return ({ path, line }) => {
    if (!unit.files.isIndexed(path)) return false;
    const scan = unit.files.scan(path);
    const [own, ofClang] = remember(segmentsByPath, path, () =>
      [object, clang].map(({ lines }) => new Set(lines[path]?.map((each) => segmentAt(scan, each)))),
    );
    return own!.has(segmentAt(scan, line)) !== ofClang!.has(segmentAt(scan, line));
  };
}
