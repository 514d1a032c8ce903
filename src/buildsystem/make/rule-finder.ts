// Finds the rules that make a file, as Make does: explicit rules first, then pattern rules, with the `VPATH` search.
import { remember } from "../../base/collections.js";
import { basename } from "../../base/paths.js";
import { NO, YES } from "../../base/truth.js";
import { isKnown, splitWords, under, type Word } from "../conditional-text.js";
import { isHeader, isObject, isSource } from "../file-types.js";
import { extensionOf, resolveFrom } from "../paths.js";
import { mayBeActive, NEVER, type PresenceCondition } from "../presence-condition.js";
import type { Makefile } from "./makefile.js";
import { type MakeRule, plainName, type Recipe } from "./rules.js";
import { stemIn, withStem } from "./words.js";

export class RuleFinder {
  private readonly vpath: Word[];
  private readonly phony: Set<string>;
  private readonly patternKeys: string[];
  private readonly located = new Map<string, string | undefined>();

  constructor(private readonly makefile: Makefile) {
    this.vpath = splitWords(makefile.expander.lookUp("VPATH"), /[\s:]/);
    this.patternKeys = makefile.rules.patterns.map(patternKeyOf);
    const declared = makefile.rules.explicit.get(".PHONY") ?? [];
    this.phony = new Set(declared.flatMap(({ prerequisites }) => prerequisites.map(({ text }) => text)));
  }

  /** The path under which Make finds an existing file, or `undefined` if it finds none. */
  locate(name: string): string | undefined {
    return remember(this.located, name, () => this.search(name));
  }

  private search(name: string): string | undefined {
    const { expander, rules } = this.makefile;
    const exists = (path: string): boolean => {
      const inside = resolveFrom(expander.folder, path);
      return (
        inside === undefined ||
        expander.builder.tree.has(inside) ||
        expander.builder.tree.isFolder(inside) ||
        expander.builder.tree.inSubmodule(inside)
      );
    };
    if (exists(name)) return name;
    const selective = rules.searchPaths.flatMap(({ pattern, folders }) =>
      stemIn(pattern, name) === undefined ? [] : folders,
    );
    const folders = [...selective, ...this.vpath]
      .filter(({ text }) => isKnown(text))
      .sort((a, b) => Number(mayBeActive(b)) - Number(mayBeActive(a)));
    return folders
      .flatMap(({ text }) => text.split(":"))
      .map((folder) => `${folder}/${name}`)
      .find((path) => resolveFrom(expander.folder, path) !== undefined && exists(path));
  }

  /** Whether `VPATH` or `vpath` has a folder that is not known. */
  get searchesElsewhere(): boolean {
    return [...this.vpath, ...this.makefile.rules.searchPaths.flatMap(({ folders }) => folders)].some(
      (word) => mayBeActive(word) && !isKnown(word.text),
    );
  }

  /** The rules whose recipes run for a target, each with the condition under which Make chooses it. */
  recipesFor(name: string): MakeRule[] {
    const found: MakeRule[] = [];
    let covered: PresenceCondition = NEVER;
    const take = (rule: MakeRule): void => {
      const when = rule.recipe.isDoubleColon ? rule.target.when : rule.target.when.unless(covered);
      if (when !== NEVER) found.push({ ...rule, target: { ...rule.target, when } });
      covered = covered.or(when);
    };
    const isCovered = (): boolean => covered.truth === YES;
    const { explicit } = this.makefile.rules;
    for (const rule of (explicit.get(name) ?? []).toReversed()) if (rule.recipe.lines.length > 0) take(rule);
    if (isCovered() || this.phony.has(name)) return found;
    if ((isSource(name) || isHeader(name)) && this.locate(name) !== undefined) return found;
    const candidates = this.candidates(name);
    const usable = candidates.filter((rule) => this.isUsable(rule));
    for (const rule of usable.length > 0 ? usable : candidates.filter((one) => this.isUsable(one, []))) {
      if (!isCovered()) take(rule);
    }
    if (found.length > 0 || this.locate(name) !== undefined) return found;
    // If an object's source is missing, the rule that would have compiled it still tells where the source should be.
    const stale = isObject(name) ? this.likeliest(candidates) : undefined;
    const fallback = explicit.has(name) ? undefined : explicit.get(".DEFAULT")?.at(-1);
    return stale ? [stale] : fallback ? [fallback] : [];
  }

