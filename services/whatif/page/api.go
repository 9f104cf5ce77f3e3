package page

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/whatif"
)

func (s *Service) serveJSON(w http.ResponseWriter, r *http.Request) {
	comparison, status, err := s.answerBody(w, r)
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	// A write fails only when the reader has gone.
	if err != nil {
		_ = json.MarshalWrite(w, struct {
			Error string `json:"error"`
		}{err.Error()})
		return
	}
	_ = json.MarshalWrite(w, comparison)
}

func (s *Service) answerBody(w http.ResponseWriter, r *http.Request) (*whatif.Comparison, int, error) {
	// A writer without deadlines has no connection for a slow sender to hold.
	connection := http.NewResponseController(w)
	_ = connection.SetReadDeadline(time.Now().Add(longestWait))
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, mostBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, http.StatusRequestEntityTooLarge, fmt.Errorf("the body is over %d KiB", mostBytes>>10)
	}
	asked := request{Timeline: s.home, Run: "last"}
	if err == nil {
		_ = connection.SetReadDeadline(time.Time{})
		err = events.DecodeStrict(body, &asked)
	}
	if err != nil {
		return nil, http.StatusBadRequest,
			fmt.Errorf(`the body must be JSON like {"run": "last", "changes": ["vix=60"]}: %w`, err)
	}
	return s.answer(r.Context(), asked)
}
