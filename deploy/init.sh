#!/bin/sh
# Writes .env beside this script, with a random password for each login. It never replaces one.
set -euC
cd "$(dirname "$0")"
umask 077
{
    echo COMPOSE_PROJECT_NAME=riskmon
    for name in PAGE GRAFANA NATS CLICKHOUSE CLICKHOUSE_READER; do
        echo "${name}_PASSWORD=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')"
    done
    printf '%s=\n' SLACK_URL WEBHOOK_KEY HEARTBEAT_URL FRED_API_KEY
} >.env
echo "wrote $PWD/.env"
