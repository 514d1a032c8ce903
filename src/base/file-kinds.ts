// Classifies a file by its path alone: its extension and its folders.

export type Language = "c" | "c++";

const SOURCES: Record<string, Language | undefined> = Object.assign(
  Object.create(null) as object,
  {
    c: "c",
    m: "c",
    ...Object.fromEntries(
      "cc cpp cxx c++ cp C CC CPP cu mm ino cppm ixx ccm cxxm".split(" ").map((each) => [each, "c++"]),
    ),
  } as const,
);

/** `.ixx` is in `SOURCES` too, because it is used both for a module interface and for a file of inline definitions. */
const HEADER = /\.(h|hh|hpp|hxx|h\+\+|cuh|inl|ipp|tpp|tcc|txx|ixx|icc)$/i;

const HEADER_TEMPLATE = /\.(h|hh|hpp|hxx)[._](in|cmake|cmakein|cmake\.in|meson|tmpl|template)$/;

/** Files that may define symbols but are not parsed: assembly, linker scripts, generator inputs, other languages. */
const OTHER_CODE =
  /\.(s|S|sx|asm|ASM|ld|lds|ldscript|icf|sct|y|yy|ypp|l|ll|lpp|rl|re|gperf|def|inc|(c|cc|cpp)\.in|rs|zig|f90|F90|f|go|pyx|ispc|swift)$/;

const TEST =
  /(^|[/_.-])(tests?|testing|unittests?|fuzz\w*|bench(marks?)?|specs?)([/_.-]|$)|[a-z]Tests?\.|(^|\/)Test[A-Z]/;

/** The language that a source file's extension implies. Undefined if the extension is not a source's. */
export const sourceLanguage = (path: string): Language | undefined => SOURCES[path.slice(path.lastIndexOf(".") + 1)];

export const isSourceName = (path: string): boolean => sourceLanguage(path) !== undefined && path.includes(".");

export const isHeaderName = (path: string): boolean => HEADER.test(path);

/** Whether the build turns this file into a header, as it turns `config.h.in` into `config.h`. */
export const isHeaderTemplateName = (path: string): boolean => HEADER_TEMPLATE.test(path);

/** Whether the file may define symbols, but is neither a C or C++ source nor a header. See `OTHER_CODE`. */
export const isOtherCode = (path: string): boolean => OTHER_CODE.test(path);

/** Whether the path looks like that of a test, a fuzzer or a benchmark. */
export const isTest = (path: string): boolean => TEST.test(path);

/** Whether files of this kind are scanned for the names that they mention. */
export const isIndexed = (path: string): boolean =>
  isSourceName(path) || isHeaderName(path) || isOtherCode(path) || isHeaderTemplateName(path);

/** Whether the file is Objective-C, an Arduino sketch or a C++ module, whose name lookup we do not model. */
export const isUnsupportedLanguageName = (path: string): boolean => /\.(m|mm|ino|cppm|ixx|ccm|cxxm)$/.test(path);
