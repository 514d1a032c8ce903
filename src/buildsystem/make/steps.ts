// What a simple command does for the build: compile, archive or link.
import { basename, stem } from "../../base/paths.js";
import type { Platform } from "../../toolchain/platforms.js";
import { attachValues } from "../flags.js";
import { anyOf, type Guard, isLive, NEVER } from "../guard.js";
import type { Origin } from "../origin.js";
import { isLibrary, isObject, isSource, resolve } from "../paths.js";
import { isKnown, OUTSIDE, UNKNOWN, type Word } from "../value.js";
import type { SimpleCommand } from "./script.js";

/** A target of a makefile. `reached` is where the build makes it, and is final once all rules have been walked. */
export interface Node {
  readonly at: Origin;
  reached: Guard;
}

export interface Step {
  /** `other` is a tool that is not known, and that may compile what it is given. */
  readonly action: "compile" | "archive" | "link" | "other";
  readonly program: string;
  /** Absolute, as is `folder`. */
  readonly output: string;
  readonly folder: string;
  /** Its arguments but for the output, after `attachValues`. */
  readonly words: readonly Word[];
  readonly node: Node;
  readonly when: Guard;
}

const COMPILER =
  /(^|[-/\uf8f0\uf8f1])(g?cc|[cg]\+\+|clang(\+\+)?|c[89]9|tcc|ic[cx]|icp[cx]|nvcc|hipcc|sdcc|em(cc|\+\+)|mpi(cc|cxx|c\+\+)|gfortran|cl)(-[\w.]+)?(\.exe)?$/;
const LINKER = /(^|[-/\uf8f0\uf8f1])ld(\.\w+)?$/;
const ARCHIVER = /(^|[-/\uf8f0\uf8f1])(em)?ar(-[\d.]+)?$/;
const ASSEMBLER = /(^|[-/])(as|nasm|yasm)$/;
/** Tools that are given sources and compile none. */
const HARMLESS =
  /^(echo|printf|rm|cp|mv|ln|mkdir|rmdir|tar|zip|gzip|shar|install|cat|sed|awk|[ef]?grep|wc|touch|test|\[|ls|diff|cmp|chmod|find|git|svn|scp|rsync|[ce]tags|cscope|indent|astyle|uncrustify|makedepend|mkdep|doxygen|gcov\S*|lcov|valgrind|clang-(format|tidy)\S*|cppcheck|\S*lint\S*|xgettext|a2ps|enscript|lpr|pr|sort|head|tail|\w+sum|yacc|bison|f?lex|re2c|ragel|if|cloc)$/;

export const isMake = (program: string): boolean => /(^|\/)(g|mingw32-)?make$/.test(program);
export const isInput = ({ text }: Word): boolean => !text.startsWith("-");

export function platformOfCompiler(program: string): Platform | undefined {
  if (/mingw|(^|\/)cl(\.exe)?$/.test(program)) return "windows";
  return /none-eabi|avr-|-elf-|msp430|xtensa|sdcc/.test(program) ? "embedded" : undefined;
}

/** `made` is the absolute path of the rule's target. */
export function stepsOf({ programs, args, folder, when: outer }: SimpleCommand, node: Node, made: string): Step[] {
  const words = attachValues(args);
  const has = (pattern: RegExp): boolean => words.some((word) => isLive(word) && pattern.test(word.text));
  const toolOf = (program: string): "compiler" | "archiver" | "other" | undefined => {
    if (ARCHIVER.test(program)) return "archiver";
    if (COMPILER.test(program) || LINKER.test(program) || ASSEMBLER.test(program)) return "compiler";
    if (HARMLESS.test(basename(program)) || isMake(program)) return undefined;
    const builds = has(/^-c$/)
      ? words.some(({ text }) => isSource(text))
      : has(/^-o/) && words.some((word) => isInput(word) && isObject(word.text));
    return builds && (!isKnown(program) || has(/^-c$/)) ? "compiler" : "other";
  };
  return (["compiler", "archiver", "other"] as const).flatMap((tool): Step[] => {
    const spellings = programs.filter(({ text }) => toolOf(text) === tool);
    const when = outer.and(anyOf(spellings));
    if (when === NEVER) return [];
    const program = (spellings.find(isLive) ?? spellings[0]!).text;
    const step = { program, folder, node, when };
    if (tool === "other") return [{ ...step, action: "other", output: made, words }];
    if (tool === "archiver") {
      const archives = words.filter(({ text }) => isLibrary(text) || resolve(folder, text) === made);
      const archive = archives.find(isLive) ?? archives[0];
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
    if (has(/^-(E|M|MM|S|fsyntax-only|-version|-analyze)$/)) return [];
    const outputs = words.filter(({ text }) => text.startsWith("-o"));
    const output = (outputs.findLast(isLive) ?? outputs[0])?.text.slice(2);
    // The unknown part of a compiler's name may hold flags too.
    const rest = [
      ...(program.includes(UNKNOWN) ? [{ text: UNKNOWN, when }] : []),
      ...words.filter((word) => !outputs.includes(word)),
    ];
    if (!has(/^-c$/) && !ASSEMBLER.test(program)) {
      const isEmpty = !rest.some(({ text }) => !text.startsWith("-") && text !== OUTSIDE);
      return isEmpty ? [] : [{ ...step, action: "link", output: resolve(folder, output ?? "a.out"), words: rest }];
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
