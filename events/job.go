package events

import "github.com/go-json-experiment/json/jsontext"

// Part is one input of a job.
type Part struct {
	Name       string     `json:"name"`
	Hash       string     `json:"hash"`
	Provenance Provenance `json:"provenance,omitzero"`
	// Missing is the cause when there is no value.
	Missing string `json:"missing,omitzero"`
	// Inline is the value when it is small. Otherwise it is in the object store under Hash.
	Inline jsontext.Value `json:"inline,omitzero"`
}

// Job asks any worker for the models lane of a run.
type Job struct {
	V     int    `json:"v"`
	Run   RunRef `json:"run"`
	Model string `json:"model"`
	Parts []Part `json:"parts"`
	// Statuses are those raised while the parts were gathered.
	Statuses []Status `json:"statuses,omitempty"`
}
