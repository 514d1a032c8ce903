// The one description of the configuration: validation, the JSON Schema and the reference page all come from it.
// Each `error` text finishes the sentence "expected …".
import * as z from "zod/mini";
import { SEVERITIES } from "../diagnose/index.js";
import { RULES } from "../rules/all-rules.js";
import { DEFAULT_SETTINGS } from "../rules/settings.js";
import { leavesRepository } from "./repository-path.js";

const MAX_PATH_LENGTH = 500;

/** What the JSON Schema and the reference page say of a key. */
interface About {
  readonly description: string;
  readonly default?: unknown;
  readonly examples?: unknown[];
}

/** A key may be left out, or left empty. */
function key<T extends z.ZodMiniType>(type: T, about: About): z.ZodMiniOptional<z.ZodMiniNullable<T>> {
  const schema = z.nullish(type);
  z.globalRegistry.add(schema, { ...about });
  return schema;
}

/** For an unknown key, the message is the known ones, with spaces between. */
function section<T extends z.core.$ZodLooseShape>(shape: T, expected: string): z.ZodMiniObject<T, z.core.$strict> {
  return z.strictObject(shape, {
    error: ({ code }) => (code === "unrecognized_keys" ? Object.keys(shape).join(" ") : expected),
  });
}

function count(minimum: number): z.ZodMiniInt {
  const expected = `a whole number, ${minimum} or more`;
  return z.int(expected).check(z.minimum(minimum, expected));
}

const notTooLong = z.refine<string>((path) => path.length <= MAX_PATH_LENGTH, `at most ${MAX_PATH_LENGTH} characters`);

const folder = z.string("a folder").check(
  notTooLong,
  z.refine((path) => !path.startsWith("/") && !leavesRepository(path), "a folder inside the repository, from its root"),
);

const glob = z.string("a glob").check(
  z.refine((path) => path !== "", "a glob"),
  notTooLong,
  z.refine((path) => !leavesRepository(path), "a glob inside the repository, from its root"),
  z.refine((path) => !/^!(?!\()/.test(path), "a glob that says what to match, with no leading `!`"),
);

const globs = z.array(glob, 'a list of globs, such as `["legacy/**"]`');
const scalar = z.union([z.string(), z.number(), z.boolean(), z.null()], "one value");

function values(name: RegExp, expectedName: string): z.ZodMiniRecord<z.ZodMiniString, typeof scalar> {
  return z.record(z.string().check(z.regex(name)), scalar, {
    error: ({ code }) => (code === "invalid_key" ? expectedName : "a mapping, with one `NAME: value` a line"),
  });
}

// YAML 1.1 tools write `off` as `false`.
const level = z.union([z.enum(["off", ...SEVERITIES]), z.boolean()]).register(z.globalRegistry, { id: "level" });

export const RULE_OPTIONS = {
  "guard-style": {
    style: key(z.enum(["pragma-once", "ifndef"]), {
      description: "The guard that a new header must have. Without it, the style of its neighbours counts.",
      examples: ["pragma-once"],
    }),
  },
  "include-cost": {
    budget: key(count(0), {
      description: "The preprocessed lines that one new include may add to the whole build before it is a warning.",
      examples: [500_000],
    }),
  },
};

const ruleWith = (options: object): z.ZodMiniType =>
  z.union([level, section({ severity: z.nullish(level), ...options }, "a mapping of options")]);

const plainRule = ruleWith({}).register(z.globalRegistry, { id: "rule" });
const rulesWithOptions = new Map(Object.entries(RULE_OPTIONS).map(([id, options]) => [id, ruleWith(options)]));
const rule = (id: string): z.ZodMiniType => rulesWithOptions.get(id) ?? plainRule;

export const configSchema = section(
  {
    fail_on: key(z.enum(["error", "warning", "never"]), {
      description: "The lowest severity that fails the check, and makes the command exit with 1.",
      default: DEFAULT_SETTINGS.failOn,
    }),
    comment_on: key(z.enum(SEVERITIES), {
      description: "The lowest severity that gets an inline comment.",
      default: DEFAULT_SETTINGS.commentOn,
    }),
    max_comments: key(count(0), {
      description: "The most inline comments in one review, errors first. The rest are in the check run.",
      default: DEFAULT_SETTINGS.maxComments,
    }),
    ignore: key(globs, {
      description: "Files that are read for their declarations and never reviewed.",
      examples: [["legacy/**"]],
    }),
    include_dirs: key(z.array(folder, "a list of folders, such as `[include]`"), {
      description: "Folders to search for includes, besides those that the build files name.",
      examples: [["include"]],
    }),
    build_options: key(values(/^[^\s=]+$/, "the name of an option, with its value after a colon"), {
      description: "CMake options and Make variables, where their defaults are not what your CI builds.",
      examples: [{ BUILD_TESTING: true }],
    }),
    defines: key(values(/^[A-Za-z_$][\w$]*$/, "the name of a macro, with its value after a colon"), {
      description:
        "Macros of the default build. `true` defines one as 1, no value defines it as nothing, " +
        "and `false` says that it is undefined.",
      examples: [{ TRACE_LEVEL: 2, TRACE_PLAIN: false }],
    }),
    rules: key(
      section(
        Object.fromEntries(RULES.map(({ id, docs }) => [id, key(rule(id), { description: docs.summary })])),
        "a mapping, with one `rule: severity` a line",
      ),
      {
        description:
          "For each rule: `off`, `notice`, `warning` or `error`, or a mapping of `severity` and the rule's options.",
        examples: [{ "unused-include": "off", "guard-style": { style: "pragma-once" } }],
      },
    ),
    layers: key(
      z.array(section({ from: glob, deny: globs }, "a mapping of `from` and `deny`"), "a list of `from` and `deny`"),
      {
        description: "Boundaries for the `layering` rule: a file that matches `from` may not include one in `deny`.",
        examples: [[{ from: "src/model/**", deny: ["src/view/**"] }]],
      },
    ),
  },
  "a mapping, with one `key: value` a line",
);

export type Config = z.infer<typeof configSchema>;
export type Level = z.infer<typeof level>;

type OptionsOf<Id extends keyof typeof RULE_OPTIONS> = z.infer<z.ZodMiniObject<(typeof RULE_OPTIONS)[Id]>>;
export type RuleOptions = { severity?: Level | null } & OptionsOf<"guard-style"> & OptionsOf<"include-cost">;
