// Compares the files of the repository that a translation unit reads with the compiler's list of prerequisites.
import { YES } from "../../src/base/truth.js";
import { type FileInstance, lineOf } from "../../src/preprocess/index.js";
import type { TranslationUnit } from "../../src/sema/index.js";
import { doubtAboutMissingFile, UNDECIDED } from "./doubts.js";
import { AGREES, disagrees, type Fact, missed, uncertain } from "./fact.js";

export function compareIncludes(unit: TranslationUnit, included: readonly string[]): Fact[] {
  const source = unit.command.path;
  const read = unit.trace.instances.filter((each) => !isConfiguredTemplate(each)).map(({ path }) => path);
  return [...new Set([...included, ...read])].flatMap((name): Fact[] => {
    const instances = unit.instancesOf(name);
    const certain = instances.find(({ certainty }) => certainty === YES);
    const isReal = included.includes(name);
    if (name === source || (!isReal && !certain)) return [];
    const via = (certain ?? instances[0])?.via;
    const fact = {
      subject: "include",
      name,
      path: via?.from.path ?? source,
      line: via ? lineOf(via) : 1,
      isReal,
    } as const;
    if (certain) return [{ ...fact, ...(isReal ? AGREES : disagrees("the compiler does not read it")) }];
    return [{ ...fact, ...(via ? uncertain(UNDECIDED) : missed(doubtAboutMissingFile(unit))) }];
  });
}

/** The model reads `config.h.in` where the compiler reads the generated `config.h`. */
export const isConfiguredTemplate = ({ via }: FileInstance): boolean =>
  via?.resolution.kind === "project" && via.resolution.isConfiguredTemplate === true;
