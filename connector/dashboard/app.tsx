import type { VNode } from "preact";
import { useEffect, useErrorBoundary, useRef, useState } from "preact/hooks";
import type { ServiceInfo } from "../http/api/schemas/service.ts";
import { TOKEN_REFUSED } from "./api/client.ts";
import { SESSION_CHANGED, storedToken, storeToken } from "./api/token.ts";
import { useResource } from "./api/use-resource.ts";
import { AuditPage } from "./audit/audit-page.tsx";
import { CreatePage } from "./create/create-page.tsx";
import { AuditList } from "./list/audit-list.tsx";
import logo from "./logo.svg";
import { Alert } from "./parts/alert.tsx";
import { NotFound } from "./parts/states.tsx";
import { CREATE_LINK, LIST_LINK, type Route, useRoute } from "./route.ts";
import { SignIn } from "./sign-in.tsx";

const SERVICE_POLL_MS = 3000;

export function App(): VNode {
  const route = useRoute();
  const [session, setSession] = useState({ count: 0, isRefused: false });
  const main = useRef<HTMLElement>(null);
  const page = route.slice(0, 2).join("/");
  const shown = useRef(page);

  useEffect(() => {
    addEventListener(TOKEN_REFUSED, () => setSession((now) => ({ ...now, isRefused: true })));
    addEventListener(SESSION_CHANGED, () =>
      setSession(({ count }) => ({ count: count + 1, isRefused: false })),
    );
  }, []);
  useEffect(() => {
    if (shown.current === page) return;
    shown.current = page;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [page]);

  return (
    <>
      <header class="top-bar">
        <button type="button" class="skip" onClick={() => main.current?.focus()}>
          Skip to content
        </button>
        <a class="brand" href={LIST_LINK}>
          <img src={logo} alt="" width="20" height="20" />
          Coverage <span>for Label Studio</span>
        </a>
        {!session.isRefused && (
          <nav aria-label="Main">
            <a href={LIST_LINK} aria-current={page === "" && "page"}>
              Audits
            </a>
            <a href={CREATE_LINK} aria-current={page === "new" && "page"}>
              New audit
            </a>
            {storedToken() !== null && (
              <button type="button" class="link" onClick={() => storeToken(null)}>
                Sign out
              </button>
            )}
          </nav>
        )}
      </header>
      <main ref={main} tabIndex={-1}>
        {session.isRefused ? <SignIn /> : <Page key={`${session.count}/${page}`} route={route} />}
      </main>
    </>
  );
}

function Page({ route }: { route: Route }): VNode {
  const service = useResource<ServiceInfo>("service", SERVICE_POLL_MS);
  const [crash] = useErrorBoundary((error) => console.error(error));
  const [first, id, tab = ""] = route;
  if (crash) {
    const remedy = "Reload the page. The audit itself goes on.";
    return <Alert problem={{ message: `This page failed: ${crash}`, remedy }} />;
  }
  if (first === undefined) return <AuditList />;
  if (first === "new") return <CreatePage access={service.data?.access} />;
  if (first === "audits" && id) return <AuditPage id={id} tab={tab} service={service} />;
  return <NotFound title="There is no such page" />;
}
