export interface Account {
  id: number;
  email: string;
  password: string;
  /** A legacy token. */
  token: string;
}

/** The owner of every test instance. The instances listen on loopback only. */
export const OWNER = {
  email: "owner@example.com",
  password: "end-to-end-password",
  token: "0123456789abcdef0123456789abcdef01234567",
};

/** Calls Label Studio's API with a legacy token, and throws unless it succeeds. */
export async function callApi<Reply>(
  url: string,
  token: string,
  method: string,
  path: string,
  body?: unknown,
): Promise<Reply> {
  const response = await fetch(url + path, {
    method,
    headers: { authorization: `Token ${token}`, "content-type": "application/json" },
    body: body === undefined ? undefined : JSON.stringify(body),
  });
  const text = await response.text();
  if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${text.slice(0, 2000)}`);
  return text ? JSON.parse(text) : (undefined as Reply);
}

/** Signs up through the ordinary form, or logs in if an earlier test already did. */
export async function addUser(url: string, email: string): Promise<Account> {
  const { password } = OWNER;
  const cookie =
    (await submitForm(`${url}/user/signup/`, { email, password })) ??
    (await submitForm(`${url}/user/login/`, { email, password }));
  if (!cookie) throw new Error(`Label Studio let ${email} neither sign up nor log in.`);
  const response = await fetch(`${url}/api/current-user/token`, { headers: { cookie } });
  const { token } = (await response.json()) as { token: string };
  const { id } = await callApi<{ id: number }>(url, token, "GET", "/api/current-user/whoami");
  return { id, email, password, token };
}

/** The session's cookies, or undefined if the form was refused. */
async function submitForm(url: string, fields: Record<string, string>) {
  const form = await fetch(url);
  const csrfmiddlewaretoken = /csrfmiddlewaretoken" value="(\w+)"/.exec(await form.text())?.[1];
  if (!csrfmiddlewaretoken) throw new Error(`There is no form at ${url}.`);
  const response = await fetch(url, {
    method: "POST",
    headers: { cookie: cookiesOf(form) },
    body: new URLSearchParams({ ...fields, csrfmiddlewaretoken }),
    redirect: "manual",
  });
  return response.status === 302 ? cookiesOf(response) : undefined;
}

function cookiesOf(response: Response) {
  return response.headers
    .getSetCookie()
    .map((cookie) => cookie.split(";")[0])
    .join("; ");
}
