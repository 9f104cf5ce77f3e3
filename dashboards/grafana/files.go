package grafana

import (
	"fmt"
	"os"
	"path/filepath"
)

const datasourceFile = `# Written by "riskmon dashboards". Grafana fills in the variables from its own environment.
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
`

const providerFile = `# Written by "riskmon dashboards". Mount the dashboards folder at the path below.
apiVersion: 1
providers:
  - name: riskmon
    folder: riskmon
    type: file
    options:
      path: /etc/grafana/dashboards
`

// Files returns the dashboards and the provisioning files by their slash-separated paths.
func Files() (map[string][]byte, error) {
	alerts, err := alertRules()
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{
		"provisioning/datasources/riskmon.yaml": []byte(datasourceFile),
		"provisioning/dashboards/riskmon.yaml":  []byte(providerFile),
		"provisioning/alerting/riskmon.json":    alerts,
	}
	for _, board := range allBoards() {
		files["dashboards/"+board.ID+".json"], err = Dashboard(board)
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

// Write puts Files in a folder, and returns how many there are.
func Write(dir string) (int, error) {
	files, err := Files()
	if err != nil {
		return 0, err
	}
	for name, text := range files {
		path := filepath.Join(dir, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return 0, fmt.Errorf("write dashboards: %w", err)
		}
		if err := os.WriteFile(path, text, 0o644); err != nil {
			return 0, fmt.Errorf("write dashboards: %w", err)
		}
	}
	return len(files), nil
}
