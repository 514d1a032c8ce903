// What reaches a target through the targets that it links: usage requirements, and the link line.
import { NO } from "../../base/truth.js";
import { wholeArchiveSetting } from "../../toolchain/linker-options.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { ALWAYS, type PresenceCondition, NEVER } from "../presence-condition.js";
import { isAbsolute } from "../paths.js";
import { given, withCondition, textOf, type ConditionalText, type Word } from "../conditional-text.js";
import { elements } from "./arguments.js";
import { evaluateExpressions } from "./generator-expressions.js";
import { type CMakeLanguage, type DeclaredTarget, OBJECTS_OF, type CMakeProject, WHOLE_ARCHIVE_OF } from "./project.js";

/** One item of a link line: a target of the project, or else a word for the linker. */
export interface LinkItem {
  readonly word: Word;
  readonly target?: DeclaredTarget;
  readonly whole: boolean;
  /** Named by the target itself, or asked for by its objects. */
  readonly direct: boolean;
  readonly when: PresenceCondition;
}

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

  /** Most properties mean the same to every target that they reach, and are evaluated once. */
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

  /** The target's own property, followed by the `INTERFACE_` ones of what it links. */
  gather(property: string, language: CMakeLanguage = "CXX"): { owner: DeclaredTarget; word: Word }[] {
    const gathered: { owner: DeclaredTarget; word: Word }[] = [];
    // What many libraries hand on is taken once. An option's value may repeat, and a relative path has another base.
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

  /** Depth first, each once. For `linking`, a static library's private dependencies come along. */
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
          // A library that is linked is taken to exist, unless the name has several meanings.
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

const NO_TARGET = [{ target: undefined, when: ALWAYS }];
