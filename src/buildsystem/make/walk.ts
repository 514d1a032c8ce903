// Walks the rules from the default goal, then from every other target, and collects what their recipes do.
import { basename, dirname, withoutExtension } from "../../base/paths.js";
import { NO } from "../../base/truth.js";
import type { Draft } from "../draft.js";
import { isHeader, isObject, isSource } from "../file-types.js";
import { ALWAYS, type Guard, isLive, NEVER } from "../guard.js";
import type { Origin } from "../origin.js";
import { absolute, child, follow, inRepository, resolve } from "../paths.js";
import { given, isKnown, literal, textOf, under, UNKNOWN, type Value, withoutDuplicates, type Word } from "../value.js";
import { RuleFinder } from "./implicit.js";
import { type Invocation, Makefile } from "./makefile.js";
import { plainName, type Rule } from "./rules.js";
import { commandsIn, type SimpleCommand } from "./script.js";
import { isMake, type Node, type Step, stepsOf } from "./steps.js";
import { subMakeOf } from "./sub-make.js";
import { simpleVariable, Variables } from "./variables.js";
import { firstOf, spaced, wordsOf } from "./words.js";

export const MAKEFILE_NAMES = ["GNUmakefile", "makefile", "Makefile"];
/** How often one makefile is read with different variables. */
const MAX_READINGS = 4;
const HOUSEKEEPING = /clean|^(un)?install|^(dist|tags|TAGS|depend|help|lint|format)$/;

interface Reading {
  readonly makefile: Makefile;
  readonly finder: RuleFinder;
  readonly nodes: Map<string, GraphNode>;
}

interface GraphNode extends Node {
  readonly edges: { readonly to: GraphNode; readonly when: Guard }[];
}

export class Walk {
  readonly steps: Step[] = [];
  /** Sources that a rule needs, and that neither exist nor are made. */
  readonly missing: { path: string; at: Origin; node: Node }[] = [];
  /** Whether something that was not followed may make files. */
  hasGaps = false;
  private readonly readings = new Map<string, Reading>();
  /** Work for branches that are off. It waits, so that the default build is the first to reach each target. */
  private readonly deferred: (() => void)[] = [];
  private inDefaultGoal = true;

  constructor(private readonly draft: Draft) {}

  run(invocation: Invocation, at: Origin): void {
    const root: GraphNode = { at, reached: NEVER, edges: [] };
    const drain = (): void => {
      for (const work of this.deferred) work();
      this.deferred.length = 0;
    };
    this.make(invocation, root, ALWAYS);
    drain();
    this.inDefaultGoal = false;
    for (const reading of this.readings.values()) {
      // An earlier build system has listed what this file's other goals hold.
      if (this.draft.tree.reached.has(reading.makefile.invocation.path)) continue;
      for (const [name, [rule]] of reading.makefile.rules.explicit) {
        if (reading.nodes.has(name) || isObject(name) || /^\.[A-Z_]+$/.test(name) || HOUSEKEEPING.test(name)) continue;
        const asked = this.draft.branches.unknown(`make ${name}`);
        this.need(reading, { ...rule!.target, when: asked }, root, reading.makefile.variables);
        drain();
      }
    }
    this.reach(root, ALWAYS);
  }

  /** Only a route that is more certain than those before it counts, which keeps guards small and ends cycles. */
  private reach(node: GraphNode, when: Guard): void {
    if (when === NEVER || (node.reached !== NEVER && when.truth <= node.reached.truth)) return;
    node.reached = when;
    for (const edge of node.edges) this.reach(edge.to, when.and(edge.when));
  }

  private make(invocation: Invocation, parent: GraphNode, when: Guard): void {
    const reading = this.read(invocation);
    if (!reading) return;
    const { expander, rules, variables } = reading.makefile;
    const chosen = wordsOf(expander.lookUp(".DEFAULT_GOAL")).filter(({ text }) => isKnown(text));
    const first = rules.firstTarget();
    const byDefault = chosen.some(isLive) || !first ? chosen : [first];
    const goals = invocation.goals.length > 0 ? invocation.goals.flatMap((goal) => literal(goal)) : byDefault;
    for (const goal of under(goals, when)) this.need(reading, goal, parent, variables);
  }

  private read(invocation: Invocation): Reading | undefined {
    const { folder, path, inherited } = invocation;
    const settings = [...inherited].map(([name, { parts }]) => [name, textOf(parts[0]!.template as Value)] as const);
    const prefix = `${folder}\n${path}\n`;
    const key = prefix + JSON.stringify(settings);
    const earlier = [...this.readings].filter(([other]) => other.startsWith(prefix));
    if (this.readings.has(key)) return this.readings.get(key);
    // Another goal that only changes flags builds the same programs again.
    const namesFiles = settings.some(
      ([name, text]) => inherited.get(name)!.origin === "command line" && /\.(c|cc|cpp|o)\b/.test(text),
    );
    if (earlier.length >= (this.inDefaultGoal || namesFiles ? MAX_READINGS : 1)) {
      if (this.inDefaultGoal || namesFiles) this.giveUpOn(folder);
      return undefined;
    }
    const makefile = new Makefile(this.draft, invocation);
    const reading = { makefile, finder: new RuleFinder(makefile), nodes: new Map<string, GraphNode>() };
    this.hasGaps ||= makefile.expander.unreadCode.truth !== NO || reading.finder.searchesElsewhere;
    this.readings.set(key, reading);
    return reading;
  }

  private giveUpOn(folder: string): void {
    this.hasGaps = true;
    this.draft.leaveUnread(folder);
  }

  private need(reading: Reading, word: Word, parent: GraphNode, variables: Variables): void {
    const visit = (): unknown =>
      parent.edges.push({ to: this.visit(reading, word, parent, variables), when: word.when });
    if (!isKnown(word.text)) {
      if (word.text.includes(UNKNOWN) && !isHeader(word.text))
        this.draft.leaveUnreadAt(resolve(absolute(reading.makefile.expander.folder), word.text));
    } else if (isLive(word)) visit();
    else this.deferred.push(visit);
  }

  private visit(reading: Reading, word: Word, parent: GraphNode, inherited: Variables): GraphNode {
    const { makefile, finder, nodes } = reading;
    const name = plainName(word.text);
    if (nodes.has(name)) return nodes.get(name)!;
    this.draft.budget.spend(20);
    const rules = finder.recipesFor(name);
    const written = makefile.rules.explicit.get(name)?.[0]?.target.at;
    const node: GraphNode = {
      at: (isObject(name) ? undefined : written) ?? word.at ?? parent.at,
      reached: NEVER,
      edges: [],
    };
    nodes.set(name, node);
    const variables = new Variables(inherited);
    const { expander } = makefile;
    for (const assignment of makefile.rules.assignmentsFor(name)) {
      variables.assign(assignment, (template) => expander.within(ALWAYS, () => expander.expand(template), variables));
    }
    for (const rule of rules.length > 0 ? rules : [undefined]) {
      const { normal, orderOnly } = finder.prerequisitesOf(name, rule);
      const when = rule?.target.when ?? ALWAYS;
      for (const needed of under([...normal, ...orderOnly], when)) this.need(reading, needed, node, variables);
      if (rule) this.runRecipe(reading, rule, name, node, this.automatic(reading, name, rule, normal, node, variables));
    }
    const path = follow(expander.folder, name);
    const isAbsent = rules.length === 0 && finder.locate(name) === undefined;
    if (isAbsent && path !== undefined && isSource(name) && word.at) this.missing.push({ path, at: word.at, node });
    return node;
  }

  private automatic(
    { finder }: Reading,
    name: string,
    rule: Rule,
    needed: readonly Word[],
    node: Node,
    outer: Variables,
  ): Variables {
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
    const variables = new Variables(outer);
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

  private runRecipe(reading: Reading, rule: Rule, name: string, node: GraphNode, variables: Variables): void {
    const { expander } = reading.makefile;
    const made = resolve(absolute(expander.folder), name);
    if (isSource(name) || isHeader(name)) this.draft.generate(made, this.templateOf(reading, rule));
    for (const line of rule.recipe.lines) {
      const guard = rule.target.when.and(line.when);
      if (guard === NEVER) continue;
      const text = expander.within(guard, () => given(expander.expand(line.template), guard), variables);
      for (const command of commandsIn(this.draft, expander.folder, text)) {
        const when = guard.and(command.when);
        if (command.programs.some((program) => isMake(program.text)))
          this.recurse(reading, { ...command, when }, node, variables);
        else for (const step of stepsOf({ ...command, when }, node, made)) this.steps.push(step);
      }
    }
  }

  private templateOf({ makefile }: Reading, { prerequisites }: Rule): string | undefined {
    const template = prerequisites.find(({ text }) => /\.h(pp)?\.\w+$|\.in$/.test(text));
    return template && resolve(absolute(makefile.expander.folder), template.text);
  }

  private recurse({ makefile }: Reading, command: SimpleCommand, node: GraphNode, variables: Variables): void {
    const { folder, file, goals, inherited } = subMakeOf(makefile, command, variables);
    if (goals.length > 0 && goals.every(({ text }) => HOUSEKEEPING.test(text))) return;
    const inside = isKnown(folder + file) ? inRepository(folder) : undefined;
    const names = file === "" ? MAKEFILE_NAMES : [file];
    const path =
      inside === undefined
        ? undefined
        : names.map((name) => follow(inside, name)).find((one) => one !== undefined && this.draft.tree.has(one));
    if (inside === undefined || path === undefined) {
      this.hasGaps = true;
      return this.draft.leaveUnreadAt(child(folder, UNKNOWN));
    }
    const runs = [
      ...(goals.some(isLive) ? [] : [{ goals: [], when: ALWAYS }]),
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
