# A fleet: one receiver, two workers and Redis. Put APP_ID and WEBHOOK_SECRET in .env and the App's key in
# private-key.pem, readable by user 1000, then run `docker compose up --detach`. `--scale worker=N` adds workers.
name: headerbot

x-environment: &environment
  APP_ID: ${APP_ID:?Set it in .env}
  WEBHOOK_SECRET: ${WEBHOOK_SECRET:?Set it in .env}
  PRIVATE_KEY_PATH: /run/secrets/private-key
  GHE_HOST: ${GHE_HOST:-}
  REDIS_URL: redis://redis:6379

x-headerbot: &headerbot
  build: .
  init: true
  read_only: true
  restart: unless-stopped
  # Longer than HEADERBOT_DRAIN_SECONDS.
  stop_grace_period: 30s
  secrets: [private-key]
  depends_on:
    redis:
      condition: service_healthy

services:
  receiver:
    <<: *headerbot
    environment:
      <<: *environment
      HEADERBOT_ROLE: receiver
    ports: ["3000:3000"]

  # Each worker keeps its cache in the image's own volume. Two containers must not share one.
  worker:
    <<: *headerbot
    environment:
      <<: *environment
      HEADERBOT_ROLE: worker
    deploy:
      replicas: 2

  redis:
    image: redis:7-alpine
    # A job is on the disk before its webhook is answered, and is never evicted.
    command: redis-server --appendonly yes --appendfsync always --maxmemory-policy noeviction
    restart: unless-stopped
    volumes: [redis:/data]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  redis:

secrets:
  private-key:
    file: ./private-key.pem
