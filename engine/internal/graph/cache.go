package graph

import (
	"slices"
	"sync"
)

// keptPerStage covers the runs that a worker has under way at once, or a what-if beside its base case.
const keptPerStage = 3

// Cache keeps each stage's most recently used outputs.
// Its zero value is ready, and it is safe for concurrent use.
type Cache struct {
	mutex  sync.Mutex
	stages map[string][]*cacheEntry
}

type cacheEntry struct {
	key    string
	once   sync.Once
	report *Report
	// part is a Part of the stage's output type.
	part anyPart
}

func (c *Cache) entry(name, key string) (entry *cacheEntry, found bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.stages == nil {
		c.stages = make(map[string][]*cacheEntry)
	}
	kept := c.stages[name]
	if i := slices.IndexFunc(kept, func(e *cacheEntry) bool { return e.key == key }); i >= 0 {
		entry, found = kept[i], true
		kept = slices.Delete(kept, i, i+1)
	} else {
		entry = &cacheEntry{key: key}
	}
	if len(kept) == keptPerStage {
		kept = slices.Delete(kept, 0, 1)
	}
	c.stages[name] = append(kept, entry)
	return entry, found
}
