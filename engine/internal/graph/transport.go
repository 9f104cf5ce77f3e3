package graph

import (
	"fmt"
	"slices"
	"sync"

	"github.com/riskmon/riskmon/events"
)

// inlineLimit is the largest part, in bytes, that travels inside a job.
const inlineLimit = 16 << 10

// Packer turns inputs into the parts of a job. Its zero value has stored nothing yet.
type Packer struct {
	last map[string]events.Part
}

// Pack returns the parts of a job. It calls store for each large part that the last job did not have.
func (p *Packer) Pack(in Inputs, store func(hash string, value []byte) error) ([]events.Part, error) {
	if p.last == nil {
		p.last = make(map[string]events.Part)
	}
	var parts []events.Part
	for _, named := range in.parts {
		part, err := p.pack(named, store)
		if err != nil {
			return nil, err
		}
		p.last[part.Name] = part
		parts = append(parts, part)
	}
	return parts, nil
}

func (p *Packer) pack(named namedPart, store func(hash string, value []byte) error) (events.Part, error) {
	from := named.header()
	part := events.Part{Name: named.name, Hash: from.Hash, Provenance: from.Provenance, Missing: from.Missing}
	if last := p.last[part.Name]; last.Hash == part.Hash {
		part.Inline = last.Inline
		return part, nil
	}
	if !from.OK() {
		return part, nil
	}
	text, err := named.encodeValue()
	if err != nil {
		return part, fmt.Errorf("part %s: %w", part.Name, err)
	}
	if len(text) > inlineLimit {
		return part, store(part.Hash, text)
	}
	part.Inline = text
	return part, nil
}

// Unpacker turns the parts of a job back into inputs, decoding only those that changed.
// Its zero value is ready, and it is safe for concurrent use.
type Unpacker struct {
	mutex sync.Mutex
	last  Inputs
}

// Loader returns the value of a large part.
type Loader func(hash string) ([]byte, error)

// Unpack matches parts to ports by name, in any order. A port without a part stays unset.
// It calls load for each large part that the last job did not have.
func (u *Unpacker) Unpack(parts []events.Part, ports []Port, load Loader) (Inputs, error) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	var in Inputs
	for _, part := range parts {
		i := slices.IndexFunc(ports, func(port Port) bool { return port.Name() == part.Name })
		if i < 0 {
			return Inputs{}, fmt.Errorf("no model of this worker reads the part %q", part.Name)
		}
		decoded, err := u.unpack(part, ports[i], load)
		if err != nil {
			return Inputs{}, fmt.Errorf("part %s: %w", part.Name, err)
		}
		in.put(part.Name, decoded)
	}
	u.last = in
	return in, nil
}

func (u *Unpacker) unpack(part events.Part, port Port, load Loader) (anyPart, error) {
	from := origin{part.Hash, part.Provenance, part.Missing}
	if last := u.last.find(part.Name); last != nil && last.header().Hash == part.Hash {
		return last.withHeader(from), nil
	}
	if !from.OK() || len(part.Inline) > 0 {
		return port.decode(from, part.Inline)
	}
	text, err := load(part.Hash)
	if err != nil {
		return nil, err
	}
	return port.decode(from, text)
}
