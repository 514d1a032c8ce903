// Trees full of faults, for property tests: the heads of the acceptance cases.
import fc from "fast-check";
import { readCases } from "./case-file.js";

export const CODE = /\.(c|cc|cpp|cxx|h|hh|hpp|hxx)$/;

export const HEADS = new Map(
  readCases()
    .filter(([, { exit }]) => exit !== 2)
    .map(([name, { files }]) => [name, files("head")]),
);
export const anyCase = fc.constantFrom(...HEADS.keys());

/** Passes the text of each source and header that is plain ASCII through `change`. */
export function rewritten(files, change) {
  const isPlain = (path, content) => CODE.test(path) && !content.symlink && !/[^\n -~]/.test(content.toString());
  return Object.fromEntries(
    Object.entries(files).map(([path, content]) => [path, isPlain(path, content) ? change(`${content}`) : content]),
  );
}
