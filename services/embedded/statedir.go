package embedded

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/go-json-experiment/json"
	"github.com/gofrs/flock"

	"github.com/riskmon/riskmon/services/internal/atomicfile"
)

// stateFormat is the layout of a state folder.
const stateFormat = 1

// ErrInUse means that another process owns the state folder.
var ErrInUse = errors.New("in use by another riskmon; stop it, or give this one its own --state")

// Manifest is the state folder's riskmon.json.
type Manifest struct {
	V int `json:"v"`
	// ID lets a restarted process take back its own lease without waiting for it to expire.
	ID string `json:"id"`
	// Kafka and NATS are where the owner's embedded brokers listen, for commands run beside it.
	Kafka string `json:"kafka,omitzero"`
	NATS  string `json:"nats,omitzero"`
}

// StateDir is a state folder that this process owns.
type StateDir struct {
	Path string
	Manifest
	lock *flock.Flock
}

// Own creates the folder if need be and locks it. The lock ends with the process, however that ends.
func Own(path string) (*StateDir, error) {
	if err := os.MkdirAll(path, 0o700); err != nil {
		return nil, fmt.Errorf("create the state folder: %w", err)
	}
	dir := &StateDir{Path: path, lock: flock.New(filepath.Join(path, "lock"))}
	locked, err := dir.lock.TryLock()
	if err == nil && !locked {
		err = ErrInUse
	}
	if err != nil {
		return nil, fmt.Errorf("the state folder %s is %w", path, err)
	}
	dir.Manifest, err = ReadManifest(path)
	if errors.Is(err, fs.ErrNotExist) {
		dir.Manifest, err = Manifest{V: stateFormat, ID: rand.Text()}, nil
	}
	if err == nil {
		dir.Kafka, dir.NATS = "", ""
		err = dir.Save()
	}
	if err != nil {
		return nil, errors.Join(err, dir.Release())
	}
	return dir, nil
}

func manifestPath(dir string) string { return filepath.Join(dir, "riskmon.json") }

// ReadManifest reads the manifest of a state folder, whoever owns it.
func ReadManifest(dir string) (m Manifest, err error) {
	text, err := os.ReadFile(manifestPath(dir))
	if err != nil {
		return m, err
	}
	if err := json.Unmarshal(text, &m); err != nil {
		return m, fmt.Errorf("%s is damaged (%w); delete it, as it holds no data", manifestPath(dir), err)
	}
	if m.V != stateFormat {
		return m, fmt.Errorf("the state folder %s is in format %d, from a later release; upgrade riskmon", dir, m.V)
	}
	return m, nil
}

// Save writes the manifest in one step.
func (d *StateDir) Save() error {
	text, err := json.Marshal(d.Manifest)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(manifestPath(d.Path), 0o600, text)
}

// Release gives the folder up.
func (d *StateDir) Release() error { return d.lock.Unlock() }
