# Put POSTGRES_PASSWORD (letters and digits) in a file named .env beside this one. See docs/administration.md.
name: labunc

x-labunc: &labunc
  build: .
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgres://labunc:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@postgres/labunc
    REDIS_URL: redis://redis:6379/0
    LABUNC_ADDRESS: ${LABUNC_ADDRESS:-http://localhost:8000}
    LABUNC_TIME_ZONE: ${LABUNC_TIME_ZONE:-UTC}
    LABUNC_LOG_LEVEL: INFO
  env_file:
    - path: .env
      required: false
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

x-checks: &checks
  interval: 30s
  timeout: 15s
  start_period: 60s

services:
  web:
    <<: *labunc
    command: ["sh", "-c", "labunc migrate && exec gunicorn labunc.wsgi --bind 0.0.0.0:8000 --workers 3 --threads 4 --timeout 120"]
    ports: ["${LABUNC_PUBLISH:-127.0.0.1:8000}:8000"]
    volumes: ["data:/data"]
    healthcheck:
      <<: *checks
      test: ["CMD", "python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]

  worker:
    <<: *labunc
    command: ["labunc", "worker"]
    healthcheck:
      <<: *checks
      test: ["CMD", "labunc", "health", "worker"]

  scheduler:
    <<: *labunc
    command: ["labunc", "scheduler"]
    healthcheck:
      <<: *checks
      test: ["CMD", "labunc", "health", "scheduler"]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: labunc
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "labunc"]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    volumes: ["redis:/data"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  data:
  postgres:
  redis:
