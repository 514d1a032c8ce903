// fixtures/cases/README.md has the format.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { encode } from "../../src/base/encoding.js";

const CODE = /\.(c|cc|cpp|cxx|h|hh|hpp|hxx|inl|ipp|tpp|inc|def)$/;

const ROOT = "fixtures/cases";

/** Every case, after its path. */
export const readCases = () =>
  readdirSync(ROOT, { recursive: true })
    .filter((name) => name.endsWith(".case"))
    .sort()
    .map((name) => [name, readCase(join(ROOT, name))]);

function readCase(file) {
  const fields = {};
  const sections = [];
  for (const line of readFileSync(file, "utf8").split(/(?<=\n)/)) {
    const heading = /^-- (.+?)(?: \((.+)\))? --\n/.exec(line);
    if (heading) sections.push({ path: heading[1], flags: heading[2]?.split(", ") ?? [], text: "" });
    else if (sections.length > 0) sections.at(-1).text += line;
    else if (line.trim())
      (fields[line.slice(0, line.indexOf(":"))] ??= []).push(line.slice(line.indexOf(":") + 1).trim());
  }
  const words = (name) => fields[name]?.flatMap((value) => value.split(" ").filter(Boolean));
  const on = (side) => sections.filter(({ flags }) => !flags.includes(side === "base" ? "head" : "base"));
  return {
    title: fields.title[0],
    build: fields.build[0],
    headBuilds: fields.head[0] === "builds",
    expected: (fields.expect ?? []).map(readExpectation),
    allowed: words("allow") ?? [],
    forbidden: words("forbid") ?? [],
    rebuilt: words("rebuilt"),
    fix: fields.fix?.[0],
    exit: fields.exit && Number(fields.exit[0]),
    says: fields.says ?? [],
    files: (side, extra = []) =>
      Object.fromEntries(on(side).map((section) => [section.path, contentOf(section, extra)])),
    lineAt: ({ side, path, line }) =>
      on(side)
        .find((section) => section.path === path)
        ?.text.split("\n")[line - 1],
  };
}

function readExpectation(written) {
  const [head, ...quoted] = written.split(' "');
  const [severities, rules, ...path] = head.split(" ");
  return {
    written,
    severities: severities.split("|"),
    rules: rules.split("|"),
    path: path.join(" "),
    text: quoted.join(' "').slice(0, -1),
  };
}

function contentOf({ path, flags: own, text }, extra) {
  const flags = new Set([...own, ...(CODE.test(path) ? extra : [])]);
  if (flags.has("symlink")) return { symlink: text.trim() };
  const ended = flags.has("no-eol") ? text.trimEnd() : text;
  const encoding = flags.has("latin1") ? "latin1" : flags.has("utf16") ? "utf16le" : "utf8";
  const bom = encoding === "utf16le" || (encoding === "utf8" && flags.has("bom"));
  return encode({ text: flags.has("crlf") ? ended.replaceAll("\n", "\r\n") : ended, encoding, bom });
}
