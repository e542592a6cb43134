# Label Studio, PostgreSQL and the connector. The secrets come from .env: see docs/install.md.
services:
  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      # The connector's database. Label Studio has the one named "postgres".
      POSTGRES_DB: coverage
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # By TCP, since the temporary server of a first start answers on the socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, postgres]
      interval: 3s
      retries: 40

  label-studio:
    image: heartexlabs/label-studio:1.23.2
    restart: unless-stopped
    command: [label-studio, start, --no-browser]
    depends_on:
      postgres: { condition: service_healthy }
    environment:
      DJANGO_DB: default
      POSTGRE_HOST: postgres
      POSTGRE_PORT: "5432"
      POSTGRE_NAME: postgres
      POSTGRE_USER: postgres
      POSTGRE_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
      # The first start makes this account and its token. Later changes here have no effect.
      LABEL_STUDIO_USERNAME: ${LABEL_STUDIO_USERNAME:?Set it in .env to an email address}
      LABEL_STUDIO_PASSWORD: ${LABEL_STUDIO_PASSWORD:?Set it in .env}
      LABEL_STUDIO_USER_TOKEN: ${LABEL_STUDIO_API_KEY:?Set it in .env to 40 hex digits}
      LABEL_STUDIO_ENABLE_LEGACY_API_TOKEN: "true"
      LABEL_STUDIO_DISABLE_SIGNUP_WITHOUT_LINK: "true"
      # By default Label Studio sends no webhook to a private address, which the connector's is.
      # Link-local addresses, where clouds serve their credentials, stay barred.
      USE_DEFAULT_BANNED_SUBNETS: "false"
      USER_ADDITIONAL_BANNED_SUBNETS: 169.254.0.0/16,fe80::/10,::ffff:0:0/96
      COLLECT_ANALYTICS: "false"
      LATEST_VERSION_CHECK: "false"
      SENTRY_DSN: ""
      FRONTEND_SENTRY_DSN: ""
    ports:
      - ${BIND_ADDRESS:-127.0.0.1}:8080:8080
    volumes:
      - label-studio:/label-studio/data

  connector:
    build: .
    restart: unless-stopped
    depends_on:
      postgres: { condition: service_healthy }
      # The connector waits for it by itself.
      label-studio: { condition: service_started }
    environment:
      COVERAGE_TOKEN: ${COVERAGE_TOKEN:?Set it in .env to 16 or more characters}
      COVERAGE_DATABASE_URL: postgres://postgres@postgres:5432/coverage
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
      LABEL_STUDIO_API_KEY: ${LABEL_STUDIO_API_KEY:?Set it in .env to 40 hex digits}
      # How the containers reach each other.
      LABEL_STUDIO_URL: http://label-studio:8080
      COVERAGE_WEBHOOK_URL: http://connector.internal:8477
      # How browsers reach them.
      COVERAGE_LABEL_STUDIO_PUBLIC_URL: http://${PUBLIC_HOST:-localhost}:8080
      COVERAGE_PUBLIC_URL: http://${PUBLIC_HOST:-localhost}:8477
    networks:
      default:
        # Label Studio refuses a webhook host that has no dot.
        aliases: [connector.internal]
    ports:
      - ${BIND_ADDRESS:-127.0.0.1}:8477:8477
    volumes:
      - ${DATA_FOLDER:-./data}:/data:ro
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 20s

volumes:
  postgres:
  label-studio:
