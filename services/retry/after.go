package retry

import (
	"net/http"
	"strconv"
	"time"
)

// After returns the pause that a reply's Retry-After header asks for, in seconds or as a date; zero if
// it asks for none.
func After(header http.Header) time.Duration {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 31); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if at, err := http.ParseTime(value); err == nil {
		return time.Until(at)
	}
	return 0
}
