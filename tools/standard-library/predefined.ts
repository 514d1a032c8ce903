// Which macros compilers predefine: GCC here, Clang for other targets, and by hand for compilers that Debian lacks.
import { execFileSync } from "node:child_process";
import type { Language } from "../../src/base/file-kinds.js";
import type { Predefined, PredefinedData } from "../../src/toolchain/predefined.js";
import { words } from "./headers.js";
import { PROGRAMS } from "./modes.js";

type Macros = ReadonlyMap<string, string>;

const STANDARDS: Record<Language, readonly number[]> = {
  c: [1989, 1999, 2011, 2017, 2023],
  "c++": [1998, 2011, 2014, 2017, 2020, 2023],
};

/** Each of these sets changes some macros, which are then unknown. */
const FLAG_SETS = [
  "-O2 -ffast-math -fPIC -pthread -fopenmp -fstack-protector-strong -fcf-protection -march=sapphirerapids",
  "-Os -std=c++17 -fno-pie -fno-exceptions -fno-rtti -funsigned-char -fstack-protector -march=bdver4",
  "-fstack-protector-all -march=x86-64-v2",
].map(words);

/** Flags change these too, yet so rarely that their usual values are the better answer. */
const SETTLED = new Set(words("linux unix __EXCEPTIONS __GXX_RTTI __cpp_exceptions __cpp_rtti __CHAR_UNSIGNED__"));

/** The preprocessor works these out where they are used. */
const DYNAMIC = words(`
  __FILE__ __LINE__ __DATE__ __TIME__ __TIMESTAMP__ __COUNTER__ __BASE_FILE__ __FILE_NAME__ __INCLUDE_LEVEL__`);

/** The operators that a condition may test with `defined`. */
const OPERATORS = words("__has_include __has_include_next __has_attribute __has_cpp_attribute __has_builtin");
const CLANG_OPERATORS = words("__has_feature __has_extension __has_warning __has_declspec_attribute __is_identifier");

/** The first of each is the usual compiler. What the others disagree on is unknown. */
const PLATFORM_TARGETS = {
  windows: words("x86_64-pc-windows-msvc"),
  macos: words("arm64-apple-macos14 x86_64-apple-macos11"),
};

const PROCESSOR_TARGETS = words(`
  i686-linux-gnu x86_64-linux-gnux32 aarch64-linux-gnu aarch64_be-linux-gnu armv7a-linux-gnueabihf armv5te-none-eabi
  armv6-none-eabi armeb-none-eabi thumbv6m-none-eabi thumbv7m-none-eabi thumbv7em-none-eabihf thumbv8m.main-none-eabi
  powerpc-linux-gnu powerpc64-linux-gnu powerpc64le-linux-gnu mips-linux-gnu mips64el-linux-gnuabi64 riscv32-none-elf
  riscv64-linux-gnu s390x-linux-gnu sparc-linux-gnu sparcv9-linux-gnu loongarch64-linux-gnu m68k-linux-gnu avr msp430
  hexagon xtensa bpf wasm32 wasm64 nvptx64 amdgcn`);

const SYSTEM_TARGETS = words(`
  i686-pc-windows-msvc aarch64-pc-windows-msvc thumbv7-pc-windows-msvc x86_64-w64-mingw32 i686-w64-mingw32
  x86_64-pc-cygwin arm64-apple-ios17 x86_64-unknown-freebsd14 x86_64-unknown-netbsd x86_64-unknown-openbsd
  x86_64-unknown-dragonfly sparcv9-sun-solaris2.11 powerpc64-ibm-aix7.2 s390x-ibm-zos aarch64-linux-android30
  x86_64-unknown-fuchsia x86_64-unknown-haiku i686-unknown-hurd-gnu x86_64-unknown-kfreebsd-gnu
  wasm32-unknown-emscripten wasm32-wasip1 x86_64-scei-ps4 x86_64-sie-ps5`);

const OTHER_SYSTEMS = words(`
  __hpux _hpux hpux __sgi sgi __osf__ __VMS __QNX__ __QNXNTO__ __VXWORKS__ __vxworks __BEOS__ __OS2__ __EMX__ __OS400__
  __PASE__ __MSDOS__ __DJGPP__ __minix __MSYS__ __illumos__ __native_client__ __pnacl__ __asmjs__ __SYMBIAN32__ __bsdi__
  __serenity__ __OHOS__ __amigaos__ __TANDEM __COSMOPOLITAN__ _WIN32_WCE _WIN16 __WINDOWS__ __TOS_WIN__ _SCO_DS`);

const OTHER_COMPILERS = words(`
  __BORLANDC__ __CODEGEARC__ __TURBOC__ __WATCOMC__ __DMC__ __MWERKS__ __IBMC__ __IBMCPP__ __xlC__ __xlc__ __ibmxl__
  __HP_cc __HP_aCC __DECC __DECCXX __TINYC__ __PCC__ __LCC__ __EDG__ __EDG_VERSION__ __ICL __ECC __NVCC__ __CC_ARM
  __ghs__ __TASKING__ __RENESAS__ __CCRX__ __CCRL__ __C51__ __CSMC__ __DCC__ _CRAYC __FUJITSU __COMPCERT__ SDCC
  __XC __PIC32MX__ __PIC32MZ__ __dsPIC33F__ __RX__ __RL78__ __arc__ __sh__ __alpha__ __alpha __ia64__ __ia64 __IA64__
  __hppa__ __hppa __e2k__ __or1k__ __nios2__ __microblaze__ __MICROBLAZE__ __bfin__ __tricore__ __csky__ __vax__
  __XTENSA__ __ppc__ __ppc64__ __aarch64 __ARMEB__ _M_IA64 _M_PPC _M_ALPHA _M_ARM64EC _M_CEE _MANAGED __cplusplus_cli
  __cplusplus_winrt __OPENCL_VERSION__ __OPENCL_C_VERSION__ __METAL_VERSION__ __SYCL_DEVICE_ONLY__`);

/** Only another language, a sanitizer or an analyser defines these. */
const NEVER_BY_DEFAULT = words(`
  __OBJC__ __OBJC2__ __ASSEMBLER__ __SANITIZE_ADDRESS__ __SANITIZE_HWADDRESS__ __SANITIZE_THREAD__ __SANITIZE_MEMORY__
  __clang_analyzer__ __COVERITY__ __CPPCHECK__ __INTELLISENSE__ __CDT_PARSER__ __CHECKER__ __STDC_NO_ATOMICS__
  __STDC_NO_COMPLEX__ __STDC_NO_VLA__ __STDC_LIB_EXT1__`);

/** Microsoft's compiler sets these by its options or its version. */
const MSVC_VARIES = words(`
  _DEBUG _DLL _MT _CPPRTTI _CPPUNWIND _MSVC_LANG _MSVC_TRADITIONAL _NATIVE_WCHAR_T_DEFINED _WCHAR_T_DEFINED
  __MINGW32__ __MINGW64__ WIN32 WIN64`);

