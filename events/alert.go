package events

// AlertState is the side of its threshold that a rule has moved to.
type AlertState string

// The states of an alert.
const (
	Firing   AlertState = "firing"
	Resolved AlertState = "resolved"
)

// Driver is one contributor to the value behind an alert.
type Driver struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	// Text says it in words, with its unit.
	Text string `json:"text,omitzero"`
}

// Alert is one change in the state of a rule for an entity.
type Alert struct {
	V int `json:"v"`
	// Key is the same whenever this notice is sent again, so receivers can drop repeats.
	Key        string     `json:"key"`
	Run        RunRef     `json:"run"`
	Rule       string     `json:"rule"`
	Entity     string     `json:"entity"`
	State      AlertState `json:"state"`
	Severity   string     `json:"severity"`
	Summary    string     `json:"summary"`
	Value      float64    `json:"value"`
	Threshold  float64    `json:"threshold"`
	Drivers    []Driver   `json:"drivers,omitempty"`
	Provenance Provenance `json:"provenance"`
}
