// What GitHub has on file about the App, asked with the App's own key.
import { ProbotOctokit } from "probot";
import { z } from "zod";
import { allPages, expectShape, unlessRefused } from "../../sources/github/api.js";
import type { Credentials } from "./credentials.js";
import { pinVersion, SILENT } from "./token-client.js";

const permissionsSchema = z.record(z.string(), z.string());
const accountSchema = z.object({ login: z.string().optional(), type: z.string().optional() }).nullish();

const appSchema = z.object({
  id: z.number(),
  slug: z.string(),
  html_url: z.string().optional(),
  owner: accountSchema,
  permissions: permissionsSchema,
  events: z.array(z.string()),
});
const hookSchema = z.object({
  url: z.string().nullish(),
  content_type: z.string().nullish(),
  secret: z.string().nullish(),
  insecure_ssl: z.union([z.string(), z.number()]).nullish(),
});
const deliverySchema = z.object({ status: z.string(), status_code: z.number(), delivered_at: z.string() });
const installationSchema = z.object({
  account: accountSchema,
  permissions: permissionsSchema,
  suspended_at: z.string().nullish(),
});

export type Permissions = z.infer<typeof permissionsSchema>;
export type Delivery = z.infer<typeof deliverySchema>;

export interface Registration {
  readonly baseUrl: string;
  readonly app: z.infer<typeof appSchema>;
  /** Absent when the webhook is off. */
  readonly hook?: z.infer<typeof hookSchema>;
  /** Newest first. */
  readonly deliveries: readonly Delivery[];
  readonly installations: readonly z.infer<typeof installationSchema>[];
}

export async function fetchRegistration({ appId, privateKey, baseUrl }: Credentials): Promise<Registration> {
  // Someone is waiting, so a failure is reported at once.
  const Client = ProbotOctokit.defaults((options: object) => ({
    ...options,
    retry: { enabled: false },
    throttle: { enabled: false },
  }));
  const octokit = new Client({ auth: { appId, privateKey }, baseUrl, log: SILENT });
  octokit.hook.before("request", pinVersion);
  const { apps } = octokit.rest;
  const app = expectShape(appSchema, (await apps.getAuthenticated()).data, "the App");
  const hook = await unlessRefused(apps.getWebhookConfigForApp());
  const deliveries = await unlessRefused(apps.listWebhookDeliveries({ per_page: 1 }));
  return {
    baseUrl,
    app,
    hook: hook && expectShape(hookSchema, hook.data, "the webhook"),
    deliveries: deliveries ? expectShape(z.array(deliverySchema), deliveries.data, "the deliveries") : [],
    installations: await allPages(z.array(installationSchema), "the installations", (page) =>
      apps.listInstallations(page),
    ),
  };
}
