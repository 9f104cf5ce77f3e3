package chain

import (
	"fmt"
	"reflect"
	"sync"

	"github.com/go-json-experiment/json"

	"github.com/riskmon/riskmon/events"
)

// inlineLimit is the largest part, in bytes, that travels inside a job.
const inlineLimit = 16 << 10

// slot is a pointer to any Part of Inputs.
type slot interface {
	header() *origin
	encodeValue() ([]byte, error)
	decodeValue(text []byte) error
	copyFrom(other slot)
}

func (p *Part[T]) header() *origin              { return &p.origin }
func (p *Part[T]) encodeValue() ([]byte, error) { return encode(p.Value) }
func (p *Part[T]) copyFrom(other slot)          { *p = *other.(*Part[T]) }

func (p *Part[T]) decodeValue(text []byte) error {
	var value T
	err := json.Unmarshal(text, &value)
	p.Value = value
	return err
}

type namedSlot struct {
	name string
	slot
}

func (in *Inputs) slots() []namedSlot {
	var slots []namedSlot
	for field, value := range reflect.ValueOf(in).Elem().Fields() {
		if s, ok := value.Addr().Interface().(slot); ok {
			slots = append(slots, namedSlot{field.Name, s})
		}
	}
	return slots
}

// Changed names the parts that differ from those of before.
func (in *Inputs) Changed(before *Inputs) []string {
	var names []string
	old := before.slots()
	for i, s := range in.slots() {
		if *s.header() != *old[i].header() {
			names = append(names, s.name)
		}
	}
	return names
}

// Take replaces the named part with the one in from.
func (in *Inputs) Take(name string, from *Inputs) {
	source := from.slots()
	for i, s := range in.slots() {
		if s.name == name {
			s.copyFrom(source[i].slot)
		}
	}
}

// Packer turns Inputs into jobs. Its zero value has stored nothing yet.
type Packer struct {
	last map[string]events.Part
}

// Pack returns the job for a run. It calls store for each large part that the last job did not have.
func (p *Packer) Pack(run events.RunRef, in Inputs, store func(hash string, value []byte) error) (events.Job, error) {
	job := events.Job{V: events.Version, Run: run, Model: Version, Statuses: in.Statuses}
	if p.last == nil {
		p.last = make(map[string]events.Part)
	}
	for _, s := range in.slots() {
		from := s.header()
		part := events.Part{Name: s.name, Hash: from.Hash, Provenance: from.Provenance, Missing: from.Missing}
		if last := p.last[s.name]; last.Hash == part.Hash {
			part.Inline = last.Inline
		} else if from.OK() {
			text, err := s.encodeValue()
			if err != nil {
				return job, fmt.Errorf("part %s: %w", s.name, err)
			}
			if len(text) <= inlineLimit {
				part.Inline = text
			} else if err := store(part.Hash, text); err != nil {
				return job, err
			}
		}
		p.last[s.name] = part
		job.Parts = append(job.Parts, part)
	}
	return job, nil
}

// Unpacker turns jobs back into Inputs, decoding only the parts that changed. It is safe for concurrent use.
type Unpacker struct {
	mutex sync.Mutex
	last  Inputs
}

// Unpack returns a job's inputs. It calls load for each large part that the last job did not have.
func (u *Unpacker) Unpack(job *events.Job, load func(hash string) ([]byte, error)) (Inputs, error) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	in := u.last
	slots := in.slots()
	if job.Model != Version || len(job.Parts) != len(slots) {
		return in, fmt.Errorf("the job is for model version %s and this worker has %s; run one release everywhere", job.Model, Version)
	}
	for i, s := range slots {
		part := job.Parts[i]
		known := s.header().Hash == part.Hash
		*s.header() = origin{part.Hash, part.Provenance, part.Missing}
		if known {
			continue
		}
		text := []byte(part.Inline)
		var err error
		switch {
		case !s.header().OK():
			text = []byte("null")
		case len(text) == 0:
			text, err = load(part.Hash)
		}
		if err == nil {
			err = s.decodeValue(text)
		}
		if err != nil {
			return in, fmt.Errorf("part %s: %w", part.Name, err)
		}
	}
	in.Statuses = job.Statuses
	u.last = in
	return in, nil
}
