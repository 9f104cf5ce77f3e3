# Written by "riskmon dashboards". Grafana fills in the variables from its own environment.
apiVersion: 1
datasources:
  - name: riskmon
    uid: riskmon-clickhouse
    type: grafana-clickhouse-datasource
    editable: false
    jsonData:
      host: $CLICKHOUSE_HOST
      port: $CLICKHOUSE_PORT
      protocol: native
      username: $CLICKHOUSE_USER
      defaultDatabase: $CLICKHOUSE_DATABASE
    secureJsonData:
      password: $CLICKHOUSE_PASSWORD
