# Written by "riskmon dashboards". Mount the dashboards folder at the path below.
apiVersion: 1
providers:
  - name: riskmon
    folder: riskmon
    type: file
    options:
      path: /etc/grafana/dashboards