  private likeliest(candidates: readonly MakeRule[]): MakeRule | undefined {
    const { builder, folder } = this.makefile.expander;
    const compiling = candidates.filter(
      ({ prerequisites, target }) => isSource(prerequisites[0]?.text ?? "") && target.when.truth !== NO,
    );
    const hasSiblings = ({ prerequisites: [source] }: MakeRule): boolean =>
      builder.tree
        .filesIn(resolveFrom(folder, `${source!.text}/..`) ?? "/")
        .some((path) => extensionOf(path) === extensionOf(source!.text));
    return compiling.find(hasSiblings) ?? compiling[0];
  }

  /**
   * The pattern rules that match a name, with the stem filled in. The shortest stem comes first, and for equal stems
   * the makefile's own rules come before the built-in ones.
   */
  private candidates(name: string, inChain = false): MakeRule[] {
    const { patterns } = this.makefile.rules;
    this.makefile.expander.builder.budget.spend(patterns.length);
    const base = basename(name);
    const folder = name.slice(0, name.length - base.length);
    // Make does not try a match-anything rule (`%:`) in a chain of rules, or for a name with a known suffix.
    const takesAny = !inChain && !/\.([chosSCyl]|cc|cpp|hpp|a)$/.test(name);
    const matching = patterns.flatMap((rule, order) => {
      const whole = rule.target.text.includes("/");
      const stem = stemIn(rule.target.text, whole ? name : base);
      if (!stem || rule.recipe.lines.length === 0 || (rule.target.text === "%" && !takesAny)) return [];
      const prefix = whole ? "" : folder;
      const fill = (word: Word): Word =>
        word.text.includes("%") ? { text: plainName(prefix + withStem(word.text, stem)), when: word.when } : word;
      const filled = {
        ...rule,
        stem: prefix + stem,
        prerequisites: rule.prerequisites.map(fill),
        orderOnly: rule.orderOnly.map(fill),
      };
      // A later rule with the same patterns replaces an earlier one.
      return [{ rule: filled, firstDuplicate: this.patternKeys.indexOf(this.patternKeys[order]!), order }];
    });
    const rank = (rule: MakeRule): number => rule.stem!.length * 2 + Number(rule.builtIn ?? false);
    return matching
      .sort((a, b) => rank(a.rule) - rank(b.rule) || a.firstDuplicate - b.firstDuplicate || b.order - a.order)
      .map(({ rule }) => rule);
  }

  /**
   * Whether a rule's prerequisites exist or can be made. With `chain`, the recipes of the pattern rules that led here,
   * other pattern rules may make them. As in Make, no rule appears twice in a chain.
   */
  private isUsable({ prerequisites, target, builtIn, recipe: own }: MakeRule, chain?: readonly Recipe[]): boolean {
    const { explicit } = this.makefile.rules;
    const isMade = (name: string): boolean =>
      explicit
        .get(name)
        ?.some(({ recipe }) => recipe.lines.length > 0 || !(isSource(name) || (builtIn && target.text === "%"))) ??
      false;
    return prerequisites.filter(mayBeActive).every(({ text }) => {
      if (!isKnown(text) || this.locate(text) !== undefined || isMade(plainName(text))) return true;
      const longer = chain && [...chain, own];
      return (
        !!longer &&
        this.candidates(text, true).some((rule) => !longer.includes(rule.recipe) && this.isUsable(rule, longer))
      );
    });
  }

  /** The prerequisites from all of a target's rules. Those of the rule with the recipe come first. */
  prerequisitesOf(name: string, chosen?: MakeRule): { normal: Word[]; orderOnly: Word[] } {
    const others = chosen?.recipe.isDoubleColon
      ? []
      : (this.makefile.rules.explicit.get(name) ?? []).filter(({ recipe }) => recipe !== chosen?.recipe);
    const gather = (pick: (rule: MakeRule) => readonly Word[]): Word[] =>
      [...(chosen ? pick(chosen) : []), ...others.flatMap((rule) => under(pick(rule), rule.target.when))].map(
        (word) => ({ ...word, text: plainName(word.text) }),
      );
    return { normal: gather((rule) => rule.prerequisites), orderOnly: gather((rule) => rule.orderOnly) };
  }
}

const patternKeyOf = ({ target, prerequisites, builtIn }: MakeRule): string =>
  [builtIn, ...[target, ...prerequisites].map(({ text }) => text)].join(" ");
