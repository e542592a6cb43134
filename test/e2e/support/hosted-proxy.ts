import { type Passing, startProxy } from "./proxy.ts";

/** As the hosted service's documentation gives them, for each token. */
const LIMITS = [
  { path: /^\/api\/projects\/\d+\/import(\/|\?|$)/, most: 1, ms: 1000 },
  { path: /^\/api\//, most: 10, ms: 1000 },
  { path: /^\/api\//, most: 500, ms: 60_000 },
];

export const forbidden = () =>
  Response.json({ detail: "You do not have permission to perform this action." }, { status: 403 });

/** Label Studio behind the hosted service's rate limits. `intercept` may answer in its place. */
export async function startHostedProxy(
  target: string,
  intercept: (request: Passing) => Response | undefined = () => undefined,
) {
  const passed: (Passing & { at: number })[] = [];
  const turnedAway: Passing[] = [];
  const url = await startProxy(target, async (request, send) => {
    const at = performance.now();
    const broken = LIMITS.find(({ path, most, ms }) => {
      const recent = passed.filter((earlier) => path.test(earlier.path) && at - earlier.at < ms);
      return path.test(request.path) && recent.length >= most;
    });
    if (broken) {
      turnedAway.push(request);
      const headers = { "retry-after": String(broken.ms / 1000) };
      return new Response("Too Many Requests", { status: 429, headers });
    }
    passed.push({ ...request, at });
    return intercept(request) ?? send();
  });
  return { url, passed, turnedAway };
}
