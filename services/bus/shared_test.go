package bus

import (
	"errors"
	"testing"
)

func TestAPublishedValueIsKeptOnlyByAProcessThatFollows(t *testing.T) {
	var s shared[string]
	published := func() *string { return new("published") }
	decoded := func() (*string, error) { return new("decoded"), nil }

	s.offer([]byte("first"), published)
	first, firstErr := s.once([]byte("first"), decoded)
	s.offer([]byte("second"), published)
	second, secondErr := s.once([]byte("second"), decoded)
	if err := errors.Join(firstErr, secondErr); err != nil || *first != "decoded" || *second != "published" {
		t.Errorf("got %q and %q: %v", *first, *second, err)
	}
}
