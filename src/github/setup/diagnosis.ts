// Compares a registered App with what headerbot needs. It only judges: registration.ts does the asking.
import { BlockList, isIP } from "node:net";
import type { Manifest } from "./manifest.js";
import type { Delivery, Permissions, Registration } from "./registration.js";
import { PUBLIC_API, siteOf } from "./site.js";

export interface SetupCheck {
  /** With a `warning`, reviews arrive and something is left out. With a `problem`, some or all do not arrive. */
  readonly status: "ok" | "warning" | "problem";
  readonly subject: string;
  readonly message: string;
}

type Verdict = readonly [status: SetupCheck["status"], message: string];

/** What is lost when a permission is missing or only `read`, where reviews still arrive. */
const LOSSES: Readonly<Record<string, string | undefined>> = {
  "contents: read": "there is no fix button, and fixed threads are minimized and not resolved",
  "pull_requests: read": "findings are in the check run alone",
  "merge_queues: none": "a merge queue that requires the check stalls",
};

/** `checks: write` brings these without a subscription. */
const CHECK_EVENTS = ["check_run", "check_suite"];
const MAX_NAMED_ACCOUNTS = 10;

const PRIVATE_ADDRESSES = new BlockList();
for (const subnet of [
  "0.0.0.0/8",
  "10.0.0.0/8",
  "127.0.0.0/8",
  "169.254.0.0/16",
  "172.16.0.0/12",
  "192.168.0.0/16",
  "::1/128",
  "fc00::/7",
  "fe80::/10",
]) {
  const [address, bits] = subnet.split("/") as [string, string];
  PRIVATE_ADDRESSES.addSubnet(address, Number(bits), isIP(address) === 6 ? "ipv6" : "ipv4");
}

export function diagnose(registration: Registration, manifest: Manifest, webhookPath: string): SetupCheck[] {
  const { app, baseUrl } = registration;
  const owner = app.owner?.type === "Organization" ? `/organizations/${app.owner.login}` : "";
  const settings = `${siteOf(baseUrl)}${owner}/settings/apps/${app.slug}`;
  const verdicts: Record<string, Verdict[]> = {
    Key: [["ok", `GitHub accepts it for the App ${app.slug} (${app.id}).`]],
    Permissions: judgePermissions(app.permissions, manifest, settings),
    Events: judgeEvents(registration, manifest, settings),
    Webhook: judgeWebhook(registration, webhookPath, settings),
    Deliveries: [judgeDeliveries(registration.deliveries, settings)],
    Installations: judgeInstallations(registration),
  };
  return Object.entries(verdicts).flatMap(([subject, all]) =>
    all.map(([status, message]) => ({ status, subject, message })),
  );
}

function judgePermissions(granted: Permissions, manifest: Manifest, settings: string): Verdict[] {
  const verdicts = lacking(granted, manifest.default_permissions).map(({ name, has, needs, loss }): Verdict => {
    const advice = `Set it to ${needs} at ${settings}/permissions`;
    return [
      loss ? "warning" : "problem",
      `${name} is ${has}, so ${loss ?? "no pull request gets its check"}. ${advice}`,
    ];
  });
  return orElse(verdicts, "The App has all that it needs.");
}

function judgeEvents({ app, baseUrl }: Registration, manifest: Manifest, settings: string): Verdict[] {
  const subscribed = [...app.events, ...(app.permissions.checks === "write" ? CHECK_EVENTS : [])];
  const verdicts = manifest.default_events
    .filter((event) => !subscribed.includes(event))
    .map((event): Verdict => {
      const advice = `Subscribe to it at ${settings}/permissions`;
      if (event !== "merge_group") return ["problem", `The App does not get ${event}. ${advice}`];
      const where = baseUrl === PUBLIC_API ? "" : " if your server offers it";
      return ["warning", `The App does not get ${event}, so ${LOSSES["merge_queues: none"]}. ${advice}${where}`];
    });
  return orElse(verdicts, "The App gets all that it needs.");
}

