// Parses one file into its outline: its declarations and the names that they use, without function bodies. Bodies are
// parsed later, on demand. The caller supplies the macros, so no other file is read.
import { lineStarts } from "../base/edits.js";
import type { Language } from "../base/file-kinds.js";
import { Expander, type Expansions, newFileExpansions } from "./expander.js";
import { type Body, type EnclosingScope, type Facts, identifierOf, type Outline } from "./facts.js";
import type { MacroSource } from "./macro.js";
import { type Collected, noFacts, ParseContext, useOf } from "./parse/context.js";
import { readDeclaration } from "./parse/declarations.js";
import { Dialect, KEYWORDS } from "./parse/dialect.js";
import { keepingKeywords } from "./parse/keyword-macros.js";
import { possiblyPastedNames } from "./parse/pasted-names.js";
import { bodyTokens, fileTokens, type Text } from "./parse/segments.js";
import { locationOf, type Statement, StatementReader } from "./parse/statements.js";
import { child, type Node, parse } from "./parse/tree.js";
import { readUses } from "./parse/uses.js";
import { EXPANDED, type Token } from "./token.js";

export interface ParseInput extends Text {
  readonly language: Language;
  readonly macros: MacroSource;
}

/** Statements are parsed in batches of up to this many tokens, because each call of tree-sitter has a fixed cost. */
const BATCH_TOKENS = 600;
/** A larger statement or body is not parsed. It is either a data table or hostile input. */
const MAX_STATEMENT_TOKENS = 400_000;
const MAX_REDECLARATIONS = 100;

export function readOutline(file: ParseInput): Outline {
  const { tokens, droppedSegments, droppedTokens } = fileTokens(file);
  const split = (expandBodies: boolean): [StatementReader, Expansions] => {
    const expander = new Expander(tokens, keepingKeywords(file.macros, file.language), newFileExpansions());
    return [new StatementReader(expander, file.language, expandBodies).readFile(), expander.expansions];
  };
  let [reader, expansions] = split(false);
  // Unbalanced braces may come from a macro that opens or closes one inside a function. Retry, expanding bodies too.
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
  let unparsedLine: number | undefined;
  const read = (statements: readonly Statement[]): void => {
    const batch = statements.length === 1 ? statements[0]!.tokens : statements.flatMap((statement) => statement.tokens);
    const root = batch.length > MAX_STATEMENT_TOKENS ? undefined : parse(batch, file.language);
    if (!root && statements.length === 1) {
      unparsedLine ??= batch[0]!.line;
      return addUnparsedNames(facts, batch);
    }
    // After a syntax error, parse each statement alone, so that error recovery cannot swallow its neighbours.
    if (!root || (root.tainted && statements.length > 1)) return statements.forEach((statement) => read([statement]));
    const parser = new ParseContext(
      batch,
      file.language,
      statements[0]!.enclosingScope,
      facts,
      reader.skipped,
      includesBetween,
      readDeclaration,
    );
    parser.macros = file.macros;
    // Error recovery has cut the declaration in pieces, and the piece with its name may read as something else.
    if (root.tainted && root.children.length > 1) addUnparsedNames(facts, namesBeforeParentheses(batch));
    if (root.faulty) parser.giveUp(root);
    else for (const node of root.children) readDeclaration(parser, node);
  };
  // Once macro expansion has hit a limit, any statement that starts with a macro may be cut short.
  const mayBeTruncated = ({ tokens }: Statement): boolean =>
    expansions.exceeded !== undefined && Boolean(tokens[0]!.marks & EXPANDED);
  const [unparsed, parseable] = partition(
    reader.statements,
    (each) => isExplicitInstantiation(each) || mayBeTruncated(each),
  );
  for (const statement of unparsed) addUnparsedNames(facts, statement.tokens);
  batches(parseable).forEach(read);
  capRedeclarations(facts);

  for (const macro of reader.unknownMacros) addUnparsedNames(facts, macro.arguments);
  addUnparsedNames(facts, possiblyPastedNames(reader.unknownMacros, tokens, facts.declarations));
  // Where the macro is not defined, its name is declared: `int trace(int n) {…}` after a doubtful `#define trace NULL`.
  addUnparsedNames(
    facts,
    expansions.uncertain.filter(({ text }) => /[a-z]/.test(text)),
  );
  addMacroUses(facts, [...expansions.invoked, ...reader.unknownMacros.map(({ name }) => name)]);
  return {
    ...facts,
    unparsedNames: [...new Set(facts.unparsedNames)],
    linkageBlocks: reader.linkageBlocks,
    enclosingScope: Object.fromEntries(
      [...reader.enclosingScope].filter(([index]) => directives[index]?.kind === "include"),
    ),
    droppedSegments,
    mayHaveUnknownScope:
      !reader.balanced ||
      reader.unknownMacros.some(({ name, alone }) => alone && /BEGIN|START|OPEN|EXTERN/i.test(name.text)),
    exceeded: expansions.exceeded ?? (unparsedLine === undefined ? undefined : tooMuchAt(unparsedLine)),
  };
}

const tooMuchAt = (line: number): string => `the code on line ${line} is too long or too hard for the parser`;

