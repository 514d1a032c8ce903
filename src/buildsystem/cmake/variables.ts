// CMake's variable scopes and its cache, and what is set before the first line runs.
import { ALWAYS, type Branches, type Guard, NEVER } from "../guard.js";
import { choose, literal, type Value } from "../value.js";

export interface Variable {
  readonly value: Value;
  readonly defined: Guard;
}

export const UNDEFINED: Variable = { value: [], defined: NEVER };

export class Scope {
  private readonly variables = new Map<string, Variable>();

  constructor(
    /** What holds for as long as the scope lives. */
    readonly context: Guard,
    readonly parent?: Scope,
    private readonly ofFunction = false,
  ) {}

  isLocal(name: string): boolean {
    return this.ofFunction && this.variables.has(name);
  }

  get(name: string): Variable {
    return this.variables.get(name) ?? this.parent?.get(name) ?? UNDEFINED;
  }

  /** `undefined` unsets it. */
  set(name: string, value: Value | undefined, when: Guard): void {
    const guard = when.given(this.context);
    const previous = this.get(name);
    const defined = value ? previous.defined.or(guard) : previous.defined.unless(guard);
    this.variables.set(name, { value: choose(guard, value ?? [], previous.value), defined });
  }

  put(name: string, variable: Variable): void {
    this.variables.set(name, variable);
  }

  setInParent(name: string, value: Value | undefined, when: Guard): void {
    this.variables.set(name, this.get(name));
    this.parent?.set(name, value, when);
  }
}

const DEFAULTS: Record<string, string> = {
  UNIX: "1",
  LINUX: "1",
  CMAKE_HOST_UNIX: "1",
  CMAKE_HOST_LINUX: "1",
  CMAKE_SYSTEM: "Linux",
  CMAKE_SYSTEM_NAME: "Linux",
  CMAKE_HOST_SYSTEM_NAME: "Linux",
  CMAKE_SYSTEM_PROCESSOR: "x86_64",
  CMAKE_HOST_SYSTEM_PROCESSOR: "x86_64",
  CMAKE_SIZEOF_VOID_P: "8",
  CMAKE_CROSSCOMPILING: "FALSE",
  CMAKE_COMPILER_IS_GNUCC: "1",
  CMAKE_COMPILER_IS_GNUCXX: "1",
  CMAKE_C_COMPILER_ID: "GNU",
  CMAKE_CXX_COMPILER_ID: "GNU",
  CMAKE_ASM_COMPILER_ID: "GNU",
  CMAKE_C_COMPILER_LOADED: "1",
  CMAKE_CXX_COMPILER_LOADED: "1",
  CMAKE_C_COMPILER: "/usr/bin/cc",
  CMAKE_CXX_COMPILER: "/usr/bin/c++",
  CMAKE_COMMAND: "/usr/bin/cmake",
  CMAKE_DL_LIBS: "dl",
  CMAKE_CFG_INTDIR: ".",
  CMAKE_FILES_DIRECTORY: "/CMakeFiles",
  CMAKE_INSTALL_PREFIX: "/usr/local",
  CMAKE_STATIC_LIBRARY_PREFIX: "lib",
  CMAKE_STATIC_LIBRARY_SUFFIX: ".a",
  CMAKE_SHARED_LIBRARY_PREFIX: "lib",
  CMAKE_SHARED_LIBRARY_SUFFIX: ".so",
};

/** The oldest and newest tools in common use. A test that both pass, or both fail, is settled. */
const VERSION_RANGES: Record<string, readonly [string, string]> = {
  CMAKE_VERSION: ["3.22.0", "4.2.0"],
  CMAKE_MAJOR_VERSION: ["3", "4"],
  CMAKE_MINOR_VERSION: ["22", "2"],
  CMAKE_C_COMPILER_VERSION: ["9.1.0", "15.1.0"],
  CMAKE_CXX_COMPILER_VERSION: ["9.1.0", "15.1.0"],
};

const RELEASE_FLAGS = { RELEASE: "-O3 -DNDEBUG", RELWITHDEBINFO: "-O2 -g -DNDEBUG", MINSIZEREL: "-Os -DNDEBUG" };

/** Variables that CMake or one of its modules sets from what it finds on the machine. */
export const MACHINE_VARIABLE =
  /^CMAKE_(INSTALL_(FULL_)?[A-Z]+DIR|GENERATOR|ROOT|AR|RANLIB|LINKER|OBJCOPY|MAKE_PROGRAM|PATCH_VERSION|LIBRARY_ARCHITECTURE|(HOST_)?SYSTEM_VERSION|\w+_(COMPILER|COMPILE_FEATURES|FRONTEND_VARIANT|BYTE_ORDER|IMPLICIT_\w+|STANDARD_(COMPUTED_)?DEFAULT))$/;

export function initialScope(branches: Branches): Scope {
  const scope = new Scope(ALWAYS);
  for (const [name, text] of Object.entries(DEFAULTS)) scope.set(name, literal(text), ALWAYS);
  const newer = branches.unknown("newer tools");
  for (const [name, [oldest, newest]] of Object.entries(VERSION_RANGES)) {
    scope.set(name, choose(newer, literal(newest), literal(oldest)), ALWAYS);
  }
  return scope;
}

export function initialCache(options: ReadonlyMap<string, string | boolean>): Scope {
  const cache = new Scope(ALWAYS);
  for (const [configuration, flags] of Object.entries(RELEASE_FLAGS)) {
    for (const language of ["C", "CXX"]) cache.set(`CMAKE_${language}_FLAGS_${configuration}`, literal(flags), ALWAYS);
  }
  for (const [name, value] of options)
    cache.set(name, literal(typeof value === "string" ? value : value ? "ON" : "OFF"), ALWAYS);
  return cache;
}
