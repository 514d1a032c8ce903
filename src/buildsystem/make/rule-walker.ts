// Walks Make's rules from the default goal, then from every other target, and collects the steps of their recipes.
import { basename, dirname, withoutExtension } from "../../base/paths.js";
import { NO } from "../../base/truth.js";
import type { BuildFileSpan } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import {
  type ConditionalText,
  given,
  isKnown,
  literal,
  textOf,
  under,
  UNKNOWN,
  withoutDuplicates,
  type Word,
} from "../conditional-text.js";
import { isHeader, isObject, isSource } from "../file-types.js";
import { absolute, child, inRepository, resolve, resolveFrom } from "../paths.js";
import { ALWAYS, mayBeActive, NEVER, type PresenceCondition } from "../presence-condition.js";
import { type MakeCommandLine, Makefile } from "./makefile.js";
import { RuleFinder } from "./rule-finder.js";
import { type MakeRule, plainName } from "./rules.js";
import { commandsIn, type SimpleCommand } from "./script.js";
import { type BuildStep, isMake, stepsOf, type TargetNode } from "./steps.js";
import { subMakeOf } from "./sub-make.js";
import { MakeScope, simpleVariable } from "./variables.js";
import { firstOf, spaced, wordsOf } from "./words.js";

export class RuleWalker {
  readonly steps: BuildStep[] = [];
  /** Sources that a rule needs, but that do not exist and that no rule makes. */
  readonly missing: { path: string; at: BuildFileSpan; node: TargetNode }[] = [];
  /** Whether files may be made or found in a way that was not followed, as by a makefile that was not read. */
  hasUnreadRules = false;
  private readonly invocations = new Map<string, MakeInvocation>();
  /** Work for inactive branches. It is put off so that the default build is the first to reach each target. */
  private readonly deferred: (() => void)[] = [];
  private inDefaultGoal = true;

  constructor(private readonly builder: BuildModelBuilder) {}

  run(commandLine: MakeCommandLine, at: BuildFileSpan): void {
    const root: GraphNode = { at, reached: NEVER, edges: [] };
    const drain = (): void => {
      for (const work of this.deferred) work();
      this.deferred.length = 0;
    };
    this.make(commandLine, root, ALWAYS);
    drain();
    this.inDefaultGoal = false;
    for (const invocation of this.invocations.values()) {
      // If an earlier build system read this makefile, it has already listed the sources of the other goals.
      if (this.builder.tree.readEarlier.has(invocation.makefile.commandLine.path)) continue;
      for (const [name, [rule]] of invocation.makefile.rules.explicit) {
        if (invocation.nodes.has(name) || isObject(name) || /^\.[A-Z_]+$/.test(name) || HOUSEKEEPING.test(name))
          continue;
        const asked = this.builder.branches.unknown(`make ${name}`);
        this.addPrerequisite(invocation, { ...rule!.target, when: asked }, root, invocation.makefile.variables);
        drain();
      }
    }
    this.reach(root, ALWAYS);
  }

  /**
   * Passes the condition under which a target is made on to its prerequisites. A route counts only if it is more
   * certain than the earlier ones, which keeps conditions small and ends cycles.
   */
  private reach(node: GraphNode, when: PresenceCondition): void {
    if (when === NEVER || (node.reached !== NEVER && when.truth <= node.reached.truth)) return;
    node.reached = when;
    for (const edge of node.edges) this.reach(edge.to, when.and(edge.when));
  }

  private make(commandLine: MakeCommandLine, parent: GraphNode, when: PresenceCondition): void {
    const invocation = this.read(commandLine, parent.at);
    if (!invocation) return;
    const { expander, rules, variables } = invocation.makefile;
    const chosen = wordsOf(expander.lookUp(".DEFAULT_GOAL")).filter(({ text }) => isKnown(text));
    const first = rules.firstTarget();
    const byDefault = chosen.some(mayBeActive) || !first ? chosen : [first];
    const goals = commandLine.goals.length > 0 ? commandLine.goals.flatMap((goal) => literal(goal)) : byDefault;
    for (const goal of under(goals, when)) this.addPrerequisite(invocation, goal, parent, variables);
  }

  private read(commandLine: MakeCommandLine, at: BuildFileSpan): MakeInvocation | undefined {
    const { folder, path, inherited } = commandLine;
    const settings = [...inherited].map(
      ([name, { parts }]) => [name, textOf(parts[0]!.template as ConditionalText)] as const,
    );
    const prefix = `${folder}\n${path}\n`;
    const key = prefix + JSON.stringify(settings);
    const earlier = [...this.invocations].filter(([other]) => other.startsWith(prefix));
    if (this.invocations.has(key)) return this.invocations.get(key);
    // Outside the default goal, a sub-make that only changes flags builds the same programs again, and is skipped.
    const namesFiles = settings.some(
      ([name, text]) => inherited.get(name)!.origin === "command line" && /\.(c|cc|cpp|o)\b/.test(text),
    );
    if (earlier.length >= (this.inDefaultGoal || namesFiles ? MAX_INVOCATIONS : 1)) {
      if (this.inDefaultGoal || namesFiles)
        this.giveUpOn(folder, at, `runs ${path} with more than ${MAX_INVOCATIONS} sets of variables`);
      return undefined;
    }
    const makefile = new Makefile(this.builder, commandLine);
    const invocation = { makefile, finder: new RuleFinder(makefile), nodes: new Map<string, GraphNode>() };
    this.hasUnreadRules ||= makefile.expander.unreadCode.truth !== NO || invocation.finder.searchesElsewhere;
    this.invocations.set(key, invocation);
    return invocation;
  }

  private giveUpOn(folder: string, at: BuildFileSpan, cause: string): void {
    this.hasUnreadRules = true;
    this.builder.skipFolder(at, cause, folder);
  }

  private addPrerequisite(invocation: MakeInvocation, word: Word, parent: GraphNode, variables: MakeScope): void {
    const visit = (): unknown =>
      parent.edges.push({ to: this.visit(invocation, word, parent, variables), when: word.when });
    if (!isKnown(word.text)) {
      if (word.text.includes(UNKNOWN) && !isHeader(word.text))
        this.builder.markUnreadAt(resolve(absolute(invocation.makefile.expander.folder), word.text));
    } else if (mayBeActive(word)) visit();
    else this.deferred.push(visit);
  }

  private visit(invocation: MakeInvocation, word: Word, parent: GraphNode, inherited: MakeScope): GraphNode {
    const { makefile, finder, nodes } = invocation;
    const name = plainName(word.text);
    if (nodes.has(name)) return nodes.get(name)!;
    this.builder.budget.spend(20);
    const rules = finder.recipesFor(name);
    const written = makefile.rules.explicit.get(name)?.[0]?.target.at;
    const node: GraphNode = {
      at: (isObject(name) ? undefined : written) ?? word.at ?? parent.at,
      reached: NEVER,
      edges: [],
    };
    nodes.set(name, node);
    const variables = new MakeScope(inherited);
    const { expander } = makefile;
    for (const assignment of makefile.rules.assignmentsFor(name)) {
      variables.assign(assignment, (template) => expander.within(ALWAYS, () => expander.expand(template), variables));
    }
    for (const rule of rules.length > 0 ? rules : [undefined]) {
      const { normal, orderOnly } = finder.prerequisitesOf(name, rule);
      const when = rule?.target.when ?? ALWAYS;
      for (const needed of under([...normal, ...orderOnly], when))
        this.addPrerequisite(invocation, needed, node, variables);
      if (rule)
        this.runRecipe(
          invocation,
          rule,
          name,
          node,
          this.automaticVariables(invocation, name, rule, normal, node, variables),
        );
    }
    const path = resolveFrom(expander.folder, name);
    const isAbsent = rules.length === 0 && finder.locate(name) === undefined;
    if (isAbsent && path !== undefined && isSource(name) && word.at) this.missing.push({ path, at: word.at, node });
    return node;
  }

