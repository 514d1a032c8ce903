// From the environment to a list of what is right and what to change.
import { messageOf, statusOf } from "../../sources/github/api.js";
import { type Credentials, CredentialsError, credentialsPath, loadCredentials } from "./credentials.js";
import { diagnose, type SetupCheck } from "./diagnosis.js";
import { readManifest } from "./manifest.js";
import { fetchRegistration } from "./registration.js";
import { type Environment, webhookPathOf } from "./site.js";

export async function examine(env: Environment, dataDir: string): Promise<SetupCheck[]> {
  const problem = (subject: string, message: string): SetupCheck[] => [{ status: "problem", subject, message }];
  let credentials: Credentials | undefined;
  try {
    credentials = loadCredentials(env, dataDir);
  } catch (error) {
    if (error instanceof CredentialsError) return problem("Credentials", error.message);
    throw error;
  }
  if (!credentials) {
    const advice = "Run `headerbot serve` to register an App, or set APP_ID, PRIVATE_KEY and WEBHOOK_SECRET.";
    return problem("Credentials", `There are none in the environment or in ${credentialsPath(dataDir)}. ${advice}`);
  }
  const { appId, baseUrl } = credentials;
  const manifest = readManifest();
  return fetchRegistration(credentials).then(
    (registration) => diagnose(registration, manifest, webhookPathOf(env)),
    (error) => {
      if (statusOf(error) !== 401 && statusOf(error) !== 404) {
        return problem(
          "GitHub",
          `Asking ${baseUrl} failed (${messageOf(error)}). Check the network and GHE_HOST, and ask again.`,
        );
      }
      const advice =
        "Check APP_ID, that the private key is still listed on the App's settings page, and this machine's clock.";
      return problem("Key", `${baseUrl} does not accept it for App ${appId} (${messageOf(error)}). ${advice}`);
    },
  );
}
