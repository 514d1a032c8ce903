import { uniqueBy } from "../../base/collections.js";
import { basename } from "../../base/paths.js";
import { NO, YES } from "../../base/truth.js";
import { type Change, type Project, suspectFilesOf } from "../../delta/index.js";
import { type Diagnostic, HAZARD } from "../../diagnose/index.js";
import type { Program } from "../../link/index.js";
import { findDeclared, usesIn } from "../../sema/index.js";
import { lex } from "../../syntax/index.js";
import { isMathsBuiltin, isMathsFunction, linksWithoutMaths, toolchainOf } from "../../toolchain/index.js";
import { defineRule, type RuleContext } from "../rule.js";
import { code } from "../words.js";

const makefile = (libraries: string): string => `ramp: main.o\n\t$(CC) -o $@ main.o${libraries}\n`;
const BASE = { Makefile: makefile(""), "main.c": "int main(int count, char **words) { return count > 9; }\n" };
const MAIN = { "main.c": "#include <math.h>\n\nint main(int count, char **words) { return sqrt(count) > 3; }\n" };

export const missingLibrary = defineRule({
  id: "missing-library",
  group: "Linking",
  severity: "warning",
  docs: {
    summary: "A link line lacks the maths library, or names a static library before the objects that need it.",
    symptom: "ld: undefined reference to `sqrt'",
    why: "With glibc, a C program has to ask for the maths library. The linker reads its line once, from left to right, so a static library gives only what is already missing when it is reached.",
    fix: "Edits the link line.",
    disableWhen: "Your C library has the maths functions built in.",
    bad: { base: BASE, change: MAIN },
    good: { base: BASE, change: { ...MAIN, Makefile: makefile(" -lm") } },
  },
  *check(context) {
    yield* uniqueBy(mathsCalls(context), ({ key }) => key);
    if (context.change?.buildMayDiffer) yield* earlyLibraries(context.change);
  },
});

/** Reports edited C code that calls a maths function, in a program that does not link the maths library. */
function* mathsCalls(context: RuleContext): Generator<Diagnostic> {
  const { project, change } = context;
  for (const { suspect, unit, instance } of suspectFilesOf(context, "edited")) {
    const { command, trace } = unit;
    if (
      command.language !== "c" ||
      !toolchainOf(command.platform).hasSeparateMathsLibrary ||
      !command.target ||
      !["math.h", "tgmath.h", "complex.h"].some((header) => trace.macros.standardHeaders.has(header))
    )
      continue;
    const programs = (): Program[] => project.programs.containing(command.path).filter(lacksMaths);
    const site = usesIn(unit, instance, suspect).find(
      (each) =>
        each.use.role === "call" &&
        !each.use.unevaluated &&
        isMathsFunction(each.use.name) &&
        !isMathsBuiltin(each.use.name) &&
        instance.compiled[each.use.segment] === YES &&
        findDeclared(each.use, each).certainty === NO &&
        programs().length > 0 &&
        !isOwnFunction(project, each.use.name),
    );
    for (const program of site ? programs() : []) {
      // If the program called a maths function in the base, it must get the library in some way that we cannot see.
      if (change && callsMaths(change.base, [...program.members.keys()]) && !change.buildMayDiffer) continue;
      const { system, target } = program;
      const edits = project.builds.editor.addLibrary(system!, target!, "m");
      yield {
        evidence: HAZARD,
        message: `${code(site!.use.name)} is in the maths library, and ${code(program.name)} does not link that, so it fails with "undefined reference to ${code(site!.use.name)}". Add ${code(system!.kind === "cmake" ? "m" : "-lm")} to its link line.`,
        path: instance.path,
        line: site!.use.line,
        key: program.name,
        related: [{ path: target!.at.path, line: target!.at.line, message: "The program is linked here." }],
        fix: edits && { safe: true, title: "Link the maths library", edits },
      };
    }
  }
}

function isOwnFunction({ files, units }: Project, name: string): boolean {
  return [...files.mentioning(name)].some((path) => {
    if (!files.mayDeclare(path, name)) return false;
    const { unit, instance } = units.likeliestFor(path);
    return unit
      .declaredIn(instance, name)
      .some(({ declaration }) => declaration.kind === "function" && declaration.defines);
  });
}

/** Whether the executable surely links without the maths library. The C++ driver adds that library by itself. */
const lacksMaths = ({ target, members }: Program): boolean =>
  target?.kind === "executable" &&
  target.linksComplete &&
  target.links.every(({ kind, name }) => kind === "target" || linksWithoutMaths(name)) &&
  [...members.values()].every(({ command }) => command.language === "c");

function callsMaths({ files }: Project, sources: readonly string[]): boolean {
  const users = files
    .includesNaming("math.h")
    .map(({ from }) => from)
    .filter((path) => sources.includes(path));
  return users.some((path) =>
    lex(files.text(path)).some(
      ({ text }, at, tokens) =>
        tokens[at + 1]?.text === "(" && isMathsFunction(text) && !/^(fabs|floor|ceil)f?$/.test(text),
    ),
  );
}

/** Reports a static library that a link line newly names before the objects that need it: `cc libfoo.a main.o`. */
function* earlyLibraries({ base, head, basePathOf }: Change): Generator<Diagnostic> {
  for (const system of head.builds.systems) {
    const before = base.builds.systems.find(({ entry }) => entry === basePathOf(system.entry));
    for (const target of system.targets) {
      const wasEarly = before?.targets
        .find(({ name }) => basename(name) === basename(target.name))
        ?.links.some(({ early }) => early);
      const link = target.links.find(
        ({ early, name, whole }) =>
          early && !whole && !target.links.some((other) => other.name === name && !other.early),
      );
      if (!link?.at || wasEarly) continue;
      const edits = head.builds.editor.moveLinkLast(system, target, link);
      yield {
        evidence: HAZARD,
        message: `The link line of ${code(target.name)} names ${code(link.name)} before the objects that need it. The linker takes nothing from it there, and fails with "undefined reference". Move it behind them.`,
        path: link.at.path,
        line: link.at.line,
        key: `${target.name} ${link.name}`,
        fix: edits && { safe: true, title: "Move the library behind the objects", edits },
        isComparedWithBase: true,
      };
    }
  }
}
