import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { freePort } from "../support/label-studio-process.ts";

/** The services of docker-compose.yml, with variables filled in as Compose does it. */
export function readServices(dotEnv: Record<string, string>) {
  const fill = (_text: string, name: string, rule: string, fallback: string) => {
    if (rule === "?" && !dotEnv[name]) throw new Error(`${name}: ${fallback}`);
    return dotEnv[name] || fallback;
  };
  return parse(readFileSync("docker-compose.yml", "utf8"), (_key, value) =>
    typeof value === "string" ? value.replace(/\$\{(\w+):([-?])(.*?)\}/g, fill) : value,
  ).services;
}

/** What the Dockerfile's last stage sets. */
export function readImage() {
  const stage = readFileSync("Dockerfile", "utf8")
    .replaceAll("\\\n", " ")
    .split(/^FROM /m)
    .at(-1);
  const argumentOf = (word: string) => new RegExp(`^${word} (.*)`, "m").exec(stage)?.[1] ?? "";
  return {
    env: Object.fromEntries(
      argumentOf("ENV")
        .split(/ +/)
        .map((pair) => pair.split("=")),
    ),
    user: argumentOf("USER"),
    command: JSON.parse(argumentOf("CMD")),
    healthCheck: JSON.parse(argumentOf("HEALTHCHECK").replace(/^.*? CMD /, "")),
  };
}

/**
 * Stands in for Docker's network: each service gets a free port on loopback, and so do the names
 * and published ports that lead to it. An address that leads to no service is an error.
 */
export async function loopbackNetwork(
  services,
  listening: Record<string, string>,
  running: Record<string, string>,
) {
  const ports = { ...running };
  const routes = new Map<string, string>();
  for (const [name, inner] of Object.entries(listening)) {
    ports[name] ??= String(await freePort());
    for (const host of [name, ...(services[name].networks?.default.aliases ?? [])]) {
      routes.set(`${host}:${inner}`, `127.0.0.1:${ports[name]}`);
    }
    for (const [, outer, target] of (services[name].ports ?? []).map((port) => port.split(":"))) {
      if (target === inner) routes.set(`localhost:${outer}`, `localhost:${ports[name]}`);
    }
  }
  function route(address: string) {
    if (!routes.has(address)) throw new Error(`No service answers at ${address}.`);
    return routes.get(address);
  }
  function reroute(environment: Record<string, string>) {
    const inUrl = (text: string) => text.replace(/(?<=:\/\/(?:\w+@)?)[^/@]+(?=\/|$)/, route);
    return Object.fromEntries(
      Object.entries(environment).map(([name, text]) => [name, inUrl(text)]),
    );
  }
  return { ports, route, reroute };
}
