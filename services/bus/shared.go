package bus

import (
	"hash/maphash"
	"sync"
	"sync/atomic"
)

// sharedResults is how far apart the publishers and followers of one process may be and still share a result.
const sharedResults = 128

var digestSeed = maphash.MakeSeed()

// shared lets the sink, the alerter and the page decode each message once between them,
// and not at all if their own process published it. A nil *shared decodes every time.
type shared[T any] struct {
	// followed says that the process reads these messages. One that only publishes them keeps none.
	followed atomic.Bool

	mutex sync.Mutex
	// recent is a ring, in which next is the oldest.
	recent [sharedResults]struct {
		digest uint64
		value  func() (*T, error)
	}
	next int
}

// once returns what decode gives, or gave another caller for a message of the same bytes.
func (s *shared[T]) once(message []byte, decode func() (*T, error)) (*T, error) {
	if s == nil {
		return decode()
	}
	s.followed.Store(true)
	return s.decoder(maphash.Bytes(digestSeed, message), decode)()
}

// offer keeps the value of a message that is about to be published.
func (s *shared[T]) offer(message []byte, value func() *T) {
	if s.followed.Load() {
		_, _ = s.once(message, func() (*T, error) { return value(), nil })
	}
}

func (s *shared[T]) decoder(digest uint64, decode func() (*T, error)) func() (*T, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, slot := range &s.recent {
		if slot.digest == digest && slot.value != nil {
			return slot.value
		}
	}
	slot := &s.recent[s.next]
	slot.digest, slot.value = digest, sync.OnceValues(decode)
	s.next = (s.next + 1) % sharedResults
	return slot.value
}
