// Works out what a CMake target gets from the targets that it links: usage requirements, and the link line.
import { NO } from "../../base/truth.js";
import { wholeArchiveSetting } from "../../toolchain/index.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { type ConditionalText, given, textOf, withCondition, type Word } from "../conditional-text.js";
import { isAbsolute } from "../paths.js";
import { ALWAYS, NEVER, type PresenceCondition } from "../presence-condition.js";
import { elements } from "./arguments.js";
import { evaluateExpressions } from "./generator-expressions.js";
import { type CMakeLanguage, type CMakeProject, type DeclaredTarget, OBJECTS_OF, WHOLE_ARCHIVE_OF } from "./project.js";

export class UsageRequirements {
  private readonly reached = new Map<boolean, LinkItem[]>();
  private readonly buildType: string;

  constructor(
    private readonly builder: BuildModelBuilder,
    private readonly project: CMakeProject,
    readonly target: DeclaredTarget,
  ) {
    this.buildType = textOf(target.property("folder BUILD_TYPE"));
  }

  evaluate(value: ConditionalText, language: CMakeLanguage = "CXX"): ConditionalText {
    this.builder.budget.spend(1 + value.length);
    const { project, target } = this;
    return given(evaluateExpressions(value, { project, builder: this.builder, target, language }), target.when);
  }

  own(property: string): readonly Word[] {
    return this.wordsOf(this.target, property, "CXX", false);
  }

  /** The evaluated words of a property. Most are the same for every target that uses them, and so are cached. */
  private wordsOf(owner: DeclaredTarget, name: string, language: CMakeLanguage, linking: boolean): readonly Word[] {
    const { builder, project, target } = this;
    const written = owner.properties.get(name);
    if (written.length === 0) return [];
    const key = `${name} ${language} ${linking} ${this.buildType}`;
    let words = owner.evaluated.get(name) ?? owner.evaluated.get(key);
    if (!words) {
      const evaluation = { project, builder, target, language, linking };
      builder.budget.spend(written.length);
      words = elements(evaluateExpressions(owner.property(name), evaluation));
      const has = (part: string): boolean => written.some(({ text }) => text.includes(part));
      if (!has("TARGET_PROPERTY")) owner.evaluated.set(has("$<") ? key : name, words);
    }
    builder.budget.spend(1 + words.length);
    return given(words, target.when);
  }

  /**
   * The words of the target's own property, followed by those of `INTERFACE_<property>` in each target that it links.
   */
  gather(property: string, language: CMakeLanguage = "CXX"): { owner: DeclaredTarget; word: Word }[] {
    const gathered: { owner: DeclaredTarget; word: Word }[] = [];
    // A word that many libraries pass on is kept once. Options are exempt because an option's value may repeat, and
    // relative paths because each library resolves them against its own folder.
    const seen = new Map<string, PresenceCondition>();
    const add = (owner: DeclaredTarget, name: string, linked: PresenceCondition): void => {
      for (const word of this.wordsOf(owner, name, language, false)) {
        const before = seen.get(word.text);
        if (before === ALWAYS) continue;
        const when = word.when.and(linked);
        if (when === NEVER || when === before) continue;
        if (!property.endsWith("_OPTIONS") && (property.startsWith("COMPILE_") || isAbsolute(word.text)))
          seen.set(word.text, when);
        gathered.push({ owner, word: withCondition(word, when) });
      }
    };
    add(this.target, property, ALWAYS);
    const passedOn = `INTERFACE_${property}`;
    for (const { target, when } of this.dependencies(property === "LINK_OPTIONS"))
      if (target) add(target, passedOn, when);
    return gathered;
  }

  /**
   * Everything that the target links, directly or not, depth first and each once. With `linking`, this includes the
   * private dependencies of static libraries.
   */
  dependencies(linking: boolean): LinkItem[] {
    if (this.reached.has(linking)) return this.reached.get(linking)!;
    const found = new Map<DeclaredTarget | string, LinkItem>();
    const visit = (owner: DeclaredTarget, property: string, path: PresenceCondition): void => {
      const direct = owner === this.target;
      let whole = false;
      for (const word of this.wordsOf(owner, property, "CXX", linking)) {
        whole = wholeArchiveSetting(word.text) ?? whole;
        const matches = this.project.findLinked(word.text);
        for (const { target, when } of matches.length > 0 ? matches : NO_TARGET) {
          const earlier = found.get(target ?? word.text);
          if (target === this.target || (earlier?.when === ALWAYS && !direct)) continue;
          // A linked target is assumed to exist, unless the default build lacks it or its name has several meanings.
          const here = path
            .and(word.when)
            .and(matches.length > 1 || when.truth === NO ? when.given(this.target.when) : ALWAYS);
          found.set(target ?? word.text, {
            word: earlier && !direct ? earlier.word : word,
            target,
            whole: (earlier?.whole ?? false) || whole || word.text.startsWith(WHOLE_ARCHIVE_OF),
            direct: direct || word.text.startsWith(OBJECTS_OF) || (earlier?.direct ?? false),
            when: here.or(earlier?.when ?? NEVER),
          });
          if (!target || word.text.startsWith(OBJECTS_OF) || (earlier && here.truth <= earlier.when.truth)) continue;
          visit(target, "INTERFACE_LINK_LIBRARIES", here);
          if (linking && (target.kind === "static" || target.kind === "objects")) visit(target, "LINK_LIBRARIES", here);
        }
      }
    };
    visit(this.target, "LINK_LIBRARIES", ALWAYS);
    this.reached.set(linking, [...found.values()]);
    return this.reached.get(linking)!;
  }
}

/** One item of a link line: a target of the project, or else a word that is passed to the linker. */
export interface LinkItem {
  readonly word: Word;
  readonly target?: DeclaredTarget;
  readonly whole: boolean;
  /** True if the target links this item itself, or if the item is named in `$<TARGET_OBJECTS:…>`. */
  readonly direct: boolean;
  readonly when: PresenceCondition;
}

const NO_TARGET = [{ target: undefined, when: ALWAYS }];