/** Returns a function that parses one of the outline's bodies. All its calls share one budget for macro expansion. */
export function bodyReader(file: ParseInput, outline: Outline): (body: Body) => Facts {
  const starts = lineStarts(file.text);
  const expansions = newFileExpansions();
  const macros = keepingKeywords(file.macros, file.language);
  return (body) => {
    const facts = noFacts();
    const written = bodyTokens(file, starts, body, outline.droppedSegments);
    if (!written[0]) return facts;
    const dialect = new Dialect(new Expander(written, macros, expansions), file.language);
    const syntheticTokens = (text: string): Token[] => text.split(" ").map((word) => ({ ...written[0]!, text: word }));
    // The grammar needs a whole declaration, so wrap the body as `void f() {…}` or `int f = {…};`.
    const tokens = syntheticTokens(body.kind === "function" ? "void f ( )" : "int f =");
    for (let token = dialect.next(); token; token = dialect.next()) tokens.push(token);
    if (body.kind === "initializer") tokens.push(...syntheticTokens(";"));
    addMacroUses(facts, expansions.invoked.splice(0));
    const root = tokens.length > MAX_STATEMENT_TOKENS ? undefined : parse(tokens, file.language);
    // A long initializer is a table of data, which no user expects to be checked.
    if (!root) return body.kind === "function" ? { ...facts, exceeded: tooMuchAt(body.line) } : facts;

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
    const content = unwrapBody(root);
    if (content) readUses(parser, content);
    else parser.giveUp(root);
    return facts;
  };
}

/**
 * Makes the outline of a file that is included inside a class, function or initializer. Such a file cannot be parsed
 * alone, so every name in its expansion is recorded as unparsed, which means that it may be declared there.
 */
export function readFragment(file: ParseInput): Outline {
  const { tokens, droppedSegments, droppedTokens } = fileTokens(file);
  const facts = noFacts();
  addUnparsedNames(facts, new Expander(tokens, file.macros).all());
  addUnparsedNames(facts, droppedTokens);
  return {
    ...facts,
    unparsedNames: [...new Set(facts.unparsedNames)],
    linkageBlocks: [],
    enclosingScope: {},
    droppedSegments,
    mayHaveUnknownScope: false,
  };
}

/** The body or initializer inside the wrapper that `bodyReader` added. Undefined if the wrapper did not parse. */
function unwrapBody(root: Node): Node | undefined {
  if (root.faulty || root.children.length !== 1) return undefined;
  return child(root.children[0], "body") ?? child(child(root.children[0], "declarator"), "value");
}

/**
 * Whether the statement is an explicit instantiation: `template class A<int>;`, with or without `extern`. The grammar
 * misreads these. All that matters is that they may define what they name, so their names are recorded as unparsed.
 */
const isExplicitInstantiation = ({ tokens }: Statement): boolean =>
  tokens[0]!.text === "extern"
    ? tokens[1]!.text === "template"
    : tokens[0]!.text === "template" && tokens[1]!.text !== "<";

/**
 * Keeps at most `MAX_REDECLARATIONS` declarations of each name, and records a name with more as unparsed. Declarations
 * of one name are compared in pairs, which would otherwise take quadratic time.
 */
function capRedeclarations({ declarations, unparsedNames, bodies }: Collected): void {
  const counts = new Map<string, number>();
  const newIndexes: (number | undefined)[] = [];
  let kept = 0;
  for (const declaration of declarations) {
    const key = `${declaration.scope} ${declaration.qualifier?.join()} ${declaration.name}`;
    const count = counts.get(key) ?? 0;
    counts.set(key, count + 1);
    if (count === MAX_REDECLARATIONS) unparsedNames.push(identifierOf(declaration.name));
    newIndexes.push(count < MAX_REDECLARATIONS ? kept : undefined);
    if (count < MAX_REDECLARATIONS) declarations[kept++] = declaration;
  }
  if (kept === declarations.length) return;
  declarations.length = kept;
  bodies.forEach((body, i) => (bodies[i] = { ...body, owner: newIndexes[body.owner ?? -1] }));
}

function addUnparsedNames({ unparsedNames }: Collected, tokens: readonly Token[]): void {
  for (const { kind, text } of tokens) if (kind === "name" && !KEYWORDS.has(text)) unparsedNames.push(text);
}

/** The tokens that a `(` follows, up to the first brace. */
function namesBeforeParentheses(tokens: readonly Token[]): Token[] {
  const brace = tokens.findIndex(({ text }) => text === "{");
  return tokens.filter((_, at) => tokens[at + 1]?.text === "(" && (brace < 0 || at < brace));
}

function addMacroUses({ uses }: Collected, names: readonly Token[]): void {
  const context = { scope: "" };
  for (const name of names) uses.push(useOf(name, "macro", context));
}

function partition<T>(items: readonly T[], test: (item: T) => boolean): [T[], T[]] {
  return [items.filter(test), items.filter((item) => !test(item))];
}

/** Groups consecutive statements that have the same enclosing scope into batches of up to `BATCH_TOKENS` tokens. */
function batches(statements: readonly Statement[]): Statement[][] {
  const groups: Statement[][] = [];
  let size = 0;
  for (const statement of statements) {
    const batch = groups.at(-1);
    size += statement.tokens.length;
    if (batch && size <= BATCH_TOKENS && batch[0]!.enclosingScope === statement.enclosingScope) batch.push(statement);
    else {
      groups.push([statement]);
      size = statement.tokens.length;
    }
  }
  return groups;
}
