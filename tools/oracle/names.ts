// Brings the names that `nm`, Clang and the model print to one spelling.

/** Every conversion function gets this name, because each tool spells the target type in its own way. */
const CONVERSION = "operator type";

export function plainName(name: string): string {
  if (/^operator\s*(new|delete|co_await)\b/.test(name)) return name.replace(/\s/g, "").replace("operator", "operator ");
  if (/^operator(\s+\w|\s*::)/.test(name)) return CONVERSION;
  return /^operator\W/.test(name) ? name.replace(/\s/g, "") : name.replace(/<.*/, "");
}

export interface SymbolName {
  /** The enclosing namespaces and classes, without unnamed namespaces and template arguments. */
  readonly scopes: readonly string[];
  readonly name: string;
  /** Undefined for a variable, and for a function whose name is not mangled. */
  readonly parameterCount?: number;
  readonly isConst?: boolean;
  /** Whether it is declared inside a function. `scopes` then has only what lies between the function and the name. */
  readonly isLocal?: boolean;
}

const OPERATOR_NAME =
  /\boperator(?:\(\)|\[\]|<=>|<<=?|>>=?|->\*?|[-+*/%^&|~!=<>,]+|"" ?\w+| (?:new|delete)(?: ?\[\])?| .*?(?=\(\)))/g;

/** Reads a name as `nm --demangle` prints it, such as `int a::Box<long>::get<int>(char, int) const`. */
export function parseSymbolName(demangled: string): SymbolName {
  // GCC calls a static local of a C function `name.0`.
  const numbered = /^([\w$]+)\.\d+$/.exec(demangled);
  if (numbered) return { scopes: [], name: numbered[1]!, isLocal: true };

  // An operator's brackets do not pair up, so a number stands in for its name while brackets are counted.
  const operators: string[] = [];
  const text = demangled
    .replace(/\[abi:\w+\]|\(anonymous namespace\)::/g, "")
    .replace(OPERATOR_NAME, (name) => `#${operators.push(name) - 1}`);
  const outline = withoutNested(text);
  const afterFunction = outline.split(/\)[ a-z&]*::/);
  const [, qualified = "", parameters, qualifiers = ""] =
    /([^ ()]+) ?(?:\(([^()]*)\)([ a-z&]*))?$/.exec(afterFunction.at(-1)!) ?? [];
  const scopes = qualified.split("::");
  const name = scopes.pop()!.replace(/^#(\d+)$/, (_, at: string) => operators[Number(at)]!);
  return {
    scopes,
    name: plainName(name),
    parameterCount: parameters?.split(",").filter((each) => !/^\s*(\.\.\.)?$/.test(each)).length,
    isConst: qualifiers.includes("const"),
    isLocal: afterFunction.length > 1,
  };
}

/** Drops template arguments, and all brackets within brackets: `f<int>(a<b, c>, void (*)(d))` gives `f(a, void )`. */
function withoutNested(text: string): string {
  const open: string[] = [];
  let kept = "";
  const isKept = (): boolean => open.length === 0 || (open.length === 1 && open[0] === "(");
  for (const character of text) {
    if ("(<{".includes(character)) open.push(character);
    if (isKept()) kept += character;
    else if (character === "{" && open.length === 1) kept += "{}";
    if (")>}".includes(character)) open.pop();
  }
  return kept;
}
