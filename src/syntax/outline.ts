// One file's text, and the macros that it is handed, to its declarations and uses.
import { lineStarts } from "../base/edits.js";
import type { Language } from "../base/file-kinds.js";
import { Expander, type Expansions, newExpansions } from "./expander.js";
import { type Body, type Facts, identifierOf, type Outline, type Surroundings } from "./facts.js";
import type { MacroSource } from "./macro.js";
import { type Collected, noFacts, Reading, useOf } from "./parse/context.js";
import { readDeclaration } from "./parse/declarations.js";
import { Dialect, KEYWORDS } from "./parse/dialect.js";
import { bodyTokens, fileTokens, type Text } from "./parse/segments.js";
import { locationOf, type Statement, StatementReader } from "./parse/statements.js";
import { child, type Node, parse } from "./parse/tree.js";
import { readUses } from "./parse/uses.js";
import { EXPANDED, type Token } from "./token.js";

export interface ParseInput extends Text {
  readonly language: Language;
  readonly macros: MacroSource;
}

/** Statements are parsed together up to this size, since each parse has a price of its own. */
const BATCH_TOKENS = 600;
/** A larger statement or body is data, or hostile. */
const MAX_STATEMENT_TOKENS = 400_000;
const MAX_NAMESAKES = 100;

export function readOutline(file: ParseInput): Outline {
  const { tokens, dropped, droppedTokens } = fileTokens(file);
  const split = (expandBodies: boolean): [StatementReader, Expansions] => {
    const expander = new Expander(tokens, file.macros);
    return [new StatementReader(expander, file.language, expandBodies).readFile(), expander.expansions];
  };
  let [reader, expansions] = split(false);
  if (!reader.balanced) [reader, expansions] = split(true);

  const facts = noFacts();
  addHazy(facts, droppedTokens);
  for (const { name, scope, inline } of reader.namespaces) {
    const { line } = name;
    facts.declarations.push({
      kind: "namespace",
      name: name.text,
      scope,
      ...locationOf(name),
      firstLine: line,
      lastLine: line,
      inline: inline || undefined,
    });
  }
  const { directives } = file.scan;
  const includesBetween = (from: number, to: number): boolean =>
    directives.slice(from, to).some(({ kind }) => kind === "include");
  const read = (statements: readonly Statement[]): void => {
    const batch = statements.length === 1 ? statements[0]!.tokens : statements.flatMap((statement) => statement.tokens);
    if (batch.length > MAX_STATEMENT_TOKENS) return addHazy(facts, batch);
    const root = parse(batch, file.language);
    if (root.tainted && statements.length > 1) return statements.forEach((statement) => read([statement]));
    const reading = new Reading(
      batch,
      file.language,
      statements[0]!.surroundings,
      facts,
      reader.skipped,
      includesBetween,
      readDeclaration,
    );
    if (root.faulty) reading.giveUp(root);
    else for (const node of root.children) readDeclaration(reading, node);
  };
  const isRunaway = ({ tokens }: Statement): boolean =>
    expansions.exceeded !== undefined && Boolean(tokens[0]!.marks & EXPANDED);
  const [unread, others] = partition(reader.statements, (each) => isInstantiation(each) || isRunaway(each));
  for (const statement of unread) addHazy(facts, statement.tokens);
  batches(others).forEach(read);
  dropRepeats(facts);

  for (const macro of reader.unknownMacros) addHazy(facts, macro.arguments);
  addMacroUses(facts, [...expansions.invoked, ...reader.unknownMacros.map(({ name }) => name)]);
  return {
    ...facts,
    hazy: [...new Set(facts.hazy)],
    linkageBlocks: reader.linkageBlocks,
    surroundings: Object.fromEntries(
      [...reader.surroundings].filter(([index]) => directives[index]?.kind === "include"),
    ),
    dropped,
    unknownOpener:
      !reader.balanced ||
      reader.unknownMacros.some(({ name, alone }) => alone && /BEGIN|START|OPEN|EXTERN/i.test(name.text)),
    exceeded: expansions.exceeded,
  };
}

/** A reader for the bodies of one outline. */
export function bodyReader(file: ParseInput, outline: Outline): (body: Body) => Facts {
  const starts = lineStarts(file.text);
  const expansions = newExpansions();
  return (body) => {
    const facts = noFacts();
    const written = bodyTokens(file, starts, body, outline.dropped);
    if (!written[0]) return facts;
    const dialect = new Dialect(new Expander(written, file.macros, expansions), file.language);
    const filler = (text: string): Token[] => text.split(" ").map((word) => ({ ...written[0]!, text: word }));
    const tokens = filler(body.kind === "function" ? "void f ( )" : "int f =");
    for (let token = dialect.next(); token; token = dialect.next()) tokens.push(token);
    if (body.kind === "initializer") tokens.push(...filler(";"));
    addMacroUses(facts, expansions.invoked.splice(0));
    if (tokens.length > MAX_STATEMENT_TOKENS) return facts;

    const owner = body.owner === undefined ? undefined : outline.declarations[body.owner];
    const surroundings: Surroundings = { scope: owner?.member ? "" : body.context.scope, linkage: owner?.linkage };
    const reading = new Reading(tokens, file.language, surroundings, facts, new Map(), () => false, readDeclaration);
    reading.context = body.context;
    reading.inFunction = true;
    for (const { name, type } of body.locals) reading.locals.push({ name, value: type && { kind: "typed", type } });
    const root = parse(tokens, file.language);
    const content = contentOf(root);
    if (content) readUses(reading, content);
    else reading.giveUp(root);
    return facts;
  };
}

/** A file that is included inside a class, function or initializer: any name that it yields may be declared there. */
export function readFragment(file: ParseInput): Outline {
  const { tokens, dropped, droppedTokens } = fileTokens(file);
  const facts = noFacts();
  addHazy(facts, new Expander(tokens, file.macros).all());
  addHazy(facts, droppedTokens);
  return {
    ...facts,
    hazy: [...new Set(facts.hazy)],
    linkageBlocks: [],
    surroundings: {},
    dropped,
    unknownOpener: false,
  };
}

function contentOf(root: Node): Node | undefined {
  if (root.faulty || root.children.length !== 1) return undefined;
  return child(root.children[0], "body") ?? child(child(root.children[0], "declarator"), "value");
}

/** The grammar misreads these. They define what they name, which is all that matters about them. */
const isInstantiation = ({ tokens }: Statement): boolean =>
  tokens[0]!.text === "extern"
    ? tokens[1]!.text === "template"
    : tokens[0]!.text === "template" && tokens[1]!.text !== "<";

/** Declarations of one name are compared in pairs, so past some number the name counts as unread. */
function dropRepeats({ declarations, hazy, bodies }: Collected): void {
  const counts = new Map<string, number>();
  const indexes: (number | undefined)[] = [];
  let kept = 0;
  for (const declaration of declarations) {
    const key = `${declaration.scope} ${declaration.qualifier?.join()} ${declaration.name}`;
    const count = counts.get(key) ?? 0;
    counts.set(key, count + 1);
    if (count === MAX_NAMESAKES) hazy.push(identifierOf(declaration.name));
    indexes.push(count < MAX_NAMESAKES ? kept : undefined);
    if (count < MAX_NAMESAKES) declarations[kept++] = declaration;
  }
  if (kept === declarations.length) return;
  declarations.length = kept;
  bodies.forEach((body, i) => (bodies[i] = { ...body, owner: indexes[body.owner ?? -1] }));
}

function addHazy({ hazy }: Collected, tokens: readonly Token[]): void {
  for (const { kind, text } of tokens) if (kind === "name" && !KEYWORDS.has(text)) hazy.push(text);
}

function addMacroUses({ uses }: Collected, names: readonly Token[]): void {
  const context = { scope: "" };
  for (const name of names) uses.push(useOf(name, "macro", context));
}

function partition<T>(items: readonly T[], test: (item: T) => boolean): [T[], T[]] {
  return [items.filter(test), items.filter((item) => !test(item))];
}

function batches(statements: readonly Statement[]): Statement[][] {
  const result: Statement[][] = [];
  let size = 0;
  for (const statement of statements) {
    const batch = result.at(-1);
    size += statement.tokens.length;
    if (batch && size <= BATCH_TOKENS && batch[0]!.surroundings === statement.surroundings) batch.push(statement);
    else {
      result.push([statement]);
      size = statement.tokens.length;
    }
  }
  return result;
}
