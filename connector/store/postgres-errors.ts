import { messageOf } from "../errors.ts";

const AUTHORITY =
  "Download your provider's CA certificate, and add sslrootcert=/path/to/ca.pem to the query of COVERAGE_DATABASE_URL. Unlike psql, ls-coverage checks the server's certificate with sslmode=require too.";
const LOGIN =
  "Check the user and password in COVERAGE_DATABASE_URL. Special characters in them must be percent-encoded.";

export const SESSION_MODE =
  "Point COVERAGE_DATABASE_URL at PostgreSQL itself, or at a pool in session mode (pool_mode = session in PgBouncer). Hosted services call it the direct, or the session, connection.";

/** By an error's code and message, the first that matches. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [
    /^(SELF_SIGNED_CERT|DEPTH_ZERO_SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)|CERT_SIGNATURE)/,
    AUTHORITY,
  ],
  [
    /^ERR_TLS_CERT_ALTNAME/,
    "Use the host name that the server's certificate has. If it has none that you can use, set sslmode=verify-ca beside sslrootcert.",
  ],
  [
    /^CERT_(HAS_EXPIRED|NOT_YET_VALID)/,
    "Check this machine's clock, and that the certificates of the server and in sslrootcert are current.",
  ],
  [
    /does not support SSL/,
    "Turn TLS on in the server, or take the ssl settings out of COVERAGE_DATABASE_URL.",
  ],
  [
    /no encryption|SSL off|SSL (connection is )?required|connection is insecure/i,
    "Add sslmode=require to the query of COVERAGE_DATABASE_URL, and sslrootcert=/path/to/ca.pem if the server has a CA of its own. If that is refused too, allow this machine in pg_hba.conf.",
  ],
  [
    /pg_hba\.conf/,
    "Allow this machine and user in pg_hba.conf, or in your provider's access rules.",
  ],
  [/^28|authentication failed|password must be|no such user/, LOGIN],
  [/^3D000|no such database/, "Create that database, or name another in COVERAGE_DATABASE_URL."],
  [
    /^42501|^3F000/,
    "Make that user the database's owner, or grant it CREATE on the schema public.",
  ],
  [/statement pooling/, SESSION_MODE],
  [
    /^53300|max_client_conn/,
    "Raise the limit on connections, or close others. A replica takes up to 9, and one for each audit that it runs.",
  ],
  [/^53100/, "Free some space on the database's disk."],
  [
    /^25006/,
    "The database is read-only. Name the primary in COVERAGE_DATABASE_URL, not a replica, and check that its disk is not full.",
  ],
  [
    /^(ENOTFOUND|EAI_AGAIN)/,
    "Check the host name in COVERAGE_DATABASE_URL, and this machine's DNS.",
  ],
  [
    /^(ETIMEDOUT|EHOSTUNREACH|ENETUNREACH)|timeout/,
    "Check the host and port in COVERAGE_DATABASE_URL, and that a firewall or your provider's access rules let this machine in.",
  ],
  [
    /^(ENOENT|EACCES|EISDIR) E\w+: /,
    "Check the paths of sslrootcert, sslcert and sslkey in COVERAGE_DATABASE_URL.",
  ],
];

/** Undefined where the cause is none of the usual ones. */
export function remedyFor(error: unknown): string | undefined {
  const said = `${(error as NodeJS.ErrnoException | undefined)?.code ?? ""} ${messageOf(error)}`;
  return REMEDIES.find(([pattern]) => pattern.test(said))?.[1];
}
