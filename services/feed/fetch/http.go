package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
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

// errUnreachable is in the error for a publisher that no connection could be made to.
var errUnreachable = errors.New("cannot be reached")

// refusal is a reply that asking again will not change.
type refusal struct {
	status  int
	message string
}

func (r *refusal) Error() string {
	return strings.TrimSuffix(fmt.Sprintf("%d %s: %s", r.status, http.StatusText(r.status), r.message), ": ")
}

// server makes one publisher's requests, one at a time.
type server struct {
	options Options
	client  *http.Client
	pace    *rate.Limiter
	// secret is removed from every error.
	secret string
	// answered is set once the publisher has replied, after which a failed connection is worth another try.
	answered bool
}

func newServer(options Options, secret string) *server {
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, DialContext: (&net.Dialer{Timeout: connectTimeout}).DialContext,
		ForceAttemptHTTP2: true, IdleConnTimeout: 30 * time.Second}
	return &server{options: options, secret: secret, pace: rate.NewLimiter(rate.Limit(options.RequestsPerMinute/60), burst),
		client: &http.Client{Transport: transport, Timeout: seconds(options.TimeoutSeconds), CheckRedirect: stayOnHost}}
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
	for attempt := range backoff.Attempts(ctx) {
		if err := s.pace.Wait(ctx); err != nil {
			return nil, err
		}
		body, wait, err := s.try(ctx, address)
		if _, refused := errors.AsType[*refusal](err); err == nil || refused || errors.Is(err, errUnreachable) {
			return body, err
		}
		if attempt.Number == s.options.Attempts || wait > longestWait {
			return nil, fmt.Errorf("%w (attempt %d of %d)", err, attempt.Number, s.options.Attempts)
		}
		attempt.LeastPause = wait
	}
	return nil, ctx.Err()
}

// try makes one request. With an error, it returns how long the server asked to be left alone.
func (s *server) try(ctx context.Context, address string) (body []byte, wait time.Duration, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, 0, s.plain(err)
	}
	request.Header.Set("User-Agent", "riskmon")
	reply, err := s.client.Do(request)
	if err != nil {
		if !s.answered && ctx.Err() == nil && isConnectionFailure(err) {
			return nil, 0, fmt.Errorf("%s %w: %w", request.URL.Host, errUnreachable, s.plain(err))
		}
		return nil, 0, s.plain(err)
	}
	defer func() { _ = reply.Body.Close() }()
	s.answered = true
	body, err = io.ReadAll(io.LimitReader(reply.Body, maxReplyBytes+1))
	switch status := reply.StatusCode; {
	case err != nil:
		return nil, 0, fmt.Errorf("the reply broke off: %w", s.plain(err))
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

// isConnectionFailure tells a missing network, or a proxy or certificate in the way, from a server that is slow or drops a request.
func isConnectionFailure(err error) bool {
	if op, ok := errors.AsType[*net.OpError](err); ok {
		return op.Op == "dial" || op.Op == "proxyconnect"
	}
	request, _ := errors.AsType[*url.Error](err)
	return request != nil && !request.Timeout() && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF)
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
	if request, ok := errors.AsType[*url.Error](err); ok {
		if err = request.Err; request.Timeout() {
			return errors.New("timed out")
		}
	}
	return errors.New(s.redact(err.Error()))
}

func (s *server) redact(text string) string {
	if s.secret == "" {
		return text
	}
	return strings.NewReplacer(s.secret, "[key]", url.QueryEscape(s.secret), "[key]").Replace(text)
}
