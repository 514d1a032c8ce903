// One file's text, and the macros that it is handed, to its declarations and uses.
import { lineStarts } from "../base/edits.js";
import type { Language } from "../base/file-kinds.js";
import { Expander, type Expansions, newExpansions } from "./expander.js";
import { type Body, type EnclosingScope, type Facts, identifierOf, type Outline } from "./facts.js";
import type { MacroSource } from "./macro.js";
import { type Collected, noFacts, ParseContext, useOf } from "./parse/context.js";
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
const MAX_REDECLARATIONS = 100;

export function readOutline(file: ParseInput): Outline {
  const { tokens, dropped, droppedTokens } = fileTokens(file);
  const split = (expandBodies: boolean): [StatementReader, Expansions] => {
    const expander = new Expander(tokens, file.macros);
    return [new StatementReader(expander, file.language, expandBodies).readFile(), expander.expansions];
  };
  let [reader, expansions] = split(false);
  if (!reader.balanced) [reader, expansions] = split(true);

  const facts = noFacts();
  addUnparsedNames(facts, droppedTokens);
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
    if (batch.length > MAX_STATEMENT_TOKENS) return addUnparsedNames(facts, batch);
    const root = parse(batch, file.language);
    if (root.tainted && statements.length > 1) return statements.forEach((statement) => read([statement]));
    const parser = new ParseContext(
      batch,
      file.language,
      statements[0]!.enclosingScope,
      facts,
      reader.skipped,
      includesBetween,
      readDeclaration,
    );
    if (root.faulty) parser.giveUp(root);
    else for (const node of root.children) readDeclaration(parser, node);
  };
  const isRunaway = ({ tokens }: Statement): boolean =>
    expansions.exceeded !== undefined && Boolean(tokens[0]!.marks & EXPANDED);
  const [unread, others] = partition(reader.statements, (each) => isInstantiation(each) || isRunaway(each));
  for (const statement of unread) addUnparsedNames(facts, statement.tokens);
  batches(others).forEach(read);
  dropRepeats(facts);

  for (const macro of reader.unknownMacros) addUnparsedNames(facts, macro.arguments);
  addMacroUses(facts, [...expansions.invoked, ...reader.unknownMacros.map(({ name }) => name)]);
  return {
    ...facts,
    unparsedNames: [...new Set(facts.unparsedNames)],
    linkageBlocks: reader.linkageBlocks,
    enclosingScope: Object.fromEntries(
      [...reader.enclosingScope].filter(([index]) => directives[index]?.kind === "include"),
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
    const enclosingScope: EnclosingScope = { scope: owner?.member ? "" : body.context.scope, linkage: owner?.linkage };
    const parser = new ParseContext(
      tokens,
      file.language,
      enclosingScope,
      facts,
      new Map(),
      () => false,
      readDeclaration,
    );
    parser.context = body.context;
    parser.inFunction = true;
    for (const { name, type } of body.locals) parser.locals.push({ name, value: type && { kind: "typed", type } });
    const root = parse(tokens, file.language);
    const content = contentOf(root);
    if (content) readUses(parser, content);
    else parser.giveUp(root);
    return facts;
  };
}

/** A file that is included inside a class, function or initializer: any name that it yields may be declared there. */
export function readFragment(file: ParseInput): Outline {
  const { tokens, dropped, droppedTokens } = fileTokens(file);
  const facts = noFacts();
  addUnparsedNames(facts, new Expander(tokens, file.macros).all());
  addUnparsedNames(facts, droppedTokens);
  return {
    ...facts,
    unparsedNames: [...new Set(facts.unparsedNames)],
    linkageBlocks: [],
    enclosingScope: {},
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
function dropRepeats({ declarations, unparsedNames, bodies }: Collected): void {
  const counts = new Map<string, number>();
  const indexes: (number | undefined)[] = [];
  let kept = 0;
  for (const declaration of declarations) {
    const key = `${declaration.scope} ${declaration.qualifier?.join()} ${declaration.name}`;
    const count = counts.get(key) ?? 0;
    counts.set(key, count + 1);
    if (count === MAX_REDECLARATIONS) unparsedNames.push(identifierOf(declaration.name));
    indexes.push(count < MAX_REDECLARATIONS ? kept : undefined);
    if (count < MAX_REDECLARATIONS) declarations[kept++] = declaration;
  }
  if (kept === declarations.length) return;
  declarations.length = kept;
  bodies.forEach((body, i) => (bodies[i] = { ...body, owner: indexes[body.owner ?? -1] }));
}

function addUnparsedNames({ unparsedNames }: Collected, tokens: readonly Token[]): void {
  for (const { kind, text } of tokens) if (kind === "name" && !KEYWORDS.has(text)) unparsedNames.push(text);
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
    if (batch && size <= BATCH_TOKENS && batch[0]!.enclosingScope === statement.enclosingScope) batch.push(statement);
    else {
      result.push([statement]);
      size = statement.tokens.length;
    }
  }
  return result;
}
