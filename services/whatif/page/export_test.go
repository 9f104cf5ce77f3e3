package page

import "time"

// Occupy takes the service's turn, as a long computation would.
func (s *Service) Occupy() (release func()) {
	s.wait = time.Millisecond
	s.turn <- struct{}{}
	return func() { <-s.turn }
}

// Loaded returns the ids of the runs held.
func (s *Service) Loaded() (ids []string) {
	for _, l := range s.loaded {
		ids = append(ids, l.record.Run.ID)
	}
	return ids
}
