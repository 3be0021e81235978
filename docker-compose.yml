# docker compose up db                  PostgreSQL with PostGIS, at postgres://platoon:platoon@127.0.0.1:5432/platoon
# docker compose up --scale app=3       and three servers on it, behind http://127.0.0.1:3000, and a worker for jobs
# Settings go in a file .env beside this one. docs/install.md has the rest.
name: platoon-router

services:
  db:
    image: postgis/postgis:17-3.5
    # The image is published for this platform alone; elsewhere it runs under emulation.
    platform: linux/amd64
    environment:
      POSTGRES_USER: platoon
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-platoon}
      POSTGRES_DB: platoon
    ports:
      - 127.0.0.1:${POSTGRES_PORT:-5432}:5432
    volumes:
      - db:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      # Over TCP, which opens only when the first start has finished setting up.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=platoon]
      interval: 3s
      retries: 40
    restart: unless-stopped

  app:
    build: .
    command: [serve, --host, 0.0.0.0, --no-work]
    init: true
    env_file:
      - path: .env
        required: false
    environment:
      DATABASE_URL: postgres://platoon@db:5432/platoon
      PGPASSWORD: ${POSTGRES_PASSWORD:-platoon}
      PORT: 3000
      PLATOON_API_KEYS: ${PLATOON_API_KEYS:-}
      PLATOON_CARRIER_KEYS: ${PLATOON_CARRIER_KEYS:-}
      PLATOON_GEOCODER_URL: ${PLATOON_GEOCODER_URL:-}
      # Only this machine reaches the gateway. Set keys before you publish it on another address.
      PLATOON_ALLOW_ANONYMOUS: ${PLATOON_ALLOW_ANONYMOUS:-true}
      PLATOON_TRUST_PROXY: ${PLATOON_TRUST_PROXY:-1}
    depends_on:
      db:
        condition: service_healthy
    stop_grace_period: 1m
    restart: unless-stopped

  worker:
    build: .
    command: [work]
    init: true
    env_file:
      - path: .env
        required: false
    environment:
      DATABASE_URL: postgres://platoon@db:5432/platoon
      PGPASSWORD: ${POSTGRES_PASSWORD:-platoon}
    # The image's check asks a port, and a worker has none.
    healthcheck:
      disable: true
    depends_on:
      db:
        condition: service_healthy
    restart: unless-stopped

  gateway:
    image: nginx:stable-alpine
    ports:
      - 127.0.0.1:${PORT:-3000}:3000
    volumes:
      - ./docker/gateway.conf:/etc/nginx/conf.d/default.conf:ro
    depends_on:
      - app
    restart: unless-stopped

volumes:
  db:
