// A witness is a step of the build in which a fault shows: configuring, compiling or linking. This module builds them
// from what the earlier phases know. Fields that are costly to work out are getters, so they are computed only when the
// rest of the evidence already holds.
import { and, MAYBE, type Truth, YES } from "../base/truth.js";
import type { Conditional } from "../buildsystem/index.js";
import type { Program, Programs } from "../link/index.js";
import { conditionOf, type FileInUnit, type TranslationUnit, type VisibleDeclaration } from "../sema/index.js";
import type { Failure, Unknown, Witness } from "./evidence.js";

export const failure = (...witnesses: Witness[]): Failure => ({ kind: "failure", witnesses });

/** The witness that the compiler reads this segment of a file. */
export function compileWitness({ unit, instance }: FileInUnit, segment: number): Witness {
  return {
    step: "compile",
    runs: and(unit.command.built, instance.compiled[segment] as Truth),
    unknown: unknownIn(unit),
    get condition() {
      return conditionOf(unit, instance, segment);
    },
  };
}

export const declarationWitness = (visible: VisibleDeclaration): Witness =>
  compileWitness(visible, visible.declaration.segment);

/** The witness that the linker takes this source's object into the program. */
export const linkWitness = (programs: Programs, program: Program, source: string): Witness =>
  linkStep(() => programs.isLinked(program, source));

/** The witness that the linker takes this source's object and needs a definition of every symbol that it uses. */
export const undefinedSymbolWitness = (programs: Programs, program: Program | undefined, source: string): Witness =>
  linkStep(() => program !== undefined && programs.failsOnUndefinedIn(program, source));

/** The witness that the build tool acts on this part of a build file, such as a target or one of its sources. */
export const configureWitness = ({ active, condition }: Conditional): Witness => ({
  step: "configure",
  runs: active,
  condition,
});

const linkStep = (isSure: () => boolean): Witness => ({
  step: "link",
  get runs() {
    return isSure() ? YES : MAYBE;
  },
});

/** Why our model of the translation unit may be wrong, or undefined if there is no such reason. */
function unknownIn({ trace, command }: TranslationUnit): Unknown | undefined {
  if (trace.reachedError) return "#error";
  if (trace.exceeded) return "preprocessor limit";
  // The preprocessor reads an Arduino sketch like any other source, so its faults can be proven. Name lookup cannot
  // follow a sketch, but `names/find-faults.ts` skips such a translation unit before it needs a witness.
  return trace.hasUnreadableFile && !command.path.endsWith(".ino") ? "unsupported language" : undefined;
}
