FROM node:24-slim AS build
WORKDIR /app
COPY package*.json castile.tgz ./
RUN npm install --no-audit --no-fund
COPY tsconfig.json ./
COPY services services
RUN npm run build && npm prune --omit=dev

# The image has no sources, and its server loads no compiler.
FROM node:24-slim
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json castile.config.json ./
USER node
EXPOSE 8080
HEALTHCHECK CMD node -e "fetch('http://127.0.0.1:' + (process.env.PORT ?? 8080) + '/health/ready').then(({ ok }) => process.exit(ok ? 0 : 1))"
# Not through npm, so that SIGTERM reaches the server and running calls finish.
CMD ["node_modules/.bin/castile", "serve"]
