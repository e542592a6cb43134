import { spawn } from "node:child_process";

const OPENERS: Partial<Record<NodeJS.Platform, readonly [string, ...string[]]>> = {
  darwin: ["open"],
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};

/** A courtesy: the address is printed too, so a failure needs no message. */
export function openBrowser(url: string): void {
  const hasDesktop = process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  const opener = OPENERS[process.platform] ?? (hasDesktop ? (["xdg-open"] as const) : undefined);
  if (!opener) return;
  const [command, ...options] = opener;
  spawn(command, [...options, url], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}
