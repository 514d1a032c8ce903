// What kind of file a path names, going by its extension and its folders.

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

const HEADER = /\.(h|hh|hpp|hxx|h\+\+|cuh|inl|ipp|tpp|tcc|txx|ixx|icc)$/i;

const TEMPLATE = /\.(h|hh|hpp|hxx)[._](in|cmake|cmakein|cmake\.in|meson|tmpl|template)$/;

/** Files in which symbols are defined by other means than C. */
const OTHER_CODE =
  /\.(s|S|sx|asm|ASM|ld|lds|ldscript|icf|sct|y|yy|ypp|l|ll|lpp|rl|re|gperf|def|inc|(c|cc|cpp)\.in|rs|zig|f90|F90|f|go|pyx|ispc|swift)$/;

const TEST =
  /(^|[/_.-])(tests?|testing|unittests?|fuzz\w*|bench(marks?)?|specs?)([/_.-]|$)|[a-z]Tests?\.|(^|\/)Test[A-Z]/;

/** The language of a file that is named as a source. */
export const sourceLanguage = (path: string): Language | undefined => SOURCES[path.slice(path.lastIndexOf(".") + 1)];

export const isSourceName = (path: string): boolean => sourceLanguage(path) !== undefined && path.includes(".");

export const isHeaderName = (path: string): boolean => HEADER.test(path);

export const isTemplateName = (path: string): boolean => TEMPLATE.test(path);

export const isOtherCode = (path: string): boolean => OTHER_CODE.test(path);

export const isTest = (path: string): boolean => TEST.test(path);

export const isIndexed = (path: string): boolean =>
  isSourceName(path) || isHeaderName(path) || isOtherCode(path) || isTemplateName(path);

/** Objective-C, Arduino sketches and C++ modules get names in ways that we do not follow. */
export const isUnsupportedLanguageName = (path: string): boolean => /\.(m|mm|ino|cppm|ixx|ccm|cxxm)$/.test(path);
