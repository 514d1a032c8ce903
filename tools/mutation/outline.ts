// A rough reading of a C or C++ file, enough to find places to edit. It shares nothing with the engine on purpose: a
// misreading that both had would hide its own mutants.

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A whole line, with its line ending. */
export interface Include extends Span {
  readonly name: string;
}

/** A statement at namespace scope. */
export interface Statement extends Span {
  readonly kind: "prototype" | "function" | "class" | "variable" | "declaration";
  readonly name: string;
  readonly namespaces: readonly string[];
  /** Its text up to the first brace, with comments and strings blanked. */
  readonly head: string;
}

export interface Outline {
  readonly includes: readonly Include[];
  /** The lines of the include guard. */
  readonly guard: readonly Span[];
  readonly statements: readonly Statement[];
  /** The opening and the closing of each `extern "C"` block. */
  readonly linkageBlocks: readonly (readonly Span[])[];
}

const COMMENT_OR_LITERAL = /\/\/.*|\/\*[^]*?\*\/|R"(\w*)\([^]*?\)\1"|"(?:\\[^]|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'/g;
const DIRECTIVE = /^[ \t]*#[ \t]*(\w*)((?:\\\r?\n|.)*)\r?\n?/gm;
/** Such as a lone `BEGIN_NAMESPACE` or `DISABLE_WARNINGS(4251)`, which would pass for the start of a statement. */
const MACRO_LINE = /^[A-Z][A-Z\d_]+(?:\([^(){};]*\))?[ \t]*\r?\n(?=[ \t]*\r?\n)/gm;

const blank = (text: string): string => text.replace(/[^\n]/g, " ");

export function outlineOf(text: string): Outline {
  const bare = text.replace(COMMENT_OR_LITERAL, (found) => (found === '"C"' ? found : blank(found)));
  const directives = [...bare.matchAll(DIRECTIVE)].map((match) => ({
    start: match.index,
    end: match.index + match[0].length,
    word: match[1]!,
    rest: match[2]!.trim(),
  }));

  const includes = directives.flatMap(({ start, end, word }) => {
    const name = word === "include" && /["<](.+?)[">]/.exec(text.slice(start, end))?.[1];
    return name ? [{ start, end, name }] : [];
  });

  const [first, second] = directives;
  const isGuarded = first?.word === "ifndef" && second?.word === "define" && second.rest === first.rest;
  const pragma = directives.filter(({ word, rest }) => word === "pragma" && rest === "once");
  const guard = isGuarded && directives.at(-1)?.word === "endif" ? [first, second, directives.at(-1)!] : pragma;

  const { statements, linkageBlocks } = readStatements(firstBranches(bare, directives).replace(MACRO_LINE, blank));
  const isPlain = ({ start, end }: Span): boolean => !directives.some((line) => line.start < end && line.end > start);
  return { includes, guard, statements: statements.filter(isPlain), linkageBlocks };
}

/** Blanks directives, and each `#else` branch whose braces do not balance. */
function firstBranches(bare: string, directives: readonly (Span & { word: string })[]): string {
  let code = "";
  directives.forEach((directive, index) => {
    const after = bare.slice(directive.end, directives[index + 1]?.start);
    const repeatsBrace = directive.word.startsWith("el") && after.split("{").length !== after.split("}").length;
    code += bare.slice(code.length, directive.start) + blank(bare.slice(directive.start, directive.end));
    if (repeatsBrace) code += blank(after);
  });
  return code + bare.slice(code.length);
}

function readStatements(code: string): Pick<Outline, "statements" | "linkageBlocks"> {
  const statements: Statement[] = [];
  const linkageBlocks: Span[][] = [];
  const scopes: (Span & { namespace?: string })[] = [];
  let from = 0;
  let depth = 0;
  for (const { 0: mark, index } of code.matchAll(/[{};]/g)) {
    if (depth > 0 && mark !== "}") {
      if (mark === "{") depth++;
      continue;
    }
    const text = code.slice(from, index + 1).trimStart();
    const span = { start: index + 1 - text.length, end: index + 1 };
    const head = text.split("{")[0]!;
    if (mark === "{") {
      const scope = /\bnamespace\s*([\w:]*)\s*$|extern\s*"C"\s*$/.exec(head);
      if (scope) scopes.push({ ...span, namespace: scope[1] });
      else depth++;
    } else if (mark === "}" && depth === 0) {
      const scope = scopes.pop();
      if (scope && scope.namespace === undefined) linkageBlocks.push([scope, { start: index, end: index + 1 }]);
    } else {
      if (mark === "}" && (--depth > 0 || !head.includes("(") || /^[^(]*=/.test(head))) continue;
      const shape = shapeOf(head, mark === "}" ? "body" : text.includes("{") ? "braces" : "none");
      if (shape) statements.push({ ...span, ...shape, head, namespaces: scopes.flatMap((s) => s.namespace ?? []) });
    }
    if (depth === 0) from = index + 1;
  }
  return { statements, linkageBlocks };
}

function shapeOf(head: string, braces: "body" | "braces" | "none"): Pick<Statement, "kind" | "name"> | undefined {
  const shape = (kind: Statement["kind"], pattern: RegExp): ReturnType<typeof shapeOf> => {
    const name = pattern.exec(head)?.[1];
    // An upper-case name is a macro's call, such as a test case.
    return name && /[a-z]/.test(name) ? { kind, name } : undefined;
  };
  if (braces === "body") return shape("function", /([\w:~]+)\s*\(/);
  if (/^(?:typedef|using|extern [^(]*$|struct \w+;|class \w+;)/.test(head) && braces === "none") {
    return shape("declaration", /(\w+)\W*$/);
  }
  if (/^[^(]*=/.test(head)) return shape("variable", /([\w:]+)\s*(?:\[.*\])?\s*=/);
  if (braces === "none") return shape("prototype", /([\w:]+)\s*\(/);
  return shape("class", /^(?:typedef\s+)?(?:class|struct)\s+(?:[A-Z_]+\s+)?(\w+)/);
}
