// Package fetch downloads the catalogue's series from FRED and the Bank of Canada's
// Valet, into a folder or a log, and passes on only what is new or revised.
package fetch

import (
	"cmp"
	"fmt"
	"net/url"
	"os"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/secure"
)

// Options says where and how to fetch.
type Options struct {
	// FREDURL serves CSV without a key, and FREDAPIURL serves JSON and vintages with one.
	FREDURL    string `json:"fred_url"`
	FREDAPIURL string `json:"fred_api_url"`
	ValetURL   string `json:"valet_url"`
	// FREDKey says where the API key is. If it is not set, FRED_API_KEY is used when present.
	FREDKey secure.Secret `json:"fred_key"`
	// Start is the first date asked for.
	Start events.Date `json:"start"`
	// TimeoutSeconds bounds one request, with its reply.
	TimeoutSeconds float64 `json:"timeout_seconds"`
	// FirstReplySeconds bounds a request more tightly until the publisher has answered one in a round.
	// Zero leaves it to TimeoutSeconds.
	FirstReplySeconds float64 `json:"first_reply_seconds"`
	// UserAgent replaces Go's own, if set. FRED is known to stall on some.
	UserAgent string `json:"user_agent"`
	// Attempts is how often a request is made before it counts as failed.
	Attempts int `json:"attempts"`
	// BackoffSeconds is the pause before the second attempt. It doubles each time.
	BackoffSeconds float64 `json:"backoff_seconds"`
	// RequestsPerMinute applies to each publisher, after a first burst of 20.
	RequestsPerMinute float64 `json:"requests_per_minute"`
	// FDIC is for Fetcher.Filings.
	FDIC FDICOptions `json:"fdic"`
}

// DefaultOptions returns the publishers' own addresses, and a pace within FRED's 120 requests a minute.
func DefaultOptions() Options {
	return Options{
		FREDURL: "https://fred.stlouisfed.org", FREDAPIURL: "https://api.stlouisfed.org",
		ValetURL:       "https://www.bankofcanada.ca/valet",
		Start:          events.NewDate(1970, 1, 1),
		TimeoutSeconds: 60, FirstReplySeconds: 15, Attempts: 4, BackoffSeconds: 1, RequestsPerMinute: 95,
		FDIC: defaultFDICOptions(),
	}
}

// Validate reports the first setting that cannot be used.
func (o Options) Validate() error {
	return cmp.Or(
		checkURL("fred_url", o.FREDURL),
		checkURL("fred_api_url", o.FREDAPIURL),
		checkURL("valet_url", o.ValetURL),
		checkRange("timeout_seconds", o.TimeoutSeconds, 0.01, 3600),
		checkRange("first_reply_seconds", o.FirstReplySeconds, 0, 3600),
		checkRange("attempts", float64(o.Attempts), 1, 10),
		checkRange("backoff_seconds", o.BackoffSeconds, 0, 60),
		checkRange("requests_per_minute", o.RequestsPerMinute, 1, 1e6),
		events.CheckName("user_agent", o.UserAgent),
		o.FDIC.validate(),
	)
}

func checkURL(name, address string) error {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.RawQuery != "" {
		return fmt.Errorf("%s must be an http or https address without a query", name)
	}
	return nil
}

func checkRange(name string, value, lowest, highest float64) error {
	if !(value >= lowest && value <= highest) {
		return fmt.Errorf("%s is %g; it must be from %g to %g", name, value, lowest, highest)
	}
	return nil
}

func (o Options) key() (string, error) {
	if o.FREDKey.IsSet() {
		return o.FREDKey.Read()
	}
	return os.Getenv("FRED_API_KEY"), nil
}
