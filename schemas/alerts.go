package schemas

import _ "embed"

// Alerts is the YAML list of the default alert rules.
//
//go:embed alerts.yaml
var Alerts string
