// Reads a makefile, and the files that it includes, into variables and rules. Both arms of a conditional are read.
import { basename } from "../../base/paths.js";
import { MAYBE, NO, not, or, type Truth, truthOf, YES } from "../../base/truth.js";
import { UnreadableBuildError } from "../budget.js";
import { BuildFile, type BuildFileSpan } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import {
  alternatives,
  combinations,
  type ConditionalText,
  decide,
  isKnown,
  literal,
  textOf,
  under,
  UNKNOWN,
  type Word,
} from "../conditional-text.js";
import { hasWildcard } from "../file-tree.js";
import { absolute, resolveFrom } from "../paths.js";
import { ALWAYS, anyOf, mayBeActive, NEVER, type PresenceCondition } from "../presence-condition.js";
import { builtInMakefile } from "./built-in.js";
import { MakeExpander } from "./expand.js";
import { wildcard } from "./functions.js";
import { plainName, type Recipe, RuleDatabase } from "./rules.js";
import { MakeText, parseUnexpanded, splitArguments } from "./syntax.js";
import { type MakeAssignment, MakeScope, type MakeVariable, simpleVariable } from "./variables.js";
import { wordsOf } from "./words.js";

export class Makefile {
  readonly variables = new MakeScope();
  readonly rules = new RuleDatabase();
  readonly expander: MakeExpander;
  readonly exported = new Set<string>();
  exportsAll = false;
  /**
   * The recipes that the next line starting with a tab belongs to. There are several when each arm of a conditional has
   * a rule header and one recipe follows the `endif`.
   */
  private recipes: { recipe: Recipe; when: PresenceCondition }[] = [];
  /** The line of a file that is being read. Text under `$(eval)` has the line that evaluates it. */
  private position?: BuildFileSpan;
  /** The files of `-include` that do not exist. */
  private readonly absentIncludes: Word[] = [];
  private readonly inputStack: (BuildFile | ConditionalText)[] = [];

  constructor(
    private readonly builder: BuildModelBuilder,
    readonly commandLine: MakeCommandLine,
  ) {
    const { folder, goals, inherited, path } = commandLine;
    this.expander = new MakeExpander(builder, folder, this.variables, (code) => this.evaluate(code));
    this.read(MakeText.ofValue(literal(builtInMakefile(builder.configuration.platform))));
    this.rules.markBuiltIn();
    for (const [name, variable] of this.variables.entries())
      this.variables.put(name, { ...variable, origin: "default" });
    const facts = { CURDIR: absolute(folder), PWD: absolute(folder), MAKECMDGOALS: goals.join(" "), MAKEFILE_LIST: "" };
    for (const [name, text] of Object.entries(facts)) this.variables.put(name, simpleVariable(literal(text), "file"));
    for (const [name, variable] of inherited) this.variables.put(name, variable);
    const file = builder.open(path);
    if (file)
      this.readFile(file, absolute(path) === `${absolute(folder)}/${basename(path)}` ? basename(path) : absolute(path));
    // Make first runs the rule for an included file, and then reads the file.
    for (const { text, when, at } of this.absentIncludes) {
      if (this.rules.explicit.get(plainName(text))?.some(({ recipe }) => recipe.lines.length > 0))
        this.skipCode(`includes ${basename(text)}, which the build writes`, when, at);
    }
  }

  private readFile(file: BuildFile, written: string): void {
    if (this.inputStack.includes(file) && this.expander.when.truth !== YES) return;
    this.assign({
      name: "MAKEFILE_LIST",
      operator: "+=",
      template: literal(written),
      override: false,
      when: this.expander.when,
    });
    this.nested(file, () => this.read(MakeText.ofFile(file)));
  }

  private nested(source: BuildFile | ConditionalText, read: () => void): void {
    if (this.inputStack.push(source) > MAX_NESTING)
      throw new UnreadableBuildError("it includes or evaluates itself without end");
    const { position } = this;
    this.recipes = [];
    read();
    this.position = position;
    this.recipes = [];
    this.inputStack.pop();
  }

  /** Handles `$(eval)`. It reads the default build's text, and also the other alternatives if there are few. */
  private evaluate(code: ConditionalText): void {
    const active = code.filter(mayBeActive);
    const cases = combinations([code]) ?? combinations([active]);
    if (!cases) this.skipCode("evaluates text that has too many alternatives");
    for (const { texts, when } of cases ?? []) {
      const text = MakeText.ofValue(code.filter((piece) => piece.when.and(when) !== NEVER));
      if (this.expander.when.and(when) === NEVER) continue;
      if (UNKNOWN_LINE.test(texts[0]!)) this.skipCode("evaluates text that is not known", when);
      this.expander.within(when, () => this.nested(code, () => this.read(text)));
    }
  }

  /** Records that the current line runs code that cannot be read, which may set any variable and add any rule. */
  private skipCode(cause: string, when = ALWAYS, at = this.position): void {
    const { builder, expander } = this;
    const condition = expander.when.and(when);
    if (condition.truth === NO) return;
    expander.unreadCode = expander.unreadCode.or(condition);
    if (at) builder.skipFolder(at, cause, expander.folder);
  }

  private read(source: MakeText): void {
    const { expander } = this;
    const entry = expander.when;
    /** For each open conditional: the condition that no arm has been taken yet, and the condition outside it. */
    const open: { remaining: PresenceCondition; outer: PresenceCondition }[] = [];
    const enter = (condition: MakeText | undefined): void => {
      const inner = open.at(-1)!;
      expander.when = inner.remaining;
      const taken = condition && inner.remaining !== NEVER ? this.branchOf(condition) : ALWAYS;
      [expander.when, inner.remaining] = [inner.remaining.and(taken), inner.remaining.unless(taken)];
    };
    const lines = source.lines().reverse();
    for (let raw = lines.pop(); raw; raw = lines.pop()) {
      this.builder.budget.spendOnText(raw.text.length + 80);
      if (raw.text.startsWith("\t") && this.addToRecipes(raw)) continue;
      if (this.inputStack.at(-1) instanceof BuildFile) this.position = this.builder.position = raw.spanAt();
      const comment = raw.find("#");
      const line = (comment < 0 ? raw : raw.slice(0, comment)).trimStart();
      const isAssigned = /^\w+\s*[:+?]?=/.test(line.text);
      if (CONDITIONAL.test(line.text) && !isAssigned) {
        open.push({ remaining: expander.when, outer: expander.when });
        enter(line);
      } else if (/^else\b(?![-.:])/.test(line.text) && open.length > 0 && !isAssigned) {
        const rest = line.slice("else".length).trim();
        enter(CONDITIONAL.test(rest.text) ? rest : undefined);
      } else if (/^endif\s*$/.test(line.text)) expander.when = open.pop()?.outer ?? entry;
      else if (/^((override|export)\s+)*define\s/.test(line.text) && !isAssigned) this.define(line, lines);
      else if (/^(\.(if|include)\b|!(if|include)\b)/i.test(line.text))
        throw new UnreadableBuildError("it is not written for GNU Make");
      else if (line.text.trim() !== "" && expander.when !== NEVER) this.readLine(line);
    }
    expander.when = entry;
  }

  private addToRecipes(line: MakeText): boolean {
    const here = this.expander.when;
    if (anyOf(this.recipes).given(here).truth === NO) return false;
    const template = parseUnexpanded(line.slice(1));
    for (const { recipe, when } of this.recipes) recipe.lines.push({ template, when: when.and(here) });
    return true;
  }

  private branchOf(line: MakeText): PresenceCondition {
    const keyword = CONDITIONAL.exec(line.text)![0];
    const rest = line.slice(keyword.length).trim();
    const holds = keyword.endsWith("def") ? this.isDefined(textOf(this.expand(rest)).trim()) : this.areEqual(rest);
    const negated = keyword.startsWith("ifn");
    const opposite = negated ? keyword.replace("ifn", "if") : keyword.replace("if", "ifn");
    const operands = rest.text.replace(/\s+/g, " ");
    return this.builder.branches.fresh(
      negated ? not(holds) : holds,
      `${keyword} ${operands}`,
      `${opposite} ${operands}`,
    );
  }

  private isDefined(name: string): Truth {
    const { expander } = this;
    const parts = expander.variables
      .get(name)
      .parts.filter(({ expanded, template }) => !expanded && template.length > 0);
    const written = anyOf(parts).given(expander.when);
    return written.truth === YES ? YES : or(written.truth, expander.isNonBlank(expander.lookUp(name)));
  }

  private areEqual(operands: MakeText): Truth {
    const quoted = /^(["'])(.*?)\1\s+(["'])(.*)\3$/d.exec(operands.text)?.indices;
    const sides = quoted
      ? [operands.slice(...quoted[2]!), operands.slice(...quoted[4]!)]
      : splitArguments(operands.slice(1, operands.text.length - 1), 2).map((side) => side.trim());
    const values = sides.map((side) => this.expand(side));
    if (values.length < 2) return MAYBE;
    if (values.some((value) => value.length === 0)) return not(this.expander.isNonBlank(values.flat()));
    return decide(values, (a, b) => (isKnown(a + b) ? truthOf(a === b) : MAYBE));
  }

  private define(header: MakeText, lines: MakeText[]): void {
    const [, name = "", operator = "="] = /define\s+(\S*?)\s*([:+?]*=)?\s*$/.exec(header.text) ?? [];
    const body: MakeText[] = [];
    for (let depth = 1, line = lines.pop(); line; line = lines.pop()) {
      depth += /^\s*define\s/.test(line.text) ? 1 : /^\s*endef\b/.test(line.text) ? -1 : 0;
      if (depth === 0) break;
      body.push(line);
    }
    const template = body.flatMap((line, index) => [...literal(index > 0 ? "\n" : ""), ...parseUnexpanded(line)]);
    const expanded = textOf(this.expand(MakeText.ofValue(literal(name))));
    this.assign({
      name: expanded,
      operator,
      template,
      override: header.text.startsWith("override"),
      when: this.expander.when,
    });
    this.recipes = [];
  }

  private readLine(line: MakeText): void {
    const { expander } = this;
    this.recipes = this.recipes
      .map((open) => ({ ...open, when: open.when.unless(expander.when) }))
      .filter(({ when }) => when !== NEVER);
    const assignments = this.assignmentsIn(line);
    if (assignments) return assignments.forEach((assignment) => this.assign(assignment));
    const [, directive = ""] = /^([-s]?include|(?:un)?export|vpath|undefine)(?:\s|$)/.exec(line.text) ?? [];
    if (directive === "") return this.readRule(line);
    const words = wordsOf(this.expand(line.slice(directive.length)));
    if (directive === "vpath") this.rules.addSearchPath(words[0]?.text ?? "%", under(words.slice(1), expander.when));
    else if (directive === "export" && words.length === 0) this.exportsAll ||= expander.when.truth !== NO;
    for (const word of words) {
      if (directive.endsWith("include")) this.include(word, directive !== "include");
      else if (directive === "export") this.exported.add(word.text);
      else if (directive === "undefine")
        this.assign({ name: word.text, operator: directive, template: [], override: false, when: expander.when });
    }
  }

  /** A line's assignments, one for each alternative of the variable's name. `undefined` if it is not an assignment. */
  private assignmentsIn(whole: MakeText): MakeAssignment[] | undefined {
    const modifiers = MODIFIERS.exec(whole.text)![0];
    const line = whole.slice(modifiers.length);
    const sign = line.find(":=;");
    const tail = sign < 0 ? undefined : /^:*=/.exec(line.text.slice(sign, sign + 4))?.[0];
    if (!tail) return undefined;
    const start = tail === "=" && "+?!".includes(line.text[sign - 1] ?? " ") ? sign - 1 : sign;
    const operator = line.text.slice(start, sign) + tail;
    const value = parseUnexpanded(line.slice(sign + tail.length).trimStart());
    const template =
      operator === "!=" ? [{ kind: "function" as const, name: "shell", args: [value], at: line.spanAt() }] : value;
    return (alternatives(this.expand(line.slice(0, start).trim())) ?? literal(UNKNOWN)).map(({ text: name, when }) => {
      if (modifiers.includes("export")) this.exported.add(name);
      if (!isKnown(name) && when.and(this.expander.when).truth !== NO) this.builder.markUnread(this.commandLine.folder);
      return {
        name,
        operator: operator === "!=" ? ":=" : operator,
        template,
        override: modifiers.includes("override"),
        when: this.expander.when.and(when),
      };
    });
  }

  private assign(assignment: MakeAssignment): void {
    this.variables.assign(assignment, this.expander.expand);
  }

  private include(written: Word, optional: boolean): void {
    const { builder, expander } = this;
    for (const { text, when } of hasWildcard(written.text) ? wildcard(expander, written) : [written]) {
      const path = isKnown(text) ? resolveFrom(expander.folder, text) : undefined;
      const file = BY_PRODUCT.test(text) && optional ? undefined : builder.open(path);
      const condition = expander.when.and(when);
      if (file && condition !== NEVER) expander.within(when, () => this.readFile(file, text));
      if (file || BY_PRODUCT.test(text)) continue;
      const name = basename(text);
      const cause = isKnown(name)
        ? `includes ${name}, which is not in the repository`
        : "includes a file whose name is not known";
      // A missing `-include` file is taken to hold a user's own settings, unless `configure` writes it from a `.in`
      // file, a rule makes it, or it may be a makefile of the repository.
      const mayExist =
        path === undefined ? text.includes(UNKNOWN) && /\.ma?k$|akefile/.test(name) : builder.tree.has(`${path}.in`);
      if (!optional || mayExist) this.skipCode(cause, when);
      else this.absentIncludes.push({ text, when: condition, at: this.position });
    }
  }

  private readRule(line: MakeText): void {
    const colon = line.find(":");
    if (colon < 0) {
      // A line without a colon is a call such as `$(info …)` or `$(eval …)`, or a reference that expands to a whole
      // rule.
      const value = this.expand(line);
      if (!value.some(({ text }) => /[:=]/.test(text))) return;
      return this.inputStack.length < MAX_NESTING / 2 ? this.evaluate(value) : this.skipCode("nests too deeply");
    }
    const { when } = this.expander;
    const targets = under(this.names(line.slice(0, line.text[colon - 1] === "&" ? colon - 1 : colon)), when);
    const isDoubleColon = line.text[colon + 1] === ":";
    const rest = line.slice(colon + (isDoubleColon ? 2 : 1)).trimStart();
    const assignments = this.assignmentsIn(rest);
    if (assignments) {
      const fixed = assignments.map((one) =>
        one.operator.startsWith(":") ? { ...one, template: this.expander.expand(one.template) } : one,
      );
      return this.rules.addAssignments(targets, fixed);
    }
    const semicolon = rest.find(";");
    const head = semicolon < 0 ? rest : rest.slice(0, semicolon);
    const second = head.find(":");
    const recipe = {
      lines: semicolon < 0 ? [] : [{ template: parseUnexpanded(rest.slice(semicolon + 1)), when }],
      at: line.spanAt(),
      isDoubleColon,
    };
    this.recipes.push({ recipe, when });
    const pattern = second < 0 ? undefined : textOf(this.expand(head.slice(0, second))).trim();
    this.rules.add(targets, pattern, this.names(head.slice(second + 1)), recipe);
  }

  private names(text: MakeText): Word[] {
    return wordsOf(this.expand(text)).flatMap((word) => {
      const found = /[*?]/.test(word.text) && !/[%$]/.test(word.text) ? wildcard(this.expander, word) : [];
      return found.length > 0 ? found : word.text.includes("$") ? { ...word, text: UNKNOWN } : word;
    });
  }

  private expand(text: MakeText): ConditionalText {
    return this.expander.expand(parseUnexpanded(text));
  }
}

const MAX_NESTING = 50;
/** A line that is nothing but unknown text. */
const UNKNOWN_LINE = new RegExp(`^ *${UNKNOWN}[ ${UNKNOWN}]*$`, "m");
const CONDITIONAL = /^(ifn?eq|ifn?def)(?=[\s(]|$)/;
const MODIFIERS = /^(?:(?:override|export|private)\s+(?![:+?!]*=))*/;
/** Dependency files and other by-products of a build, which a makefile includes if they exist. */
const BY_PRODUCT = /(\.(d|dd|P|Po|deps?|depends?|cmd)|depend\w*|deps)$/i;

export interface MakeCommandLine {
  /** The folder in which Make runs. It and `path`, the makefile, are from the repository's root. */
  readonly folder: string;
  readonly path: string;
  readonly goals: readonly string[];
  /** The variables from the command line and the environment. */
  readonly inherited: ReadonlyMap<string, MakeVariable>;
}
