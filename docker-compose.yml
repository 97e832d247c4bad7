# Put WASTEBANK_API_KEYS and REDIS_PASSWORD in .env (`openssl rand -hex 24` makes either), and then:
#   docker compose up --build --scale worker=4
# For real streets, put a map in ./roads and name it in .env: WASTEBANK_MAP=/roads/city.osm.pbf

x-wastebank: &wastebank
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 15s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes:
    - kernels:${WASTEBANK_CACHE_DIR:-/var/cache/wastebank}  # also the road networks and their tables
    - ./roads:/roads:ro
  depends_on:
    redis:
      condition: service_healthy

# A name without a value is passed on from .env or the shell, if it is set there.
x-environment: &environment
  WASTEBANK_REDIS_URL: ${WASTEBANK_REDIS_URL:-redis://redis:6379/0}
  WASTEBANK_REDIS_PASSWORD: ${REDIS_PASSWORD:?set it to letters and digits}
  WASTEBANK_CACHE_DIR: ${WASTEBANK_CACHE_DIR:-/var/cache/wastebank}
  WASTEBANK_DATA_DIR: ${WASTEBANK_DATA_DIR:-/var/lib/wastebank}
  WASTEBANK_WORKERS: ${WASTEBANK_WORKERS:-0}
  WASTEBANK_LEASE_SECONDS:
  WASTEBANK_LOG_LEVEL:
  WASTEBANK_MAP:
  WASTEBANK_MAP_PROFILES:
  WASTEBANK_MAX_STORE_MEMORY_MB:
  WASTEBANK_MAX_TIME_LIMIT:
  WASTEBANK_MAX_WAITING_JOBS:
  WASTEBANK_MIN_FREE_DISK_MB:
  WASTEBANK_MIN_REPLICAS:
  WASTEBANK_OSRM_URL:
  WASTEBANK_RETENTION_DAYS:

services:
  api:
    <<: *wastebank
    command: [serve]
    environment:
      <<: *environment
      WASTEBANK_API_KEYS: ${WASTEBANK_API_KEYS:?set it to one or more keys, separated by commas}
      WASTEBANK_HOST: ${WASTEBANK_HOST:-0.0.0.0}
      WASTEBANK_PORT: ${WASTEBANK_PORT:-8000}
      WASTEBANK_ALLOW_ANONYMOUS:
      WASTEBANK_ALLOWED_HOSTS:
      WASTEBANK_API_PROCESSES:
      WASTEBANK_MAP_ATTRIBUTION:
      WASTEBANK_MAP_TILES:
      WASTEBANK_MAX_BANKS:
      WASTEBANK_MAX_BODY_BYTES:
      WASTEBANK_MAX_DEPTH:
      WASTEBANK_MAX_MATRIX_PLACES:
      WASTEBANK_MAX_REQUEST_MEMORY_MB:
      WASTEBANK_MAX_REQUEST_SECONDS:
      WASTEBANK_MAX_RESIDENTS:
      WASTEBANK_MAX_STUDY_BYTES:
      WASTEBANK_MAX_STUDY_RUNS:
      WASTEBANK_MAX_THREADS:
      WASTEBANK_MAX_VALUES:
      WASTEBANK_MAX_VEHICLES:
      WASTEBANK_PUBLIC_URL:
      WASTEBANK_WEBHOOK_HOSTS:
      WASTEBANK_WEBHOOK_SECRET:
    ports:
      # Plain HTTP, so by default only a TLS proxy on this host can reach it.
      - ${WASTEBANK_PUBLISH:-127.0.0.1:8000}:${WASTEBANK_PORT:-8000}
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen('http://127.0.0.1:${WASTEBANK_PORT:-8000}/healthz')
      interval: 10s
      timeout: 5s
      start_period: 10m  # the first start builds the map

  worker:
    <<: *wastebank
    command: [worker]
    environment: *environment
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

volumes:
  jobs:
  kernels:
