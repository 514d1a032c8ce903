// A valid configuration, in the shape that the analysis reads.
import type { Severity } from "../diagnose/index.js";
import { DEFAULT_SETTINGS, type Settings } from "../rules/settings.js";
import { normalizeFolder, normalizeGlob } from "./repository-path.js";
import type { Config, Level, RuleOptions } from "./schema.js";

type Scalar = string | number | boolean | null;

export function toSettings(config: Config): Settings {
  const rules = mapValues(config.rules as Record<string, Level | RuleOptions | null> | undefined, (rule) =>
    typeof rule === "object" && rule !== null ? rule : { severity: rule },
  );
  const severities = new Map<string, Severity | "off">();
  for (const [id, { severity }] of rules) {
    if (severity === false) severities.set(id, "off");
    else if (typeof severity === "string") severities.set(id, severity);
  }
  return {
    failOn: config.fail_on ?? DEFAULT_SETTINGS.failOn,
    commentOn: config.comment_on ?? DEFAULT_SETTINGS.commentOn,
    maxComments: config.max_comments ?? DEFAULT_SETTINGS.maxComments,
    ignore: (config.ignore ?? []).map(normalizeGlob),
    configuration: {
      platform: DEFAULT_SETTINGS.configuration.platform,
      options: mapValues(config.build_options, (value) => (typeof value === "boolean" ? value : textOf(value))),
      defines: mapValues(config.defines, (value) => value !== false && textOf(value)),
      includeDirs: (config.include_dirs ?? []).map(normalizeFolder),
    },
    severities,
    guardStyle: rules.get("guard-style")?.style ?? undefined,
    includeBudget: rules.get("include-cost")?.budget ?? undefined,
    layers: (config.layers ?? []).map(({ from, deny }) => ({
      from: normalizeGlob(from),
      deny: deny.map(normalizeGlob),
    })),
  };
}

const textOf = (value: Scalar): string => (value === true ? "1" : String(value ?? ""));

const mapValues = <T, U>(record: Record<string, T> | null | undefined, convert: (value: T) => U): Map<string, U> =>
  new Map(Object.entries(record ?? {}).map(([name, value]) => [name, convert(value)]));
