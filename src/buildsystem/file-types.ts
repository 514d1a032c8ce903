// What a build tool takes a file for, going by its extension. The tests in base/file-kinds.ts answer another question,
// which files headerbot can analyse, and so have other lists.

export const isCSource = (path: string): boolean => /\.[cm]$/.test(path);
export const isCppSource = (path: string): boolean => /\.(cc|cpp|cxx|c\+\+|cp|C|CC|CPP|mm|cppm|ixx|ino)$/.test(path);
/** Whether a file is compiled into an object, in any language. */
export const isSource = (path: string): boolean =>
  isCSource(path) || isCppSource(path) || /\.(s|S|sx|asm|ASM|cu|hip|f|F|[fF](77|90|95|03)|for|swift|ispc)$/.test(path);
export const isHeader = (path: string): boolean => /\.(h|hh|hpp|hxx|h\+\+|H|inc|inl|ipp|tpp|def)$/.test(path);
export const isObject = (path: string): boolean => /\.(o|obj|lo)$/.test(path);
export const isLibrary = (path: string): boolean => /\.(a|la|lib|dll|dylib|so(\.[\d.]+)?)$/.test(path);
