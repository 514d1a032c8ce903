// Reads declarations from the text that `clang -Xclang -ast-dump` prints, a line at a time, because the dump of one Qt
// source has a million lines. The dump has to be of preprocessed text. Clang would otherwise place a declaration that a
// macro writes in the macro's body, and not where the macro is used.
import { type Declaration, joinScope } from "../../src/syntax/index.js";
import { plainName } from "./names.js";

export interface AstDeclaration {
  readonly path: string;
  readonly line: number;
  readonly kind: Declaration["kind"];
  readonly name: string;
  /** Without unnamed namespaces and classes, inline namespaces and template arguments. */
  readonly scope: string;
  defines: boolean;
  parameterCount?: number;
  /** Whether it is written inside a function. Only functions and `static` or `extern` variables are recorded there. */
  readonly isLocal?: boolean;
}

export interface Ast {
  readonly declarations: AstDeclaration[];
  readonly inlineNamespaces: string[];
}

interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

interface Node {
  readonly type: string;
  /** The scope of the declarations among its children. */
  readonly scope: string;
  readonly place?: Place;
  readonly end?: Place;
  readonly isLocal: boolean;
  /** Whether the compiler made it, and so everything below it: an implicit member or an instantiation. */
  isImplicit: boolean;
  /** Of a template: whether its pattern has been read. The declarations after that are instantiations. */
  hasPattern?: boolean;
  declaration?: AstDeclaration;
}

