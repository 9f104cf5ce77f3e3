# The config of the Compose stack, and an example for any other. Secrets are named here, never written.
log:
  format: json

http:
  # Inside the container. Compose publishes the page on the host's loopback only.
  listen: 0.0.0.0:8080
  public_url: http://localhost:8080
  # The names by which Prometheus, on the stack's network, reaches each /metrics.
  hosts: [tracker, worker, sink, alerter, web]
  user: riskmon
  password: {env: PAGE_PASSWORD}

kafka:
  brokers: kafka:9092

nats:
  url: nats://nats:4222
  user: riskmon
  password: {env: NATS_PASSWORD}

clickhouse:
  address: clickhouse:9000
  database: riskmon
  user: riskmon
  password: {env: CLICKHOUSE_PASSWORD}

# A dead man's switch pages you when riskmon itself cannot.
# watchdog: {heartbeat_url: {env: HEARTBEAT_URL}}

alerts:
  rules:
    # These two were discontinued, so they would be stale for ever.
    - {name: feed_stale, except: [ca.libor_3m, us.ted]}
  receivers:
    # - {name: slack, kind: slack, secret_url: {env: SLACK_URL}}
    # - {name: hook, kind: webhook, url: "https://hooks.example/riskmon", signing_key: {env: WEBHOOK_KEY}}
    # - {name: oncall, kind: alertmanager, url: "https://alertmanager.example", min_severity: critical}
