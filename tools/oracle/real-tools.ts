// Asks the compiler, `nm` and Clang about one translation unit, and keeps their answers in a folder.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { remember } from "../../src/base/collections.js";
import { digest } from "../../src/base/digest.js";
import { type Ast, AstDumpReader } from "./ast-dump.js";
import type { Compilation } from "./compile-database.js";
import type { Repository } from "./repository.js";

export interface ObjectSymbol {
  /** The letter that `nm` prints, such as `T` or `U`. */
  readonly letter: string;
  readonly demangled: string;
}

/** For each file of the repository, the lines that have code after preprocessing. */
export type CompiledLines = Record<string, number[]>;

/** What the project's own compiler says. */
export interface ObjectAnswers {
  readonly included: readonly string[];
  readonly symbols: readonly ObjectSymbol[];
  readonly lines: CompiledLines;
}

export interface ClangAnswers extends Ast {
  readonly lines: CompiledLines;
}

export interface Answers {
  readonly object: ObjectAnswers;
  readonly clang: ClangAnswers;
}

/** Part of the cache keys. Raise one when the same compilation gives another answer. */
const OBJECT_VERSION = 1;
const CLANG_VERSION = 2;

type PathOf = Repository["pathOf"];

/** Throws if a tool rejects the source. */
export async function askRealTools(compilation: Compilation, repository: Repository, cache?: string): Promise<Answers> {
  const paths = new Map<string, { path?: string }>();
  const pathOf: PathOf = (file) =>
    remember(paths, file, () => ({ path: repository.pathOf(resolve(compilation.directory, file)) })).path;
  const key = digest(JSON.stringify([compilation, repository.digest]));
  return {
    object: await cached(cache, `${key}.object-${OBJECT_VERSION}`, (scratch) =>
      askCompiler(compilation, pathOf, scratch),
    ),
    clang: await cached(cache, `${key}.clang-${CLANG_VERSION}`, (scratch) => askClang(compilation, pathOf, scratch)),
  };
}

async function cached<T>(
  cache: string | undefined,
  name: string,
  ask: (scratch: string) => T | Promise<T>,
): Promise<T> {
  const file = cache && join(cache, `${name}.json`);
  if (file && existsSync(file)) return JSON.parse(readFileSync(file, "utf8")) as T;
  const scratch = mkdtempSync(join(tmpdir(), "headerbot-oracle-"));
  try {
    const answer = await ask(scratch);
    if (file) {
      mkdirSync(cache, { recursive: true });
      writeFileSync(`${file}.part`, JSON.stringify(answer));
      renameSync(`${file}.part`, file);
    }
    return answer;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function askCompiler(
  { compiler, flags, file, directory }: Compilation,
  pathOf: PathOf,
  scratch: string,
): ObjectAnswers {
  const [object, rule] = [join(scratch, "unit.o"), join(scratch, "unit.d")];
  // `-MD` is `-MM` with system headers. `-MM` would leave out the repository's own folders that `-isystem` names.
  run(compiler, [...flags, "-w", "-O0", "-MD", "-MF", rule, "-c", file, "-o", object], directory);
  const prerequisites = (readFileSync(rule, "utf8").match(/(?:\\ |[^\s\\])+/g) ?? []).slice(1);
  const listing = run("nm", ["--demangle", object], directory);
  return {
    included: [...new Set(prerequisites.flatMap((word) => pathOf(word.replaceAll("\\ ", " ")) ?? []))],
    // The variants of a constructor or destructor have one demangled name, and count as one symbol.
    symbols: [...new Set(listing.match(/(?<=^[\da-f ]{8,16} )\S .+/gm))].map((line) => ({
      letter: line[0]!,
      demangled: line.slice(2),
    })),
    lines: compiledLines(run(compiler, [...flags, "-w", "-E", file], directory), pathOf),
  };
}

async function askClang(
  { compiler, flags, file, directory }: Compilation,
  pathOf: PathOf,
  scratch: string,
): Promise<ClangAnswers> {
  const isC = file.endsWith(".c") && !compiler.includes("++");
  const clang = isC ? "clang" : "clang++";
  // Clang's default standard may be older than GCC's. The project's own `-std` comes later, and so wins.
  const common = [isC ? "-std=gnu17" : "-std=gnu++17", ...flags, "-w"];
  const preprocessed = join(scratch, isC ? "unit.i" : "unit.ii");
  const text = run(clang, [...common, "-E", file], directory);
  writeFileSync(preprocessed, text, "latin1");

  const language = common.filter((flag) => /^-(std=|f|m|w$|pthread)/.test(flag));
  const dump = spawn(clang, [
    ...language,
    "-fsyntax-only",
    "-fno-color-diagnostics",
    "-Xclang",
    "-ast-dump",
    preprocessed,
  ]);
  const reader = new AstDumpReader(pathOf);
  let errors = "";
  dump.stderr.on("data", (chunk) => (errors += String(chunk)));
  createInterface({ input: dump.stdout }).on("line", (line) => reader.read(line));
  const [status] = (await once(dump, "close")) as [number | null];
  if (status !== 0) throw new Error(`${clang}: ${firstError(errors)}`);
  return { ...reader.ast, lines: compiledLines(text, pathOf) };
}

function run(program: string, args: readonly string[], cwd: string): string {
  try {
    return execFileSync(program, args, { cwd, encoding: "latin1", stdio: "pipe", maxBuffer: 1 << 29 });
  } catch (error) {
    const { stderr, message } = error as Error & { stderr?: string };
    throw new Error(`${program}: ${firstError(stderr || message)}`, { cause: error });
  }
}

const firstError = (output: string): string => /.*error.*/.exec(output)?.[0] ?? output.trim();

function compiledLines(preprocessed: string, pathOf: PathOf): CompiledLines {
  const lines: CompiledLines = {};
  let path: string | undefined;
  let number = 0;
  for (const line of preprocessed.split("\n")) {
    const marker = /^# (\d+) "(.*)"/.exec(line);
    if (marker) [path, number] = [pathOf(marker[2]!), Number(marker[1]) - 1];
    else if (path !== undefined && /^\s*[^\s#]/.test(line)) (lines[path] ??= []).push(number);
    number++;
  }
  return lines;
}
