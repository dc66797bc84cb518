# One processor:               docker compose up --wait
# Two, on three NATS nodes:    docker compose --profile cluster up --wait processor-a processor-b
#
# Ports are published on 127.0.0.1 only, and the default secrets are fit for nothing else.
# Before you publish one further, set every ${...} below in a file named .env: see docs/access.md.
name: floatbook

x-passwords: &passwords # the inner quotes are for NATS, which parses these values
  PROCESSOR_PASSWORD: '"${PROCESSOR_PASSWORD:-processor-on-loopback}"'
  OPERATOR_PASSWORD: '"${OPERATOR_PASSWORD:-operator-on-loopback}"'
  FEED_PASSWORD: '"${FEED_PASSWORD:-feed-on-loopback}"'
  SUBSCRIBER_PASSWORD: '"${SUBSCRIBER_PASSWORD:-subscriber-on-loopback}"'

x-nats: &nats
  image: nats:2.15.3-alpine
  restart: unless-stopped
  stop_grace_period: 30s
  healthcheck:
    test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]
    interval: 5s
    start_period: 1m

x-node: &node
  <<: *nats
  profiles: [cluster]
  environment:
    <<: *passwords
    CLUSTER_LISTEN: '"0.0.0.0:6222"'
    CLUSTER_PASSWORD: '"${CLUSTER_PASSWORD:-route-on-loopback}"'
    CLUSTER_ROUTES: >-
      ["nats://route:${CLUSTER_PASSWORD:-route-on-loopback}@nats-1:6222",
      "nats://route:${CLUSTER_PASSWORD:-route-on-loopback}@nats-2:6222",
      "nats://route:${CLUSTER_PASSWORD:-route-on-loopback}@nats-3:6222"]

x-settings: &settings
  NATS_USER: processor
  NATS_PASSWORD: ${PROCESSOR_PASSWORD:-processor-on-loopback}
  FLOATBOOK_DATA: /data
  FLOATBOOK_CLOCK: ${FLOATBOOK_CLOCK:-wall}
  FLOATBOOK_HTTP: 0.0.0.0:8080
  FLOATBOOK_HTTP_TOKEN: ${FLOATBOOK_HTTP_TOKEN:-console-on-loopback}

x-processor: &processor
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  read_only: true
  tmpfs: ["/tmp:mode=1777"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  healthcheck:
    test: [CMD, floatbook, health]
    interval: 5s
    timeout: 6s
    start_period: 10m

x-member: &member
  <<: *processor
  profiles: [cluster]
  command: [serve, --cluster]
  environment:
    <<: *settings
    NATS_URL: nats://nats-1:4222,nats://nats-2:4222,nats://nats-3:4222
  depends_on:
    nats-1: {condition: service_healthy}
    nats-2: {condition: service_healthy}
    nats-3: {condition: service_healthy}

services:
  nats:
    <<: *nats
    command: [-c, /etc/floatbook/nats.conf, --store_dir, /data, --addr, 0.0.0.0, --port, "4222", --http_port, "8222"]
    environment: *passwords
    ports: ["127.0.0.1:4222:4222"]
    volumes: ["./deploy:/etc/floatbook:ro", "nats:/data"]

  processor:
    <<: *processor
    command: [serve]
    environment:
      <<: *settings
      NATS_URL: nats://nats:4222
    depends_on:
      nats: {condition: service_healthy}
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["log:/data"]

  nats-1:
    <<: *node
    command: [-c, /etc/floatbook/cluster.conf, --store_dir, /data, --addr, 0.0.0.0, --port, "4222", --http_port, "8222", --name, nats-1]
    ports: ["127.0.0.1:4231:4222"]
    volumes: ["./deploy:/etc/floatbook:ro", "nats-1:/data"]

  nats-2:
    <<: *node
    command: [-c, /etc/floatbook/cluster.conf, --store_dir, /data, --addr, 0.0.0.0, --port, "4222", --http_port, "8222", --name, nats-2]
    ports: ["127.0.0.1:4232:4222"]
    volumes: ["./deploy:/etc/floatbook:ro", "nats-2:/data"]

  nats-3:
    <<: *node
    command: [-c, /etc/floatbook/cluster.conf, --store_dir, /data, --addr, 0.0.0.0, --port, "4222", --http_port, "8222", --name, nats-3]
    ports: ["127.0.0.1:4233:4222"]
    volumes: ["./deploy:/etc/floatbook:ro", "nats-3:/data"]

  # Whichever starts first is active, and the other stands by.
  processor-a:
    <<: *member
    ports: ["127.0.0.1:8081:8080"]
    volumes: ["log-a:/data"]

  processor-b:
    <<: *member
    ports: ["127.0.0.1:8082:8080"]
    volumes: ["log-b:/data"]

volumes:
  nats:
  log:
  nats-1:
  nats-2:
  nats-3:
  log-a:
  log-b:
