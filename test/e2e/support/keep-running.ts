// Keeps a test instance of Label Studio up until Ctrl+C. Meanwhile the end-to-end tests use it
// instead of starting their own: npx tsx test/e2e/support/keep-running.ts
import { once } from "node:events";
import { announceDevelopmentInstance, findDevelopmentInstance } from "./development-instance.ts";
import { startLabelStudio } from "./label-studio.ts";

const running = await findDevelopmentInstance();
if (running) {
  console.log(`A test instance is already running at ${running.url}.`);
} else {
  const labelStudio = await startLabelStudio();
  const takeBack = await announceDevelopmentInstance(labelStudio);
  console.log(`export LABEL_STUDIO_URL=${labelStudio.url}`);
  console.log(`export LABEL_STUDIO_API_KEY=${labelStudio.legacyToken}`);
  console.log(`# Log in as ${labelStudio.email} with ${labelStudio.password}`);
  await Promise.race(["SIGINT", "SIGTERM", "SIGHUP"].map((signal) => once(process, signal)));
  await takeBack();
  await labelStudio.stop();
}