const LOCATION = String.raw`<invalid sloc>|col:\d+|(?:<[a-z -]+>|[^<>]+?):\d+:\d+`;
const NODE = new RegExp(
  String.raw`^([|\x60 -]*)(?:\w+: )?(\w+) (0x\w+)(?: parent (0x\w+))?(?: prev 0x\w+)? <(${LOCATION})(?:, (${LOCATION}))?>(.*)`,
);
/** A template argument has no address, but its location is still the one that the next location is relative to. */
const TEMPLATE_ARGUMENT = new RegExp(String.raw`^[|\x60 -]*TemplateArgument <(${LOCATION})(?:, (${LOCATION}))?>`);
const NAME_LOCATION = new RegExp(`^ (${LOCATION})(.*)`);
/** The words before a name. A word that comes straight before the type is the name itself. */
const MARKS = /^(?: (?:implicit|used|referenced|invalid|constexpr|consteval)(?= [^']))*/;

const KINDS: readonly (readonly [RegExp, AstDeclaration["kind"]])[] = [
  [/^(Function|CXX(Method|Constructor|Destructor|Conversion))Decl$/, "function"],
  [/^Var(Template(Partial)?Specialization)?Decl$/, "variable"],
  [/^FieldDecl$/, "field"],
  [/^((CXX)?Record|ClassTemplate(Partial)?Specialization)Decl$/, "class"],
  [/^EnumDecl$/, "enum"],
  [/^EnumConstantDecl$/, "enumerator"],
  [/^(Typedef|TypeAlias|NamespaceAlias|Concept)Decl$/, "typedef"],
  [/^NamespaceDecl$/, "namespace"],
  [/^(Using|UnresolvedUsing(Value|Typename))Decl$/, "using"],
];

export class AstDumpReader {
  readonly ast: Ast = { declarations: [], inlineNamespaces: [] };
  /** The dump leaves out the file and the line of a location when they are those of the one before. */
  private last: Place = { file: "", line: 0, column: 0 };
  /** The nodes from the root to the current one, by depth. */
  private readonly ancestors: Node[] = [];
  private readonly scopesByAddress = new Map<string, string>();

  /** `pathOf` gives the path in the repository of a file whose declarations are wanted. */
  constructor(private readonly pathOf: (file: string) => string | undefined) {}

  read(line: string): void {
    const match = NODE.exec(line);
    if (!match) {
      for (const location of TEMPLATE_ARGUMENT.exec(line)?.slice(1) ?? []) if (location) this.advance(location);
      return;
    }
    const [, indent = "", type = "", address = "", parentAddress, first = "", second, rest = ""] = match;
    const start = this.advance(first);
    const end = second ? this.advance(second) : start;
    const depth = indent.length / 2;
    // A line without a location is skipped, so the nearest node above may be more than one level up.
    this.ancestors.length = depth;
    const parent = this.ancestors.findLast(Boolean);
    const named = type.endsWith("Decl") ? NAME_LOCATION.exec(rest) : null;
    const place = named ? this.advance(named[1]!) : undefined;
    if (!parent) {
      this.scopesByAddress.set(address, "");
      this.ancestors[depth] = { type, scope: "", isLocal: false, isImplicit: false };
      return;
    }
    const owner = parent.declaration;
    if (owner?.kind === "function" && type === "ParmVarDecl") owner.parameterCount!++;
    if (owner?.kind === "function" && /^(Compound|CXXTry|CoroutineBody)Stmt$/.test(type)) owner.defines = true;
    const { scope, isImplicit } = parent;
    const node: Node = { type, scope, place, end, isImplicit, isLocal: parent.isLocal || !named };
    this.ancestors[depth] = named ? this.readDeclaration(node, parent, named[2]!, address, parentAddress) : node;
  }

  private advance(location: string): Place | undefined {
    if (location === "<invalid sloc>") return undefined;
    const [, file, line, column] = /^(?:col|(.*):(\d+)):(\d+)$/.exec(location)!;
    return (this.last = {
      file: file === undefined || file === "line" ? this.last.file : file,
      line: line === undefined ? this.last.line : Number(line),
      column: Number(column),
    });
  }

  private readDeclaration(node: Node, parent: Node, text: string, address: string, parentAddress?: string): Node {
    const kind = KINDS.find(([types]) => types.test(node.type))?.[1];
    if (!kind) return node;
    const marks = MARKS.exec(text)![0];
    const { name, flags } = nameIn(kind, text.slice(marks.length));
    const isMarkedImplicit = marks.includes("implicit") || /^ implicit '/.test(text);
    if (isMarkedImplicit && kind === "class" && name) this.checkForInstantiation(parent, node);
    node.isImplicit ||= isMarkedImplicit || parent.hasPattern === true;
    if (parent.type.endsWith("TemplateDecl")) parent.hasPattern = true;

    const isInlineNamespace = kind === "namespace" && flags.includes("inline");
    if (isInlineNamespace && !this.ast.inlineNamespaces.includes(name)) this.ast.inlineNamespaces.push(name);
    const scope = (parentAddress === undefined ? undefined : this.scopesByAddress.get(parentAddress)) ?? parent.scope;
    const opensScope = kind === "class" || (kind === "namespace" && !isInlineNamespace);
    const inner = opensScope ? joinScope(scope, name) : scope;
    if (kind === "class" || kind === "namespace") this.scopesByAddress.set(address, inner);
    if (kind === "enumerator" && parent.declaration) parent.declaration.defines = true;

    const isFriendClass = kind === "class" && this.ancestors.some((each) => each.type === "FriendDecl");
    const mayBeSymbol = kind === "function" || (kind === "variable" && /\b(static|extern)\b/.test(flags));
    const isWanted =
      name !== "" && !node.isImplicit && !isInlineNamespace && !isFriendClass && (!node.isLocal || mayBeSymbol);
    const path = isWanted && node.place ? this.pathOf(node.place.file) : undefined;
    if (path !== undefined) {
      node.declaration = {
        path,
        line: node.place!.line,
        kind,
        name,
        scope,
        defines:
          kind === "variable" ? this.definesVariable(node, parent, flags) : /\b(definition|default)\b/.test(flags),
        ...(kind === "function" && { parameterCount: 0 }),
        ...(node.isLocal && { isLocal: true }),
      };
      this.ast.declarations.push(node.declaration);
    }
    return { ...node, scope: inner };
  }

  /**
   * The dump prints `template class Box<int>;` as it prints a specialization. They differ in the class's injected name,
   * which in an instantiation lies in the template.
   */
  private checkForInstantiation(owner: Node, injectedName: Node): void {
    if (owner.type !== "ClassTemplateSpecializationDecl" || isSamePlace(owner.place, injectedName.place)) return;
    owner.isImplicit = true;
    if (owner.declaration) this.ast.declarations.splice(this.ast.declarations.lastIndexOf(owner.declaration), 1);
  }

  private definesVariable(node: Node, parent: Node, flags: string): boolean {
    const container = parent.type === "VarTemplateDecl" ? this.ancestors.at(-2)! : parent;
    if (/Record|ClassTemplate/.test(container.type)) return /\binline\b/.test(flags);
    // Without braces, `extern "C" int n;` is a mere declaration.
    const isExtern =
      /\bextern\b/.test(flags) || (parent.type === "LinkageSpecDecl" && isSamePlace(parent.end, node.end));
    return !isExtern || /init\b/.test(flags);
  }
}

const isSamePlace = (a?: Place, b?: Place): boolean =>
  a?.file === b?.file && a?.line === b?.line && a?.column === b?.column;

/** Splits what follows a declaration's location into its name, which may be empty, and the words after its type. */
function nameIn(kind: AstDeclaration["kind"], text: string): { name: string; flags: string } {
  if (kind === "class") {
    const [, name = "", flags = ""] = /^ \w+(?: (?!definition$)(\S+))?(.*)/.exec(text) ?? [];
    return { name, flags };
  }
  if (kind === "namespace")
    return { name: /^ (?!inline$)(\S+)/.exec(text)?.[1] ?? "", flags: / inline$/.test(text) ? "inline" : "" };
  const head = text.split("'")[0]!.trim();
  const name =
    kind === "enum" ? head.replace(/^(class|struct) /, "") : kind === "using" ? head.replace(/.*::/, "") : head;
  return { name: plainName(name), flags: text.includes("'") ? text.slice(text.lastIndexOf("'") + 1) : "" };
}