  private automaticVariables(
    { finder }: MakeInvocation,
    name: string,
    rule: MakeRule,
    needed: readonly Word[],
    node: TargetNode,
    outer: MakeScope,
  ): MakeScope {
    const all = needed.map((word) => ({
      ...word,
      text: finder.locate(word.text) ?? word.text,
      at: word.at ?? node.at,
    }));
    const distinct = withoutDuplicates(all);
    const lists = {
      "@": literal(name, node.at),
      "<": firstOf(all),
      "^": distinct,
      "?": distinct,
      "+": all,
      "*": literal(rule.stem ?? withoutExtension(name), node.at),
    };
    const variables = new MakeScope(outer);
    for (const [sign, words] of Object.entries(lists)) {
      variables.put(sign, simpleVariable(spaced(words), "automatic"));
      variables.put(
        `${sign}D`,
        simpleVariable(spaced(words.map((word) => ({ ...word, text: dirname(word.text) || "." }))), "automatic"),
      );
      variables.put(
        `${sign}F`,
        simpleVariable(spaced(words.map((word) => ({ ...word, text: basename(word.text) }))), "automatic"),
      );
    }
    return variables;
  }

  private runRecipe(
    invocation: MakeInvocation,
    rule: MakeRule,
    name: string,
    node: GraphNode,
    variables: MakeScope,
  ): void {
    const { expander } = invocation.makefile;
    this.builder.position = rule.recipe.at ?? node.at;
    const made = resolve(absolute(expander.folder), name);
    if (isSource(name) || isHeader(name)) this.builder.addGenerated(made, this.templateOf(invocation, rule));
    for (const line of rule.recipe.lines) {
      const condition = rule.target.when.and(line.when);
      if (condition === NEVER) continue;
      const text = expander.within(condition, () => given(expander.expand(line.template), condition), variables);
      for (const command of commandsIn(this.builder, expander.folder, text)) {
        const when = condition.and(command.when);
        if (command.programs.some((program) => isMake(program.text)))
          this.recurse(invocation, { ...command, when }, node, variables);
        else
          for (const step of stepsOf({ ...command, when }, node, made))
            this.steps.push({ ...step, unreadCode: expander.unreadCode });
      }
    }
  }

  private templateOf({ makefile }: MakeInvocation, { prerequisites }: MakeRule): string | undefined {
    const template = prerequisites.find(({ text }) => /\.h(pp)?\.\w+$|\.in$/.test(text));
    return template && resolve(absolute(makefile.expander.folder), template.text);
  }

  private recurse({ makefile }: MakeInvocation, command: SimpleCommand, node: GraphNode, variables: MakeScope): void {
    const { folder, file, goals, inherited } = subMakeOf(makefile, command, variables);
    if (goals.length > 0 && goals.every(({ text }) => HOUSEKEEPING.test(text))) return;
    const inside = isKnown(folder + file) ? inRepository(folder) : undefined;
    const names = file === "" ? MAKEFILE_NAMES : [file];
    const path =
      inside === undefined
        ? undefined
        : names.map((name) => resolveFrom(inside, name)).find((one) => one !== undefined && this.builder.tree.has(one));
    if (inside === undefined || path === undefined) {
      this.hasUnreadRules = true;
      const unread = this.builder.markUnreadAt(child(folder, UNKNOWN));
      if (unread !== undefined && this.inDefaultGoal && mayBeActive(command) && (folder + file).includes(UNKNOWN))
        this.builder.skipStatement(node.at, "runs a makefile whose name is not known", { folder: unread });
      return;
    }
    const runs = [
      ...(goals.some(mayBeActive) ? [] : [{ goals: [], when: ALWAYS }]),
      ...goals.map(({ text, when }) => ({ goals: [text], when })),
    ];
    for (const run of runs) {
      const when = command.when.and(run.when);
      const work = (): void => this.make({ folder: inside, path, goals: run.goals, inherited }, node, when);
      if (when.truth === NO) this.deferred.push(work);
      else work();
    }
  }
}

export const MAKEFILE_NAMES = ["GNUmakefile", "makefile", "Makefile"];
/** The most times that one makefile is read, each time with different variables. */
const MAX_INVOCATIONS = 4;
const HOUSEKEEPING = /clean|^(un)?install|^(dist|tags|TAGS|depend|help|lint|format)$/;

/** One run of Make: a makefile as read with one command line, and the targets that have been visited in it. */
interface MakeInvocation {
  readonly makefile: Makefile;
  readonly finder: RuleFinder;
  readonly nodes: Map<string, GraphNode>;
}

interface GraphNode extends TargetNode {
  readonly edges: { readonly to: GraphNode; readonly when: PresenceCondition }[];
}
