package web

import (
	"context"
	"strings"

	"github.com/riskmon/riskmon/events"
)

// WarnOf gives the page a source of reasons why the live monitor is blind, each a sentence.
// It must be called before Routes.
func (s *Service) WarnOf(faults func(context.Context) []string) { s.faults = faults }

func (s *Service) faultsOf(ctx context.Context, timeline string) []string {
	if s.faults == nil || timeline != events.Live {
		return nil
	}
	return s.faults(ctx)
}

func faultNotice(faults []string) notice {
	text := strings.Join(faults, " ") + " The figures below may not describe the present; the log has the cause."
	return notice{Kind: "warning", Title: "The monitor is blind.", Text: text}
}