function judgeWebhook({ hook, baseUrl }: Registration, webhookPath: string, settings: string): Verdict[] {
  const url = URL.parse(hook?.url ?? "");
  if (!hook || !url)
    return [["problem", `It is off. Make it active, with https://YOUR-HOST${webhookPath}, at ${settings}`]];
  // A password in the address is left out.
  const shown = url.origin + url.pathname;
  const isPrivate = isPrivateHost(url.hostname);
  const verdicts: Verdict[] = [];
  if (isPrivate && baseUrl === PUBLIC_API) {
    verdicts.push(["problem", `github.com cannot reach ${shown}. Enter a public address at ${settings}`]);
  }
  if (!url.pathname.endsWith(webhookPath)) {
    verdicts.push([
      "problem",
      `headerbot listens at ${webhookPath}, and GitHub posts to ${shown}. Correct it at ${settings}`,
    ]);
  }
  if (hook.content_type === "form") {
    verdicts.push(["problem", "GitHub sends forms. Set content_type to json with PATCH /app/hook/config."]);
  }
  if (!hook.secret)
    verdicts.push([
      "problem",
      `It has no secret, so headerbot refuses it. Enter WEBHOOK_SECRET's value at ${settings}`,
    ]);
  if (!isPrivate && (url.protocol !== "https:" || `${hook.insecure_ssl}` === "1")) {
    verdicts.push([
      "warning",
      `Others may read what goes to ${shown}. Use https with SSL verification, at ${settings}`,
    ]);
  }
  return orElse(verdicts, `GitHub posts to ${shown}.`);
}

/** GitHub never shows the secret, so how the server answered is the only proof that the two agree. */
function judgeDeliveries([latest]: readonly Delivery[], settings: string): Verdict {
  if (!latest)
    return [
      "warning",
      "There is none yet, so the address and the secret are unproven. Open a pull request and ask again.",
    ];
  const { status_code: code, status, delivered_at: time } = latest;
  if (code >= 200 && code < 300) return ["ok", `The latest, at ${time}, was accepted.`];
  let advice = "Check that headerbot serve is running and that GitHub can reach it.";
  if (code === 400 || code === 401) advice = "Make WEBHOOK_SECRET and the App's webhook secret the same.";
  if (code === 404 || (code >= 300 && code < 400)) advice = "Make the address lead straight to headerbot.";
  return ["problem", `The latest, at ${time}, failed (${status}). ${advice} Then redeliver it at ${settings}/advanced`];
}

function judgeInstallations({ app, installations, baseUrl }: Registration): Verdict[] {
  if (installations.length === 0) {
    return [
      [
        "warning",
        `There is none. Install the App at ${app.html_url ?? `${siteOf(baseUrl)}/apps/${app.slug}`}/installations/new`,
      ],
    ];
  }
  const accountsOf = new Map<string, string[]>();
  for (const { account, permissions, suspended_at } of installations) {
    const pending = lacking(permissions, app.permissions).map(({ name, needs }) => `${name}: ${needs}`);
    if (!suspended_at && pending.length === 0) continue;
    const trouble = suspended_at ? "end the suspension" : `approve ${pending.join(", ")}`;
    accountsOf.set(trouble, [...(accountsOf.get(trouble) ?? []), account?.login ?? "an enterprise"]);
  }
  const verdicts = [...accountsOf].map(([trouble, accounts]): Verdict => {
    const more = accounts.length > MAX_NAMED_ACCOUNTS ? ` and ${accounts.length - MAX_NAMED_ACCOUNTS} more` : "";
    const named = accounts.slice(0, MAX_NAMED_ACCOUNTS).join(", ");
    return ["warning", `An owner of ${named}${more} has to ${trouble}, under Settings, GitHub Apps.`];
  });
  return orElse(verdicts, `${installations.length}, with every permission approved.`);
}

function lacking(
  granted: Permissions,
  wanted: Permissions,
): { name: string; has: string; needs: string; loss?: string }[] {
  const rank = (level: string): number => ["none", "read", "write", "admin"].indexOf(level);
  return Object.entries(wanted).flatMap(([name, needs]) => {
    const has = granted[name] ?? "none";
    return rank(has) < rank(needs) ? [{ name, has, needs, loss: LOSSES[`${name}: ${has}`] }] : [];
  });
}

function isPrivateHost(hostname: string): boolean {
  const address = hostname.replace(/^\[|\]$/g, "");
  const family = isIP(address);
  if (family !== 0) return PRIVATE_ADDRESSES.check(address, family === 6 ? "ipv6" : "ipv4");
  return !hostname.includes(".") || /\.(localhost|local|internal)$/.test(hostname);
}

const orElse = (verdicts: Verdict[], allIsWell: string): Verdict[] =>
  verdicts.length > 0 ? verdicts : [["ok", allIsWell]];
