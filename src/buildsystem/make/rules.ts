// Holds a makefile's rules, by target.
import { append } from "../../base/collections.js";
import { NO } from "../../base/truth.js";
import type { BuildFileSpan } from "../build-file.js";
import type { Word } from "../conditional-text.js";
import type { PresenceCondition } from "../presence-condition.js";
import type { UnexpandedText } from "./syntax.js";
import type { MakeAssignment } from "./variables.js";
import { stemIn, withStem } from "./words.js";

export class RuleDatabase {
  readonly explicit = new Map<string, MakeRule[]>();
  patterns: MakeRule[] = [];
  readonly searchPaths: { pattern: string; folders: readonly Word[] }[] = [];
  private readonly assignments: { target: Word; assignments: readonly MakeAssignment[] }[] = [];

  markBuiltIn(): void {
    this.patterns = this.patterns.map((rule) => ({ ...rule, builtIn: true }));
  }

  /** Adds a rule. `pattern` is the middle part of a static pattern rule, the `%.o` in `a.o b.o: %.o: %.c`. */
  add(targets: readonly Word[], pattern: string | undefined, names: readonly Word[], recipe: Recipe): void {
    const bar = names.findIndex(({ text }) => text === "|");
    for (const written of targets) {
      const target = { ...written, text: plainName(written.text) };
      const stem = pattern === undefined ? undefined : stemIn(plainName(pattern), target.text);
      if (pattern !== undefined && stem === undefined) continue;
      const all = names.map((word) =>
        stem !== undefined && word.text.includes("%")
          ? { ...word, text: withStem(word.text, stem), at: undefined }
          : word,
      );
      const [prerequisites, orderOnly] = bar < 0 ? [all, []] : [all.slice(0, bar), all.slice(bar + 1)];
      const suffixes = SUFFIX_RULE.exec(target.text);
      if (suffixes) {
        const source = { ...target, text: `%${suffixes[1]}` };
        this.patterns.push({
          target: { ...target, text: `%${suffixes[2] ?? ""}` },
          prerequisites: [source],
          orderOnly,
          recipe,
        });
      } else if (target.text.includes("%")) this.patterns.push({ target, prerequisites, orderOnly, recipe });
      else append(this.explicit, target.text, { target, prerequisites, orderOnly, recipe, stem });
    }
  }

  addSearchPath(pattern: string, folders: readonly Word[]): void {
    this.searchPaths.push({ pattern, folders });
  }

  addAssignments(targets: readonly Word[], assignments: readonly MakeAssignment[]): void {
    for (const target of targets)
      this.assignments.push({ target: { ...target, text: plainName(target.text) }, assignments });
  }

  /** The target-specific and pattern-specific variables of a target. */
  assignmentsFor(name: string): MakeAssignment[] {
    return this.assignments
      .filter(({ target }) => stemIn(target.text, name) !== undefined)
      .flatMap(({ target, assignments }) => assignments.map((one) => ({ ...one, when: one.when.and(target.when) })));
  }

  /** The default goal: the first target in the default build that is not special, as `.PHONY` is. */
  firstTarget(): Word | undefined {
    for (const [name, rules] of this.explicit) {
      const rule = rules.find(({ target }) => target.when.truth !== NO);
      if (rule && (!name.startsWith(".") || name.includes("/"))) return rule.target;
    }
    return undefined;
  }
}

export interface Recipe {
  readonly lines: { readonly template: UnexpandedText; readonly when: PresenceCondition }[];
  readonly at?: BuildFileSpan;
  /** True for a `::` rule. Make runs the recipes of all such rules for a target. */
  readonly isDoubleColon: boolean;
}

export interface MakeRule {
  /** The target, whose presence condition is that of the rule. In a pattern rule, its text has a `%`. */
  readonly target: Word;
  readonly prerequisites: readonly Word[];
  readonly orderOnly: readonly Word[];
  readonly recipe: Recipe;
  readonly stem?: string;
  readonly builtIn?: boolean;
}

const SUFFIX_RULE = /^(\.(?:c|cc|cpp|cxx|C|c\+\+|s|S|m|mm|y|l|asm|cu|f))(\.\w+)?$/;

/** A name without its leading `./`, which Make drops from every target and prerequisite. */
export const plainName = (name: string): string => name.replace(/^(\.\/+)+(?=.)/, "");
