// Predicts the output of a shell command, for the few commands where that is possible without running them.
import { basename } from "../../base/paths.js";
import { makePlatformOf, mentionsCompiler } from "../../toolchain/index.js";
import { EXTERNAL, isKnown, literal, UNKNOWN } from "../conditional-text.js";
import { type FileTree, nameMatcher } from "../file-tree.js";
import { absolute, resolveFrom } from "../paths.js";
import { shellWords } from "../shell.js";

export function shellOutput(tree: FileTree, folder: string, written: string): string {
  const unwrapped = written.trim().replace(/^(?:ba)?sh -c (['"])(.*)\1$/s, "$2");
  const [command = "", ...filters] = unwrapped
    .replace(/ ?2> ?(\/dev\/null|&1)/g, "")
    .split("||")[0]!
    .split("|");
  const [program, ...args] = /[;&<>`$]/.test(command) ? [] : shellWords(literal(command)).map(({ text }) => text);
  let output = program === undefined ? undefined : run(tree, folder, program, args);
  for (const filter of filters.map((text) => text.trim())) {
    if (/^tr .*(A-Z|upper).*(a-z|lower)/.test(filter)) output = output?.toLowerCase();
    else if (!/^(sort|uniq|xargs)( -u)?$/.test(filter)) output = undefined;
  }
  if (output !== undefined) return output;
  return (QUERIES_HOST.test(unwrapped) || mentionsCompiler(unwrapped)) && !/\b(find|ls|cat)\b/.test(unwrapped)
    ? EXTERNAL
    : UNKNOWN;
}

/**
 * Commands that print facts about the machine, its libraries or a version. Their output names no source or folder of
 * the project. The same goes for a call of the compiler.
 */
const QUERIES_HOST =
  /(^|[\s/;&|(])([\w.-]*-config|pkgconf|git (describe|rev-\w+|log|show|diff|status)|date|which|command -v|type|nproc|getconf|hostname|whoami|id|uname|brew|xcrun|sw_vers|tput)(\s|$)/;

/** Expands a glob as a shell in `folder` would, keeping the way in which the pattern spells its leading folders. */
export function expandGlob(tree: FileTree, folder: string, pattern: string): string[] | undefined {
  const fixed = /^(?:[^*?[]*\/)?/.exec(pattern)![0];
  const base = resolveFrom(folder, fixed || ".");
  if (base === undefined || !isKnown(pattern)) return undefined;
  const rest = pattern.slice(fixed.length).replace(/\*+/g, "*");
  const found = tree.glob(`${base}/${rest}`).filter((path) => !rest.endsWith("/") || tree.isFolder(path));
  return found.map((path) => fixed + path.slice(base.length).replace(/^\//, "") + (rest.endsWith("/") ? "/" : ""));
}

function run(tree: FileTree, folder: string, program: string, args: readonly string[]): string | undefined {
  if (program === "uname") return makePlatformOf(tree.input.configuration.platform)?.uname.get(args.join(" "));
  if (program === "pwd") return absolute(folder);
  if (program === "find") return find(tree, folder, args);
  if (program === "mkdir") return "";
  if (args.some((arg) => arg.startsWith("-")) && program !== "echo") return undefined;
  if (program !== "echo" && (program !== "ls" || !args.every((arg) => /\*.*\.\w+$/.test(arg)))) return undefined;
  return args.flatMap((arg) => (arg.includes("*") ? (expandGlob(tree, folder, arg) ?? UNKNOWN) : arg)).join(" ");
}

/**
 * The output of `find`. It understands `-name`, `-path`, `-type` and `-maxdepth`, joined by `-o` and negated by `!`.
 */
function find(tree: FileTree, folder: string, args: readonly string[]): string | undefined {
  const first = args.findIndex((arg) => /^[-!(]/.test(arg));
  const roots = first < 0 ? args : args.slice(0, first);
  const rest = args.slice(roots.length).filter((arg) => !/^(-print|-a|-and)$/.test(arg));
  type FindPredicate = (written: string, path: string) => boolean;
  let maxDepth = Infinity;
  let understood = args.every(isKnown);
  const either = (): FindPredicate => {
    const groups: FindPredicate[][] = [[]];
    while (rest.length > 0 && rest[0] !== ")") {
      if (/^-or?$/.test(rest[0]!) && rest.shift()) groups.push([]);
      else groups.at(-1)!.push(single());
    }
    rest.shift();
    return (written, path) => groups.some((tests) => tests.every((test) => test(written, path)));
  };
  const single = (): FindPredicate => {
    const option = rest.shift();
    if (option === "(") return either();
    if (option === "!" || option === "-not") {
      const test = single();
      return (written, path) => !test(written, path);
    }
    const operand = rest.shift() ?? "";
    // In `find`, a star also matches a slash and a leading dot, so both are replaced with lookalike characters.
    const flat = (text: string): string =>
      (option === "-iname" ? text.toLowerCase() : text).replace(/[/.]/g, (sign) =>
        sign === "/" ? "\u2215" : "\u2024",
      );
    const matches = nameMatcher(flat(operand));
    if (option === "-name" || option === "-iname") return (written) => matches(flat(basename(written)));
    if (option === "-path") return (written) => matches(flat(written));
    if (option === "-type") return (_, path) => tree.has(path) === (operand === "f");
    if (option === "-maxdepth") maxDepth = Number(operand);
    else understood = false;
    return () => true;
  };
  const test = either();
  const found = (roots.length > 0 ? roots : ["."]).flatMap((root) => {
    const base = resolveFrom(folder, root);
    if (base === undefined || root.includes("*") || tree.inSubmodule(base)) understood = false;
    return [...tree.foldersUnder(base ?? "/"), ...tree.filesUnder(base ?? "/")].sort().flatMap((path) => {
      const below = path.slice(base!.length).replace(/^\//, "");
      const written = below === "" ? root : `${root.replace(/\/$/, "")}/${below}`;
      return (below === "" ? 0 : below.split("/").length) <= maxDepth && test(written, path) ? written : [];
    });
  });
  return understood ? found.join(" ") : undefined;
}
