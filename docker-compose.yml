# Set OMLOOP_FIRST_KEY and POSTGRES_PASSWORD, then `docker compose up`. See docs/operations.md.
name: omloop

x-settings: &settings
  OMLOOP_DATABASE_URL: postgresql://omloop@postgres/omloop
  PGPASSWORD: ${POSTGRES_PASSWORD:?Choose a password for the database}
  OMLOOP_REDIS_URL: redis://redis:6379/0
  OMLOOP_MAX_JOB_SECONDS: ${OMLOOP_MAX_JOB_SECONDS:-}
  OMLOOP_MAX_JOB_MEMORY_MB: ${OMLOOP_MAX_JOB_MEMORY_MB:-}
  OMLOOP_MAX_QUEUED_JOBS: ${OMLOOP_MAX_QUEUED_JOBS:-}
  OMLOOP_QUICK_JOB_SECONDS: ${OMLOOP_QUICK_JOB_SECONDS:-}
  OMLOOP_SLOTS: ${OMLOOP_SLOTS:-}
  OMLOOP_QUICK_SLOTS: ${OMLOOP_QUICK_SLOTS:-}
  OMLOOP_SOLVER_CORES: ${OMLOOP_SOLVER_CORES:-}
  OMLOOP_READER_PROCESSES: ${OMLOOP_READER_PROCESSES:-}
  OMLOOP_LOG_LEVEL: ${OMLOOP_LOG_LEVEL:-}
  OMLOOP_RETENTION_DAYS: ${OMLOOP_RETENTION_DAYS:-}
  OMLOOP_WEBHOOK_HOSTS: ${OMLOOP_WEBHOOK_HOSTS:-}

x-omloop: &omloop
  build: .
  init: true
  restart: unless-stopped
  environment: *settings
  volumes:
    - cache:/cache
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

services:
  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: omloop
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Choose a password for the database}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that sets up a new database listens on its socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, omloop]
      interval: 2s
      retries: 60

  redis:
    image: redis:8
    restart: unless-stopped
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

  migrate:
    <<: *omloop
    command: [migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: *omloop
    command: [serve, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *settings
      OMLOOP_FIRST_KEY: ${OMLOOP_FIRST_KEY:?Give a random key of at least 24 characters}
    ports:
      - ${OMLOOP_PORT:-8000}:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/readyz")
      interval: 10s
      start_period: 30s

  worker:
    <<: *omloop
    command: [worker]
    stop_grace_period: 20s
    environment:
      <<: *settings
      OMLOOP_HEARTBEAT_FILE: /tmp/heartbeat
    healthcheck:
      test: [CMD-SHELL, find "$$OMLOOP_HEARTBEAT_FILE" -mmin -1 | grep -q .]
      interval: 10s
      start_period: 30s

volumes:
  cache:
  database:
