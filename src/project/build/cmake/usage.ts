// What reaches a target through the targets that it links: usage requirements, and the link line.
import { NO } from "../../truth.js";
import { ALWAYS, NEVER, type Guard } from "../guard.js";
import type { Draft } from "../draft.js";
import { given, under, type Value, type Word } from "../value.js";
import { elements } from "./arguments.js";
import { evaluateExpressions, WHOLE, type Evaluation } from "./generator-expressions.js";
import type { DeclaredTarget, Project } from "./project.js";

/** One item of a link line: a target of the project, or else a word for the linker. */
export interface Dependency {
  readonly word: Word;
  readonly target?: DeclaredTarget;
  readonly whole: boolean;
  /** Named by the target itself. */
  readonly direct: boolean;
  when: Guard;
}

export class Usage {
  private readonly reached = new Map<string, Dependency[]>();

  constructor(
    private readonly draft: Draft,
    private readonly project: Project,
    readonly target: DeclaredTarget,
  ) {}

  evaluate(value: Value, language: Evaluation["language"] = "CXX", linking = false): Value {
    this.draft.budget.spend(1 + value.length);
    const { project, target } = this;
    return given(
      evaluateExpressions(value, { project, branches: this.draft.branches, target, language, linking }),
      target.when,
    );
  }

  own(property: string): Word[] {
    return elements(this.evaluate(this.target.property(property)));
  }

  /** The target's own property, followed by the `INTERFACE_` ones of what it links. */
  gather(property: string, language: Evaluation["language"] = "CXX"): { owner: DeclaredTarget; word: Word }[] {
    const wordsOf = (owner: DeclaredTarget, name: string, when: Guard): { owner: DeclaredTarget; word: Word }[] =>
      under(elements(this.evaluate(owner.property(name), language)), when).map((word) => ({ owner, word }));
    const linking = property === "LINK_OPTIONS";
    return [
      ...wordsOf(this.target, property, ALWAYS),
      ...this.dependencies(linking).flatMap(({ target, when }) =>
        target ? wordsOf(target, `INTERFACE_${property}`, when) : [],
      ),
    ];
  }

  /** Depth first, each once. For `linking`, a static library's private dependencies come along. */
  dependencies(linking: boolean): Dependency[] {
    const key = String(linking);
    if (this.reached.has(key)) return this.reached.get(key)!;
    const found = new Map<string, Dependency>();
    const visit = (owner: DeclaredTarget, property: string, path: Guard): void => {
      let whole = false;
      for (const word of elements(this.evaluate(owner.property(property), "CXX", linking))) {
        if (word.text.includes("-whole-archive")) whole = !word.text.includes("no-whole-archive");
        const name = word.text.replace(WHOLE, "").replace(/^-l(?=.)/, "");
        const matches = this.project.find(name);
        for (const { target, when } of matches.length > 0 ? matches : [{ target: undefined, when: ALWAYS }]) {
          const id = target?.name ?? word.text;
          if (target === this.target) continue;
          const dependency = found.get(id) ?? {
            word,
            target,
            whole: whole || word.text.startsWith(WHOLE),
            direct: owner === this.target,
            when: NEVER,
          };
          // A library that is linked is taken to exist, unless the name has several meanings.
          const here = path
            .and(word.when)
            .and(matches.length > 1 || when.truth === NO ? when.given(this.target.when) : ALWAYS);
          const isNew = here.truth > dependency.when.truth || !found.has(id);
          dependency.when = dependency.when.or(here);
          found.set(id, owner === this.target ? { ...dependency, word, direct: true } : dependency);
          if (!target || !isNew) continue;
          visit(target, "INTERFACE_LINK_LIBRARIES", here);
          if (linking && (target.kind === "static" || target.kind === "objects")) visit(target, "LINK_LIBRARIES", here);
        }
      }
    };
    visit(this.target, "LINK_LIBRARIES", ALWAYS);
    this.reached.set(key, [...found.values()]);
    return this.reached.get(key)!;
  }
}
