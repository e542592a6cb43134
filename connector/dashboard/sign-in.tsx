import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { ApiError, request } from "./api/client.ts";
import { storeToken } from "./api/token.ts";
import { useAction } from "./api/use-action.ts";
import { Alert } from "./parts/alert.tsx";
import { Form, TextField } from "./parts/fields.tsx";
import { useTitle } from "./route.ts";

export function SignIn(): VNode {
  const [typed, setTyped] = useState("");
  const action = useAction();
  useTitle("Sign in");

  async function signIn(): Promise<void> {
    const token = typed.trim();
    if (!/^[ -~]+$/.test(token)) {
      const message = "That is no token: it has characters that no token has.";
      throw new ApiError({ code: "invalid-token", message, remedy: "Copy it again." });
    }
    await request("service", { token });
    storeToken(token);
  }

  return (
    <Form class="card narrow stack" onSubmit={() => action.run(signIn)}>
      <h1>Sign in</h1>
      <TextField
        label="Access token"
        hint="The value of COVERAGE_TOKEN where the service was started. It is kept until you close this tab."
        type="password"
        autocomplete="current-password"
        required
        value={typed}
        onValue={setTyped}
      />
      <Alert problem={action.problem} />
      <button type="submit" class="primary" aria-busy={action.busy}>
        Sign in
      </button>
      <p class="hint">
        Here to label? Ask your auditor for the labeler link, which needs no token.
      </p>
    </Form>
  );
}
