// Classifies a recipe's simple command as a step of the build: compiling, archiving or linking.
import { basename, stem } from "../../base/paths.js";
import {
  compilesOnly,
  DEFAULT_LINK_OUTPUT,
  isArchiver,
  isAssembler,
  isCompiler,
  isLinker,
  writesNoObject,
} from "../../toolchain/index.js";
import type { BuildFileSpan } from "../build-file.js";
import { EXTERNAL, isKnown, UNKNOWN, type Word } from "../conditional-text.js";
import { isLibrary, isObject, isSource } from "../file-types.js";
import { attachValues } from "../flags.js";
import { resolve } from "../paths.js";
import { anyOf, mayBeActive, NEVER, type PresenceCondition } from "../presence-condition.js";
import type { SimpleCommand } from "./script.js";

/** The steps that a command performs. `made` is the absolute path of the rule's target. */
export function stepsOf(
  { programs, args, folder, when: outer }: SimpleCommand,
  node: TargetNode,
  made: string,
): BuildStep[] {
  const words = attachValues(args);
  const has = (test: (option: string) => boolean): boolean =>
    words.some((word) => mayBeActive(word) && test(word.text));
  const toolOf = (program: string): "compiler" | "archiver" | "other" | undefined => {
    // Unknown text in front of a name is a folder or a target prefix, as in `$(CROSS_COMPILE)gcc`.
    const name = program.replaceAll(UNKNOWN, "/").replaceAll(EXTERNAL, "/");
    if (isArchiver(name)) return "archiver";
    if (isCompiler(name) || isLinker(name) || isAssembler(program)) return "compiler";
    if (HARMLESS.test(basename(program)) || isMake(program)) return undefined;
    const builds = has(compilesOnly)
      ? words.some(({ text }) => isSource(text))
      : has((option) => option.startsWith("-o")) && words.some((word) => isInput(word) && isObject(word.text));
    return builds && (!isKnown(program) || has(compilesOnly)) ? "compiler" : "other";
  };
  return (["compiler", "archiver", "other"] as const).flatMap((tool): BuildStep[] => {
    const matching = programs.filter(({ text }) => toolOf(text) === tool);
    const when = outer.and(anyOf(matching));
    if (when === NEVER) return [];
    const program = (matching.find(mayBeActive) ?? matching[0]!).text;
    const step = { program, folder, node, when };
    if (tool === "other") return [{ ...step, action: "other", output: made, words }];
    if (tool === "archiver") {
      const archives = words.filter(({ text }) => isLibrary(text) || resolve(folder, text) === made);
      const archive = archives.find(mayBeActive) ?? archives[0];
      const members = words
        .slice(words.indexOf(archive!) + 1)
        .filter((word) => !archives.includes(word) || word.text !== archive!.text);
      return archive
        ? [
            {
              ...step,
              action: "archive",
              output: resolve(folder, archive.text),
              words: members.filter((word) => word.when.and(archive.when) !== NEVER),
            },
          ]
        : [];
    }
    if (has(writesNoObject)) return [];
    const outputs = words.filter(({ text }) => text.startsWith("-o"));
    const output = (outputs.findLast(mayBeActive) ?? outputs[0])?.text.slice(2);
    // The unknown part of a compiler's name may also hold flags.
    const rest = [
      ...(program.includes(UNKNOWN) ? [{ text: UNKNOWN, when }] : []),
      ...words.filter((word) => !outputs.includes(word)),
    ];
    if (!has(compilesOnly) && !isAssembler(program)) {
      const isEmpty = !rest.some(({ text }) => !text.startsWith("-") && text !== EXTERNAL);
      return isEmpty
        ? []
        : [{ ...step, action: "link", output: resolve(folder, output ?? DEFAULT_LINK_OUTPUT), words: rest }];
    }
    const sources = rest.filter((word) => isInput(word) && isSource(word.text));
    const flags = rest.filter((word) => !sources.includes(word));
    return sources.map((source) => ({
      ...step,
      action: "compile",
      output: resolve(folder, output ?? `${stem(source.text)}.o`),
      words: [source, ...flags],
      when: when.and(source.when),
    }));
  });
}

/**
 * A target of a makefile. `reached` is the condition under which the build makes it, and is final once all rules have
 * been walked.
 */
export interface TargetNode {
  readonly at: BuildFileSpan;
  reached: PresenceCondition;
}

export interface BuildStep {
  /** `other` is an unrecognised tool, which may compile its arguments. */
  readonly action: "compile" | "archive" | "link" | "other";
  readonly program: string;
  /** `output` and `folder` are absolute paths. */
  readonly output: string;
  readonly folder: string;
  /** The arguments other than the output, after `attachValues`. */
  readonly words: readonly Word[];
  readonly node: TargetNode;
  readonly when: PresenceCondition;
  /** The condition under which the makefile has code that was not read, which may have added to any variable. */
  readonly unreadCode?: PresenceCondition;
}

/** Tools that take sources as arguments and do not compile them. */
const HARMLESS =
  /^(echo|printf|rm|cp|mv|ln|mkdir|rmdir|tar|zip|gzip|shar|install|cat|sed|awk|[ef]?grep|wc|touch|test|\[|ls|diff|cmp|chmod|find|git|svn|scp|rsync|[ce]tags|cscope|indent|astyle|uncrustify|makedepend|mkdep|doxygen|gcov\S*|lcov|valgrind|clang-(format|tidy)\S*|cppcheck|\S*lint\S*|xgettext|a2ps|enscript|lpr|pr|sort|head|tail|\w+sum|yacc|bison|f?lex|re2c|ragel|if|cloc)$/;

export const isMake = (program: string): boolean => /(^|\/)(g|mingw32-)?make$/.test(program);
export const isInput = ({ text }: Word): boolean => !text.startsWith("-");