export function readPredefined(): PredefinedData {
  const macros = new Map<string, Predefined>();
  const describe = (name: string, facts: Predefined): void => void macros.set(name, { ...macros.get(name), ...facts });

  const linux = new Map([...gcc("c"), ...OPERATORS.map((name) => [name, "1"] as const)]);
  for (const [name, text] of linux) describe(name, { linux: text, embedded: null });
  for (const name of words("linux unix __linux __linux__ __gnu_linux__ __unix __unix__")) {
    macros.set(name, { linux: "1" });
  }

  const operators = [...OPERATORS, ...CLANG_OPERATORS].map((name) => [name, "1"] as const);
  for (const [platform, targets] of Object.entries(PLATFORM_TARGETS)) {
    const variants = targets.map((target): Macros => new Map([...clang(target), ...operators]));
    for (const name of new Set(variants.flatMap((variant) => [...variant.keys()]))) {
      // Clang stands in for Microsoft's compiler, which has none of Clang's own macros.
      if (platform === "windows" && /^__(?!has_include$|STDC_HOSTED__)/.test(name)) continue;
      const [text, ...others] = variants.map((variant) => variant.get(name));
      const embedded = /WIN|^_M|^_INTEGRAL|APPLE|MACH|MAC_OS|TARGET_/.test(name) ? undefined : null;
      describe(name, {
        embedded,
        ...macros.get(name),
        [platform]: others.every((other) => other === text) ? text : null,
      });
    }
  }
  for (const name of MSVC_VARIES) describe(name, { windows: null });

  const onProcessors = new Set(PROCESSOR_TARGETS.flatMap((target) => [...clang(target).keys()]));
  const onSystems = SYSTEM_TARGETS.flatMap((target) => [...clang(target).keys()]).filter(
    (name) => !onProcessors.has(name),
  );
  // Programs define their own feature macros, which a few targets happen to predefine.
  const isCompilers = (name: string): boolean => !/_SOURCE|_BITS$|^(_REENTRANT|__EXTENSIONS__)$/.test(name);
  for (const name of [...onSystems.filter(isCompilers), ...OTHER_SYSTEMS, ...NEVER_BY_DEFAULT]) describe(name, {});

  for (const [name, facts] of byStandard()) macros.set(name, facts);
  for (const name of [...changedByFlags(), ...DYNAMIC]) {
    macros.set(name, { linux: null, windows: null, macos: null, embedded: null });
  }
  // g++ defines it for libstdc++. In C it is the program's to define.
  macros.set("_GNU_SOURCE", { "c++": [[1998, "1"]] });

  const elsewhere = new Set([...[...onProcessors].filter(isCompilers), ...OTHER_COMPILERS]);
  return {
    macros: Object.fromEntries([...macros].sort(([a], [b]) => (a < b ? -1 : 1))),
    inLibrary: definedByHeaders()
      .filter((name) => macros.has(name) || elsewhere.has(name))
      .sort(),
    elsewhere: ` ${[...elsewhere]
      .filter((name) => !macros.has(name))
      .sort()
      .join(" ")} `,
  };
}

/** The macros that differ between languages or standards. */
function byStandard(): Map<string, Predefined> {
  const editions = (["c", "c++"] as const).flatMap((language) =>
    STANDARDS[language].map((year) => {
      const edition = language === "c" && year === 2023 ? "2x" : String(year).slice(2);
      return { language, year, macros: gcc(language, `-std=${language.replace("c", "gnu")}${edition}`) };
    }),
  );
  const result = new Map<string, Predefined>();
  for (const name of new Set(editions.flatMap(({ macros }) => [...macros.keys()]))) {
    if (editions.every(({ macros }) => macros.get(name) === editions[0]?.macros.get(name))) continue;
    const history = (language: Language): [number, string | false][] =>
      editions
        .filter((edition) => edition.language === language)
        .map(({ year, macros }): [number, string | false] => [year, macros.get(name) ?? false])
        .filter(([, text], index, all) => text !== all[index - 1]?.[1]);
    result.set(name, { c: history("c"), "c++": history("c++") });
  }
  return result;
}

/** The macros that GCC does not predefine, and that the headers which nearly every source reaches define. */
function definedByHeaders(): string[] {
  const predefined = gcc("c++");
  const includes = words("cstddef cstdlib cstdio typeinfo pthread.h").flatMap((header) => ["-include", header]);
  return [...gcc("c++", ...includes).keys()].filter((name) => !predefined.has(name));
}

function changedByFlags(): string[] {
  const usual = gcc("c++");
  return FLAG_SETS.flatMap((flags) => {
    const changed = gcc("c++", ...flags);
    return [...usual.keys(), ...changed.keys()].filter(
      (name) => usual.get(name) !== changed.get(name) && !SETTLED.has(name),
    );
  });
}

const gcc = (language: Language, ...flags: string[]): Macros => dump(PROGRAMS.gcc, ["-x", language, ...flags]);
const clang = (target: string): Macros => dump(PROGRAMS.clang, ["-xc", `--target=${target}`, "-nogpulib", "-nostdinc"]);

function dump(program: string, args: string[]): Macros {
  const text = execFileSync(program, [...args, "-w", "-E", "-dM", "-"], { input: "", encoding: "utf8" });
  return new Map([...text.matchAll(/^#define (\w+)(?: (.*))?$/gm)].map(([, name, value = ""]) => [name!, value]));
}
