import { uniqueBy } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { YES } from "../../base/truth.js";
import { type Change, type Project, suspectFilesOf } from "../../delta/index.js";
import {
  type Diagnostic,
  findDuplicateFromHeader,
  type Fix,
  HAZARD,
  isFragment,
  isRequestedByMacro,
} from "../../diagnose/index.js";
import { isSymbol, type LinkSymbol, symbolOf } from "../../link/index.js";
import { chainTo, lineOf } from "../../preprocess/index.js";
import { declarationsIn, type VisibleDeclaration } from "../../sema/index.js";
import { branchesAround, type Declaration } from "../../syntax/index.js";
import { moveVariableFix, setSpecifiers } from "../fixes/declarations.js";
import { defineRule } from "../rule.js";
import { code, onlyWhen } from "../words.js";

const BASE = {
  "area.h": "#pragma once\n\nint unit();\n",
  "area.cpp": '#include "area.h"\n\nint unit() { return 1; }\n',
  "main.cpp": '#include "area.h"\n\nint main() { return unit() - 1; }\n',
};

export const definitionInHeader = defineRule({
  id: "definition-in-header",
  group: "Definitions",
  severity: "error / warning",
  aliases: ["misc-definitions-in-headers"],
  docs: {
    summary: "A header defines a function or variable that has external linkage and is not `inline`.",
    symptom: "ld: multiple definition of `area(int, int)'",
    why: "Every source that includes the header gives the linker its own copy of the symbol, and the linker takes only one. More than three warnings in one header become one finding.",
    fix: "Marks a function `inline` (`static inline` in C). Leaves `extern` for a variable, and moves its definition to the matching source.",
    disableWhen: "Each of your programs is one source.",
    bad: {
      base: BASE,
      change: { "area.h": "#pragma once\n\nint unit();\nint area(int w, int h) { return w * h; }\n" },
    },
    good: {
      base: BASE,
      change: { "area.h": "#pragma once\n\nint unit();\ninline int area(int w, int h) { return w * h; }\n" },
    },
  },
  repeatsInFile: true,
  *check(context) {
    const { project } = context;
    const found: LinkSymbol[] = [];
    for (const { suspect, unit, instance } of suspectFilesOf(context, "edited", "recompiled", "lostNames")) {
      if (isSourceName(instance.path) || unit.enclosingScope(instance).isInsideDeclaration) continue;
      for (const declaration of declarationsIn(unit, instance, { ...suspect, outlineOnly: true })) {
        if (!mayBeStrong(declaration, unit.command.language === "c")) continue;
        const visible = unit.toVisible(instance, declaration);
        if (isSymbol(visible) && symbolOf(visible).isStrong) found.push(symbolOf(visible));
      }
    }
    for (const symbol of uniqueBy(
      found,
      ({ visible }) => `${visible.declaration.at} ${visible.declaration.name} ${visible.instance.path}`,
    )) {
      const diagnostic = diagnosticFor(project, symbol);
      if (diagnostic && !(diagnostic.evidence === HAZARD && isOldAndInactive(context.change, symbol))) yield diagnostic;
    }
  },
});

/** Whether the base had the same definition, and the default build still does not surely compile it. */
function isOldAndInactive(
  change: Change | undefined,
  { visible: { unit, instance, declaration, certainty } }: LinkSymbol,
): boolean {
  const basePath = change?.basePathOf(instance.path);
  if (basePath === undefined || (certainty === YES && unit.command.built === YES) || isSourceName(basePath))
    return false;
  const before = change!.base.units.likeliestFor(basePath);
  const signatureOf = ({
    scope,
    qualifier,
    parameters,
    defines,
    inline,
    static: isStatic,
    extern,
  }: Declaration): string => JSON.stringify([scope, qualifier, parameters?.length, defines, inline, isStatic, extern]);
  return before.unit
    .declaredIn(before.instance, declaration.name)
    .some((old) => signatureOf(old.declaration) === signatureOf(declaration));
}

/** A cheap test that rules out definitions which cannot be strong symbols. In C, an `inline` function can be one. */
const mayBeStrong = (
  { defines, inline, template, member, inUnnamedNamespace, static: isStatic }: Declaration,
  isC: boolean,
): boolean =>
  defines === true && (!inline || isC) && template !== "generic" && !member && !inUnnamedNamespace && !isStatic;

