/** Each folder imports only from those before it, and from the files directly in connector/. */
const FOLDERS = [
  "connector/engine",
  "connector/quality",
  "connector/simulation",
  "connector/model",
  "connector/imaging",
  "label-config",
  "connector/store",
  "connector/queue",
  "connector/label-studio",
  "connector/datasets",
  "connector/embeddings",
  "connector/audit-file",
  "connector/audits",
  "connector/embedded",
  "connector/report",
  "connector/loop",
  "connector/service",
  "connector/http",
  "connector/demo",
  "connector/doctor",
  "connector/dashboard",
  "connector/cli",
  "frontend-plugin",
];

const LOOSE_FILES = "^connector/[^/]+$";
const LIBRARY = "^connector/index\\.ts$";
const within = (folders) => `^(${folders.join("|")})/`;
const after = (folder) => within(FOLDERS.slice(FOLDERS.indexOf(folder) + 1));
const forbid = (name, from, to) => ({ name, severity: "error", from, to });

export default {
  forbidden: [
    ...FOLDERS.slice(0, -1).map((folder) =>
      forbid("imports-a-later-folder", { path: within([folder]) }, { path: after(folder) }),
    ),
    forbid("imports-a-folder", { path: LOOSE_FILES, pathNot: LIBRARY }, { path: within(FOLDERS) }),
    forbid("library-imports-a-server", { path: LIBRARY }, { path: after("connector/simulation") }),
    forbid("imports-the-library", {}, { path: LIBRARY }),
    forbid("folder-has-no-place", {}, { pathNot: [within(FOLDERS), LOOSE_FILES] }),
    forbid("folder-has-no-place", { pathNot: [within(FOLDERS), LOOSE_FILES] }, {}),
  ],
  options: {
    includeOnly: "^(connector|label-config|frontend-plugin)/",
    // TypeScript 7 has no API that this can use. swc sees type imports too, but is not told of JSX,
    // so .tsx files are left unread here, and biome.json checks the dashboard's imports.
    parser: "swc",
    extraExtensionsToScan: [".tsx"],
  },
};
