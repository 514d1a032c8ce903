// Which GitHub to talk to, and where it talks back.

export type Environment = Readonly<Record<string, string | undefined>>;

export const PUBLIC_API = "https://api.github.com";

/** Enterprise Server's API, when Probot's variables name one. */
export const enterpriseApi = ({ GHE_HOST, GHE_PROTOCOL }: Environment): string | undefined =>
  GHE_HOST ? `${GHE_PROTOCOL || "https"}://${GHE_HOST}/api/v3` : undefined;

export const DEFAULT_WEBHOOK_PATH = "/api/github/webhooks";

export const webhookPathOf = ({ WEBHOOK_PATH }: Environment): string => WEBHOOK_PATH || DEFAULT_WEBHOOK_PATH;

/** The web pages that go with an API. */
export const siteOf = (api: string): string => (api === PUBLIC_API ? "https://github.com" : new URL(api).origin);
