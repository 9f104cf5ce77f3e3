package grafana

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/grafana-tools/sdk"
)

const pushTimeout = 30 * time.Second

// Push creates or replaces every dashboard through Grafana's API, and returns how many there are.
// credential is a service account's token, or user:password.
func Push(ctx context.Context, address, credential string) (int, error) {
	base, err := url.Parse(address)
	if err != nil || base.Host == "" || base.User != nil || (base.Scheme != "http" && base.Scheme != "https") {
		return 0, errors.New("the Grafana address must be like https://grafana.example.org, without a user or password")
	}
	client, err := sdk.NewClient(address, credential, &http.Client{Timeout: pushTimeout, Transport: refusals{}})
	if err != nil {
		return 0, err
	}
	boards := allBoards()
	for i := range boards {
		text, err := Dashboard(boards[i])
		if err != nil {
			return i, err
		}
		request := sdk.RawBoardRequest{Dashboard: text, Parameters: sdk.SetDashboardParams{Overwrite: true, PreserveId: true}}
		if _, err := client.SetRawDashboardWithParam(ctx, request); err != nil {
			// The wrapper quotes the URL, in which the sdk has put the user's name.
			if wrapper, ok := errors.AsType[*url.Error](err); ok {
				err = wrapper.Err
			}
			return i, fmt.Errorf("push dashboard %s to %s: %w", boards[i].ID, base.Host, err)
		}
	}
	return len(boards), nil
}

// refusals turns every answer but 200 into an error: the sdk panics on one that has no message.
type refusals struct{}

func (refusals) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil || response.StatusCode == http.StatusOK {
		return response, err
	}
	defer func() { _ = response.Body.Close() }()
	body, _ := io.ReadAll(io.LimitReader(response.Body, 200))
	return nil, fmt.Errorf("the answer was %d %s; check the address and that the credential may edit dashboards",
		response.StatusCode, strings.Join(strings.Fields(string(body)), " "))
}
