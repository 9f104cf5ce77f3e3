package bus

import "sync"

// sharedResults is how far apart the followers of one process may be and still share a result.
const sharedResults = 128

// messageID includes the time stored, since a stream that was wiped or lost its tail uses numbers again.
type messageID struct {
	stream   string
	seq      uint64
	storedAt int64
}

// shared lets the sink, the alerter and the page decode each message once between them.
// A nil *shared decodes every time.
type shared[T any] struct {
	mutex sync.Mutex
	// recent is indexed by a message's sequence number, modulo its length.
	recent [sharedResults]struct {
		id    messageID
		value func() (*T, error)
	}
}

// once returns what decode gives, or gave another follower for the same message.
func (s *shared[T]) once(id messageID, decode func() (*T, error)) (*T, error) {
	if s == nil {
		return decode()
	}
	s.mutex.Lock()
	slot := &s.recent[id.seq%sharedResults]
	if slot.id != id {
		slot.id, slot.value = id, sync.OnceValues(decode)
	}
	value := slot.value
	s.mutex.Unlock()
	return value()
}