function diagnosticFor(project: Project, symbol: LinkSymbol): Diagnostic | undefined {
  const { visible, name, isFunction } = symbol;
  const { instance, declaration } = visible;
  const duplicate = findDuplicateFromHeader(project, visible);
  const pair = duplicate?.definitions;
  // Without a proven duplicate, skip definitions that may be meant for a single source.
  if (
    !pair &&
    ((declaration.inline && !declaration.extern) ||
      isRequestedByMacro(project, visible, declaration) ||
      isFragment(visible) ||
      declaration.nameFromMacro)
  )
    return undefined;

  const specifiers = isReadByC(project, symbol) ? "static inline" : "inline";
  const fix = isFunction ? inlineFix(project, symbol, specifiers) : moveVariableFix(project, visible);
  const what = `${code(name)} is defined in this header${isFunction ? ` without ${code(specifiers)}` : ""}`;
  const symptom = `"multiple definition of ${code(name)}"`;
  const outcome = pair
    ? `${code(pair[0].unit.command.path)} and ${code(pair[1].unit.command.path)} both include it, so linking fails with ${symptom}.`
    : `Linking fails with ${symptom} once two sources of one program include it.${onlyWhen(visible, declaration.segment)}`;
  const advice = !isFunction
    ? `Declare it ${code("extern")} here and define it in one source.`
    : mayBeInline(symbol)
      ? `Mark it ${code(specifiers)} or move its body into a source.`
      : "Move it into a source.";
  return {
    evidence: duplicate?.evidence ?? HAZARD,
    message: `${what}. ${outcome} ${advice}`,
    path: instance.path,
    line: declaration.line,
    key: `${name}${declaration.specializes ?? ""} ${declaration.parameters?.length ?? ""} ${visible.certainty === YES && !visible.unit.command.assumed ? "" : onlyWhen(visible, declaration.segment)}`,
    names: [declaration.name],
    related: pair
      ?.flatMap((witness) => chainTo(witness.instance).slice(0, 1))
      .map((inclusion) => ({
        path: inclusion.from.path,
        line: lineOf(inclusion),
        message: "This source gets a definition.",
      })),
    seenIn: pair ?? [visible],
    fix,
  };
}

const mayBeInline = ({ name, visible }: LinkSymbol): boolean => name !== "main" && !visible.declaration.kernel;

/** Whether C may read the definition. A member, a template or a function in a namespace is hidden from C. */
const isReadByC = ({ commands }: Project, { visible, owner }: LinkSymbol): boolean =>
  visible.unit.command.language === "c" ||
  (owner === "" &&
    !visible.declaration.template &&
    commands.reaching(visible.instance.path).some(({ language }) => language === "c"));

/** Marks the function `inline`. If C reads the header, marks it and its earlier prototypes `static inline`. */
function inlineFix(project: Project, symbol: LinkSymbol, specifiers: "inline" | "static inline"): Fix | undefined {
  const { visible } = symbol;
  const { span, name } = visible.declaration;
  if (!span || !mayBeInline(symbol)) return undefined;
  const prototypes =
    specifiers === "static inline"
      ? symbol.declarations.filter(
          (other) => other !== visible && !other.declaration.defines && other.offsetInUnit < visible.offsetInUnit,
        )
      : [];
  if (
    prototypes.some(({ instance, declaration }) => instance.path !== visible.instance.path || !declaration.span?.alone)
  )
    return undefined;
  // A source that calls the function without including the header would lose the symbol.
  const includers = project.graph.reaching([visible.instance.path]);
  // If a prototype is compiled where the body is in an inactive branch, no symbol would be left behind it.
  const branchesOf = ({ instance, declaration }: VisibleDeclaration): string =>
    branchesAround(instance.scan, declaration.segment).join();
  const sharesBranches = symbol.declarations.every(
    (each) => each.instance !== visible.instance || branchesOf(each) === branchesOf(visible),
  );
  const isReachedByAll = symbol.isMember || [...project.files.mentioning(name)].every((path) => includers.has(path));
  const edits = [visible, ...prototypes].map((each) => setSpecifiers(each, each.declaration.span!, specifiers));
  return { safe: sharesBranches && isReachedByAll, title: `Mark ${code(symbol.name)} ${code(specifiers)}`, edits };
}
