# Put WASTEBANK_API_KEYS and REDIS_PASSWORD in .env (`openssl rand -hex 24` makes either), and then:
#   docker compose up --build --scale worker=4

x-wastebank: &wastebank
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 15s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    redis:
      condition: service_healthy

x-environment: &environment
  WASTEBANK_REDIS_URL: redis://:${REDIS_PASSWORD:?set it to letters and digits}@redis:6379/0
  WASTEBANK_OSRM_URL: ${WASTEBANK_OSRM_URL:-}
  WASTEBANK_MAX_TIME_LIMIT: ${WASTEBANK_MAX_TIME_LIMIT:-}

services:
  api:
    <<: *wastebank
    command: [serve, --host, 0.0.0.0, --workers, "0"]
    environment:
      <<: *environment
      WASTEBANK_API_KEYS: ${WASTEBANK_API_KEYS:?set it to one or more keys, separated by commas}
      WASTEBANK_WEBHOOK_HOSTS: ${WASTEBANK_WEBHOOK_HOSTS:-}
      WASTEBANK_WEBHOOK_SECRET: ${WASTEBANK_WEBHOOK_SECRET:-}
      WASTEBANK_MAP_TILES: ${WASTEBANK_MAP_TILES:-}
      WASTEBANK_MAP_ATTRIBUTION: ${WASTEBANK_MAP_ATTRIBUTION:-}
    ports:
      # Plain HTTP, so by default only a TLS proxy on this host can reach it.
      - ${WASTEBANK_PUBLISH:-127.0.0.1:8000}:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 5s
      start_period: 60s

  worker:
    <<: *wastebank
    command: [worker]
    environment: *environment
    volumes:
      - kernels:/var/cache/wastebank
    healthcheck:
      test: [CMD, wastebank, worker, --check]
      interval: 30s
      timeout: 20s
      start_period: 10m  # the first start compiles the kernels

  redis:
    image: redis:7.4-alpine
    restart: unless-stopped
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --maxmemory
      - ${REDIS_MAXMEMORY:-2gb}
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD:?set it to letters and digits}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it to letters and digits}
    volumes:
      - jobs:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 3s
      start_period: 60s

  # Optional, for `metric: road`: see docs/roads.md.
  osrm:
    profiles: [roads]
    image: ghcr.io/project-osrm/osrm-backend:v6.0.0
    restart: unless-stopped
    command: [osrm-routed, --algorithm, ch, -l, WARNING, /data/map.osrm]  # by default it logs where residents live
    volumes:
      - ./roads:/data:ro

volumes:
  jobs:
  kernels:
