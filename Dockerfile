# tools/check-dockerfile.sh replays this file with no Docker engine, and knows only the instructions that are used here.

# The full image has a compiler, which tree-sitter needs on linux-arm64.
FROM node:24-bookworm AS build
# Node 24's headers need C++20, and tree-sitter's build asks for C++17.
ENV CXXFLAGS=-std=c++20
WORKDIR /app
COPY package.json package-lock.json tsconfig.json ./
COPY tools/build.js tools/
COPY src src
# It also builds dist/, through the `prepare` script.
RUN npm ci --no-audit --no-fund
RUN npm prune --omit=dev --ignore-scripts --no-audit --no-fund
RUN mkdir -m 700 data

FROM node:24-bookworm-slim
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000 HEADERBOT_DATA_DIR=/data
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json app.yml LICENSE ./
COPY --from=build --chown=node:node /app/data /data
USER node
VOLUME /data
EXPOSE 3000
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/healthz`).then((answer) => process.exit(answer.ok ? 0 : 1))"]
CMD ["node", "dist/headerbot.js", "serve"]
