# The full image has a compiler, for when better-sqlite3 cannot download its binary.
FROM node:22-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
# The package's own install script builds it, which must wait for the sources.
RUN npm ci --include=dev --ignore-scripts && npm rebuild better-sqlite3
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY --from=build /app/package.json /app/LICENSE /app/
RUN chmod +x /app/dist/connector/cli/main.js \
  && ln -s /app/dist/connector/cli/main.js /usr/local/bin/ls-coverage \
  && install -d -o node -g node /data /state

ENV NODE_ENV=production \
  COVERAGE_HOST=0.0.0.0 \
  COVERAGE_PORT=8477 \
  COVERAGE_STATE=/state \
  COVERAGE_CACHE=/state/cache \
  COVERAGE_ALLOW_ROOT=/data
# The user "node", by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /data
VOLUME /state
EXPOSE 8477
HEALTHCHECK --start-period=30s CMD ["node", "-e", "fetch('http://127.0.0.1:' + process.env.COVERAGE_PORT + '/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["ls-coverage"]
CMD ["serve"]
