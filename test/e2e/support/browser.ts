import { type Browser, chromium } from "playwright-core";
import { installChromium } from "./install.ts";

export const WINDOW = { width: 1440, height: 900 };

export function launchBrowser() {
  return chromium.launch({
    executablePath: installChromium(),
    // Label Studio's pages load a script from its vendor even with telemetry off.
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"],
  });
}

/** A window of its own, logged in through Label Studio's form. */
export async function logIn(
  browser: Browser,
  url: string,
  { email, password }: { email: string; password: string },
) {
  const page = await browser.newPage({ viewport: WINDOW, baseURL: url });
  page.setDefaultTimeout(60_000);
  await page.goto("/user/login/");
  await page.locator("input[name=email]").fill(email);
  await page.locator("input[name=password]").fill(password);
  await page.getByRole("button", { name: "Log in" }).click();
  await page.waitForURL((address) => !address.pathname.includes("login"), { waitUntil: "commit" });
  return page;
}
