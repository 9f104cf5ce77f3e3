# One host, every service in a container of its own. See docs/deploy.md.

x-container: &container
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging: {driver: json-file, options: {max-size: 10m, max-file: "3"}}

x-probe: &probe
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 60s

x-environment: &environment
  RISKMON_CONFIG: /etc/riskmon.yaml
  NATS_PASSWORD: ${NATS_PASSWORD:?set it in .env}
  PAGE_PASSWORD: ${PAGE_PASSWORD:?set it in .env}

x-riskmon: &riskmon
  <<: *container
  build: {context: .., dockerfile: deploy/Dockerfile}
  read_only: true
  cap_drop: [ALL]
  stop_grace_period: 30s
  environment: *environment
  volumes: ["./riskmon.yaml:/etc/riskmon.yaml:ro"]
  depends_on:
    nats: {condition: service_healthy}
  healthcheck:
    <<: *probe
    test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/readyz"]

services:
  tracker:
    <<: *riskmon
    command: [serve, --only, tracker]
    depends_on:
      kafka: {condition: service_healthy}
      nats: {condition: service_healthy}

  worker:
    <<: *riskmon
    command: [serve, --only, worker]

  sink:
    <<: *riskmon
    command: [serve, --only, sink]
    environment:
      <<: *environment
      CLICKHOUSE_PASSWORD: ${CLICKHOUSE_PASSWORD:?set it in .env}
    depends_on:
      clickhouse: {condition: service_healthy}
      nats: {condition: service_healthy}
      # For the replays that run as this service.
      kafka: {condition: service_healthy}

  alerter:
    <<: *riskmon
    command: [serve, --only, alerter]
    environment:
      <<: *environment
      SLACK_URL: ${SLACK_URL:-}
      WEBHOOK_KEY: ${WEBHOOK_KEY:-}
      HEARTBEAT_URL: ${HEARTBEAT_URL:-}

  web:
    <<: *riskmon
    command: [serve, --only, web]
    ports: ["127.0.0.1:8080:8080"]
    depends_on:
      kafka: {condition: service_healthy}
      nats: {condition: service_healthy}

  # It calls FRED and the Bank of Canada, so it starts only with --profile fetch.
  fetch:
    <<: *riskmon
    profiles: [fetch]
    command: [fetch, --every, 1h]
    environment:
      RISKMON_CONFIG: /etc/riskmon.yaml
      FRED_API_KEY: ${FRED_API_KEY:-}
    depends_on:
      kafka: {condition: service_healthy}
    # It serves nothing. If it stops delivering, feed_stale fires.
    healthcheck: {disable: true}

  kafka:
    <<: *container
    image: apache/kafka:3.9.2
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: STACK://:9092,HOST://:9094,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: STACK://kafka:9092,HOST://127.0.0.1:9094
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: STACK:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: STACK
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      # riskmon creates its topics with unlimited retention; a producer must not get there first.
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      # A single broker has no replica to restore its last writes from after a power cut, so it syncs each one.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: "1"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    ports: ["127.0.0.1:9094:9094"]
    volumes: ["kafka:/var/lib/kafka/data"]
    stop_grace_period: 60s
    healthcheck:
      <<: *probe
      interval: 20s
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:9092", --list]

  nats:
    <<: *container
    image: nats:2.15.3-alpine
    command: [nats-server, --config, /etc/nats/riskmon.conf]
    environment:
      # NATS parses the variable as config text; without the quotes, one that starts with a digit may fail.
      NATS_QUOTED_PASSWORD: '"${NATS_PASSWORD:?set it in .env}"'
    volumes: ["nats:/data", "./nats.conf:/etc/nats/riskmon.conf:ro"]
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]

  clickhouse:
    <<: *container
    image: clickhouse/clickhouse-server:26.8.36.3
    environment:
      CLICKHOUSE_USER: riskmon
      CLICKHOUSE_PASSWORD: ${CLICKHOUSE_PASSWORD:?set it in .env}
      READER_PASSWORD: ${CLICKHOUSE_READER_PASSWORD:?set it in .env}
    ports: ["127.0.0.1:8123:8123"]
    volumes: ["clickhouse:/var/lib/clickhouse", "./clickhouse-reader.xml:/etc/clickhouse-server/users.d/reader.xml:ro"]
    ulimits: {nofile: {soft: 262144, hard: 262144}}
    stop_grace_period: 60s
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8123/ping"]

  grafana:
    <<: *container
    image: grafana/grafana:13.2.5
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in .env}
      # Before the start, since provisioning needs it.
      GF_PLUGINS_PREINSTALL_SYNC: grafana-clickhouse-datasource@4.23.4
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      CLICKHOUSE_HOST: clickhouse
      CLICKHOUSE_PORT: "9000"
      CLICKHOUSE_DATABASE: riskmon
      CLICKHOUSE_USER: reader
      CLICKHOUSE_PASSWORD: ${CLICKHOUSE_READER_PASSWORD:?set it in .env}
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
    depends_on:
      clickhouse: {condition: service_healthy}
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]

volumes:
  kafka:
  nats:
  clickhouse:
  grafana:
