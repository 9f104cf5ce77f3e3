package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/go-json-experiment/json"
	"golang.org/x/time/rate"

	"github.com/riskmon/riskmon/services/retry"
)

const (
	maxReplyBytes = 64 << 20
	burst         = 20
	// connectTimeout is short so that a machine with no network is told at once.
	connectTimeout = 4 * time.Second
	// longestWait bounds a pause, and what Retry-After may ask for.
	longestWait = 2 * time.Minute
)

// A stall is a request that times out. After so many the series, or the publisher, is left.
const stallsPerSeries, stallsInARow = 2, 3

var (
	// errUnreachable is in the error for a publisher that no connection could be made to.
	errUnreachable = errors.New("cannot be reached")
	errTimedOut    = errors.New("timed out")
	// errSilent is in the error for a publisher that takes requests and does not answer them.
	errSilent = errors.New("does not answer")
)

// refusal is a reply that asking again will not change.
type refusal struct {
	status  int
	message string
}

func (r *refusal) Error() string {
	return strings.TrimSuffix(fmt.Sprintf("%d %s: %s", r.status, http.StatusText(r.status), r.message), ": ")
}

func isRefusal(err error) bool {
	_, ok := errors.AsType[*refusal](err)
	return ok
}

func hasStatus(err error, status int) bool {
	refused, ok := errors.AsType[*refusal](err)
	return ok && refused.status == status
}

// server makes one publisher's requests, one at a time.
type server struct {
	options Options
	client  *http.Client
	pace    *rate.Limiter
	// secret is removed from every error.
	secret string
	// answered is set once a whole reply has come in this round. From then on
	// a failed connection is worth another try, and a slow reply is worth the wait.
	answered bool
	// stalls counts the requests in a row that timed out.
	stalls int
}

func newServer(options Options, secret string) *server {
	transport := &http.Transport{
		Proxy:             http.ProxyFromEnvironment,
		DialContext:       (&net.Dialer{Timeout: connectTimeout}).DialContext,
		ForceAttemptHTTP2: true,
		IdleConnTimeout:   30 * time.Second,
	}
	return &server{
		options: options,
		secret:  secret,
		pace:    rate.NewLimiter(rate.Limit(options.RequestsPerMinute/60), burst),
		client:  &http.Client{Transport: transport, CheckRedirect: stayOnHost},
	}
}

func (s *server) startRound() { s.answered, s.stalls = false, 0 }

func (s *server) timeout() time.Duration {
	if s.answered || s.options.FirstReplySeconds == 0 {
		return seconds(s.options.TimeoutSeconds)
	}
	return seconds(min(s.options.TimeoutSeconds, s.options.FirstReplySeconds))
}

func seconds(n float64) time.Duration { return time.Duration(n * float64(time.Second)) }

// stayOnHost keeps the key, which travels in the address, from following a redirect elsewhere.
func stayOnHost(next *http.Request, via []*http.Request) error {
	if first := via[0].URL; next.URL.Host != first.Host || next.URL.Scheme != first.Scheme || len(via) > 5 {
		return http.ErrUseLastResponse
	}
	return nil
}

// get returns a reply's body. It tries again after a time-out, a broken reply, 429 or 5xx.
func (s *server) get(ctx context.Context, base, path string, query url.Values) ([]byte, error) {
	address := strings.TrimSuffix(base, "/") + path + "?" + query.Encode()
	backoff := retry.Backoff{First: seconds(s.options.BackoffSeconds), Longest: longestWait}
	stallsBefore := s.stalls
	for attempt := range backoff.Attempts(ctx) {
		if err := s.pace.Wait(ctx); err != nil {
			return nil, err
		}
		body, wait, err := s.try(ctx, address)
		if errors.Is(err, errTimedOut) {
			s.stalls++
			// The next request must not queue on the same connection.
			s.client.CloseIdleConnections()
		} else {
			s.stalls, stallsBefore = 0, 0
		}
		switch {
		case err == nil, isRefusal(err), errors.Is(err, errUnreachable):
			return body, err
		case s.stalls >= stallsInARow:
			return nil, fmt.Errorf("%s %w: %d requests in a row timed out", hostOf(base), errSilent, s.stalls)
		case attempt.Number == s.options.Attempts, wait > longestWait, s.stalls-stallsBefore >= stallsPerSeries:
			return nil, fmt.Errorf("%w (attempt %d of %d)", err, attempt.Number, s.options.Attempts)
		}
		attempt.LeastPause = wait
	}
	return nil, ctx.Err()
}

// hostOf takes an address that Options.Validate has passed.
func hostOf(address string) string {
	parsed, _ := url.Parse(address)
	return parsed.Host
}

// try makes one request. With an error, it returns how long the server asked to be left alone.
func (s *server) try(ctx context.Context, address string) (body []byte, wait time.Duration, err error) {
	ctx, cancel := context.WithTimeout(ctx, s.timeout())
	defer cancel()
	var connected atomic.Bool
	trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }}
	request, err := http.NewRequestWithContext(httptrace.WithClientTrace(ctx, trace), http.MethodGet, address, nil)
	if err != nil {
		return nil, 0, s.plain(err)
	}
	if s.options.UserAgent != "" {
		request.Header.Set("User-Agent", s.options.UserAgent)
	}
	reply, err := s.client.Do(request)
	if err != nil {
		if !s.answered && !connected.Load() && ctx.Err() == nil && !isDropped(err) {
			return nil, 0, fmt.Errorf("%s %w: %s", request.URL.Host, errUnreachable, s.plain(err).Error())
		}
		return nil, 0, s.plain(err)
	}
	defer func() { _ = reply.Body.Close() }()
	body, err = io.ReadAll(io.LimitReader(reply.Body, maxReplyBytes+1))
	if err != nil {
		return nil, 0, fmt.Errorf("the reply broke off: %w", s.plain(err))
	}
	s.answered = true
	switch status := reply.StatusCode; {
	case len(body) > maxReplyBytes:
		return nil, 0, &refusal{status, fmt.Sprintf("the reply is over the limit of %d MiB", maxReplyBytes>>20)}
	case status == http.StatusTooManyRequests || status == http.StatusRequestTimeout || status >= 500:
		return nil, retry.After(reply.Header), errors.New((&refusal{status, s.explanation(body)}).Error())
	case status != http.StatusOK:
		return nil, 0, &refusal{status, s.explanation(body)}
	case len(body) == 0:
		return nil, 0, errors.New("the reply is empty")
	}
	return body, 0, nil
}

// isDropped tells a handshake that the server broke off, which may pass,
// from a missing network or a proxy or certificate in the way.
func isDropped(err error) bool {
	op, ok := errors.AsType[*net.OpError](err)
	if ok {
		return op.Op == "read" || op.Op == "write"
	}
	return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}

// explanation returns the message in FRED's or Valet's error body.
func (s *server) explanation(body []byte) string {
	var reply struct {
		FRED  string `json:"error_message"`
		Valet string `json:"message"`
	}
	if json.Unmarshal(body, &reply) != nil {
		return ""
	}
	return fmt.Sprintf("%.300s", strings.Join(strings.Fields(s.redact(cmp.Or(reply.FRED, reply.Valet))), " "))
}

// plain drops the address from a transport's error.
func (s *server) plain(err error) error {
	if timeout, ok := errors.AsType[net.Error](err); ok && timeout.Timeout() {
		return errTimedOut
	}
	if request, ok := errors.AsType[*url.Error](err); ok {
		err = request.Err
	}
	return errors.New(s.redact(err.Error()))
}

func (s *server) redact(text string) string {
	if s.secret == "" {
		return text
	}
	return strings.NewReplacer(s.secret, "[key]", url.QueryEscape(s.secret), "[key]").Replace(text)
}
