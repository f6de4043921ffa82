# docker compose up                              two replicas behind nginx, with an S3 store and a demo grid
# GRIDS=./my-grids docker compose up folder      one container that serves a plain folder
# Both answer at http://localhost:8080. docs/operations.md lists the variables.

x-s3-keys: &s3-keys
  AWS_ACCESS_KEY_ID: irfserve
  AWS_SECRET_ACCESS_KEY: ${S3_SECRET:-only-inside-this-network}

x-irfserve: &irfserve
  build: .
  read_only: true
  cap_drop: [ALL]
  # Uploads are spooled here; an anonymous volume keeps them out of memory.
  volumes: [/tmp]
  stop_grace_period: 15s

services:
  nginx:
    image: nginx:1.30-alpine
    restart: unless-stopped
    ports: ["${LISTEN:-127.0.0.1:8080}:8080"]
    volumes: ["./deploy/nginx:/etc/nginx/conf.d:ro"]
    depends_on:
      replica: { condition: service_healthy }

  replica:
    <<: *irfserve
    restart: unless-stopped
    deploy:
      replicas: ${REPLICAS:-2}
    environment:
      <<: *s3-keys
      IRFSERVE_GRIDS: s3://grids
      IRFSERVE_S3_ENDPOINT: http://store:8333
      IRFSERVE_WRITE_TOKEN: ${IRFSERVE_WRITE_TOKEN:-}
      IRFSERVE_READ_TOKEN: ${IRFSERVE_READ_TOKEN:-}
      # Only nginx reaches the replicas, and it overwrites X-Forwarded-For.
      IRFSERVE_TRUST_PROXY: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16
    depends_on:
      demo: { condition: service_started }

  # Puts the grid "demo" into the store, so that there is something to look at.
  demo:
    <<: *irfserve
    restart: on-failure:10
    entrypoint: [sh, -ec]
    command:
      - |
        grids=$$(mktemp -d)
        node dist/cli/main.js demo "$$grids"
        node dist/cli/main.js push "$$grids/demo" --to s3://grids
    healthcheck: { disable: true }
    environment:
      <<: *s3-keys
      IRFSERVE_S3_ENDPOINT: http://store:8333
    depends_on:
      store: { condition: service_healthy }

  store:
    image: chrislusf/seaweedfs:4.48
    restart: unless-stopped
    command: mini -dir=/data -bucket=grids -master.telemetry=false -admin.ui=false
    environment: *s3-keys
    volumes: ["store:/data"]
    healthcheck:
      test: wget -q -O /dev/null http://127.0.0.1:8333/healthz
      interval: 3s
      start_period: 60s

  folder:
    <<: *irfserve
    profiles: [folder]
    restart: unless-stopped
    ports: ["${LISTEN:-127.0.0.1:8080}:8080"]
    volumes: [/tmp, "${GRIDS:-./grids}:/grids"]
    environment:
      IRFSERVE_GRIDS: /grids
      IRFSERVE_WRITE_TOKEN: ${IRFSERVE_WRITE_TOKEN:-}
      IRFSERVE_READ_TOKEN: ${IRFSERVE_READ_TOKEN:-}

volumes:
  store:
