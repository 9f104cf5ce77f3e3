package fetch

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
)

// errBadKey is in the error for a key that FRED does not accept.
var errBadKey = errors.New("FRED does not accept the API key; correct it, or unset it to fetch without vintages")

const (
	pageRows = 100_000
	maxPages = 100
	// firstVintage bounds the archive asked for; what was known by then is dated by the catalogue's lag.
	firstVintage = "1995-01-01"
)

// isWithdrawn reports whether a publisher has taken down an ended series' history too.
// FRED has done so for every LIBOR, whose ids end alike.
func isWithdrawn(series schemas.Series, source schemas.Source) bool {
	return series.Ended != "" && source.Publisher() == "fred" && strings.HasSuffix(source.ID(), "D156N")
}

// Each download returns a table that the history package reads.

func (s *server) fromFRED(ctx context.Context, series schemas.Series, id string, from events.Date) ([]byte, error) {
	if s.secret == "" {
		return s.fromFREDGraph(ctx, id, from)
	}
	// Daily series are hardly revised, and have more vintages than FRED gives in one request.
	vintages := series.Frequency != schemas.Daily
	body, err := s.fromFREDAPI(ctx, id, from, vintages)
	refused, ok := errors.AsType[*refusal](err)
	switch {
	case !ok || refused.status != http.StatusBadRequest:
		return body, err
	case strings.Contains(refused.message, "api_key"):
		return nil, errBadKey
	case vintages:
		// Some series have no archive.
		return s.fromFREDAPI(ctx, id, from, false)
	}
	return nil, err
}

func (s *server) fromFREDGraph(ctx context.Context, id string, from events.Date) ([]byte, error) {
	query := url.Values{"id": {id}, "cosd": {from.String()}}
	body, err := s.get(ctx, s.options.FREDURL, "/graph/fredgraph.csv", query)
	if isZip := bytes.HasPrefix(body, []byte("PK")); err != nil || isZip {
		return body, err
	}
	header, _, _ := bytes.Cut(body, []byte("\n"))
	if !bytes.Contains(bytes.ToUpper(header), []byte(strings.ToUpper(id))) {
		return nil, fmt.Errorf("the reply is not a table of %s: it starts %.40q", id, header)
	}
	return body, nil
}

func (s *server) fromFREDAPI(ctx context.Context, id string, from events.Date, vintages bool) ([]byte, error) {
	query := url.Values{
		"series_id": {id}, "api_key": {s.secret}, "file_type": {"json"},
		"observation_start": {from.String()}, "limit": {strconv.Itoa(pageRows)},
	}
	columns := 2
	if vintages {
		query.Set("realtime_start", firstVintage)
		query.Set("realtime_end", "9999-12-31")
		columns = 3
	}
	rows := [][]string{[]string{"date", id, "realtime_start"}[:columns]}
	for range maxPages {
		query.Set("offset", strconv.Itoa(len(rows)-1))
		body, err := s.get(ctx, s.options.FREDAPIURL, "/fred/series/observations", query)
		if err != nil {
			return nil, err
		}
		var page struct {
			Count        *int `json:"count"`
			Observations []struct {
				Date    string `json:"date"`
				Value   string `json:"value"`
				Vintage string `json:"realtime_start"`
			} `json:"observations"`
		}
		if json.Unmarshal(body, &page) != nil || page.Count == nil {
			return nil, errors.New("the reply is not FRED's JSON")
		}
		for _, o := range page.Observations {
			rows = append(rows, []string{o.Date, s.redact(o.Value), o.Vintage}[:columns])
		}
		if len(rows)-1 >= *page.Count {
			return asCSV(rows)
		}
		if len(page.Observations) == 0 {
			return nil, fmt.Errorf("the reply stops after %d of its %d observations", len(rows)-1, *page.Count)
		}
	}
	return nil, fmt.Errorf("the reply runs to over %d pages", maxPages)
}

// fromValet asks for one series at a time, since one unknown id fails a whole request.
func (s *server) fromValet(ctx context.Context, _ schemas.Series, id string, from events.Date) ([]byte, error) {
	query := url.Values{"start_date": {from.String()}}
	body, err := s.get(ctx, s.options.ValetURL, "/observations/"+url.PathEscape(id)+"/json", query)
	if err != nil {
		return nil, err
	}
	errShape := errors.New("the reply is not Valet's JSON")
	var reply struct {
		Observations *[]map[string]jsontext.Value `json:"observations"`
	}
	if json.Unmarshal(body, &reply) != nil || reply.Observations == nil {
		return nil, errShape
	}
	rows := [][]string{{"date", id}}
	for _, o := range *reply.Observations {
		var cell struct {
			V jsontext.Value `json:"v"`
		}
		if o[id] == nil {
			continue
		}
		if json.Unmarshal(o[id], &cell) != nil {
			return nil, errShape
		}
		rows = append(rows, []string{strings.Trim(string(o["d"]), `"`), strings.Trim(string(cell.V), `"`)})
	}
	return asCSV(rows)
}

func asCSV(rows [][]string) ([]byte, error) {
	var text bytes.Buffer
	err := csv.NewWriter(&text).WriteAll(rows)
	return text.Bytes(), err
}
