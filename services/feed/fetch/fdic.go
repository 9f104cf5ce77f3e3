package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/internal/bankfind"
	"github.com/riskmon/riskmon/services/secure"
)

const (
	// amendedQuarters is how many of the newest quarters are asked for again, for late and amended filings.
	amendedQuarters = 2
	// filingsPerPage is the most that the service sends at once.
	filingsPerPage = 10_000
	// mostFilings is over twice the most banks that have ever filed in a quarter.
	mostFilings = 50_000
)

// FDICOptions says which of US banks' filings to fetch, and from where.
type FDICOptions struct {
	URL string `json:"url"`
	// Key says where the optional API key is. If it is not set, FDIC_API_KEY is used when present.
	Key secure.Secret `json:"key"`
	// Start is a day in the first quarter asked for.
	Start events.Date `json:"start"`
	// WholeQuarters is how many of the newest quarters are asked for with every bank. Older ones
	// serve estimation only, and take the banks with assets of LeastAssets, in USD billions.
	WholeQuarters int     `json:"whole_quarters"`
	LeastAssets   float64 `json:"least_assets"`
}

func defaultFDICOptions() FDICOptions {
	return FDICOptions{
		URL: "https://api.fdic.gov/banks", Start: events.NewDate(2001, time.January, 1),
		WholeQuarters: 12, LeastAssets: 0.5,
	}
}

// validate passes the zero value, with which no filings are fetched.
func (o FDICOptions) validate() error {
	if o == (FDICOptions{}) {
		return nil
	}
	return cmp.Or(
		checkURL("fdic.url", o.URL),
		checkRange("fdic.whole_quarters", float64(o.WholeQuarters), amendedQuarters, 1000),
		checkRange("fdic.least_assets", o.LeastAssets, 0, 1e4))
}

// FilingStore is where fetched filings go.
type FilingStore interface {
	// HoldsFilings reports whether the store has any filing of a quarter.
	HoldsFilings(fdic.Quarter) bool
	// AddFilings keeps a whole quarter, known from now, and reports whether any of it was new.
	AddFilings(ctx context.Context, edition fdic.Edition, now time.Time) (bool, error)
}

// FilingRound is what came of asking the FDIC.
type FilingRound struct {
	// Asked counts quarters, and Fresh those that were new or amended.
	Asked, Fresh int
	Newest       fdic.Edition
	// Notes name the rows that could not be read whole.
	Notes []string
}

// Summary counts the round's quarters in one line.
func (r FilingRound) Summary() string {
	return fmt.Sprintf("FDIC: %d new or amended quarters of %d asked for; the newest, %s, has %d banks",
		r.Fresh, r.Asked, r.Newest.Quarter, len(r.Newest.Filings))
}

// Filings asks the FDIC for the quarters that the store lacks, and for the newest again. It goes
// oldest first and stores each quarter whole, so after an error the next call carries on.
func (f *Fetcher) Filings(ctx context.Context, store FilingStore) (round FilingRound, err error) {
	service, err := f.newBankFind()
	if err != nil {
		return round, err
	}
	newest, err := service.newestQuarter(ctx)
	if err != nil {
		return round, fmt.Errorf("FDIC: %w", err)
	}
	options := f.options.FDIC
	for quarter := min(state.FDICQuarter(options.Start), newest); quarter <= newest; quarter++ {
		age := int(newest - quarter)
		if age >= amendedQuarters && store.HoldsFilings(quarter) {
			continue
		}
		leastAssets := 0.0
		if age >= options.WholeQuarters {
			leastAssets = options.LeastAssets
		}
		edition, err := service.edition(ctx, quarter, leastAssets)
		if err != nil {
			return round, fmt.Errorf("FDIC, %s: %w", quarter, err)
		}
		round.Asked++
		round.Newest, round.Notes = edition, service.notes
		if len(edition.Filings) == 0 {
			continue
		}
		fresh, err := store.AddFilings(ctx, edition, service.now)
		if err != nil {
			return round, err
		}
		if fresh {
			round.Fresh++
		}
	}
	return round, nil
}

// bankFind asks the FDIC's service during one round.
type bankFind struct {
	server   *server
	url, key string
	now      time.Time
	notes    []string
}

func (f *Fetcher) newBankFind() (*bankFind, error) {
	options, key := f.options.FDIC, os.Getenv("FDIC_API_KEY")
	if options.URL == "" {
		return nil, errors.New("fdic.url is empty")
	}
	if options.Key.IsSet() {
		var err error
		if key, err = options.Key.Read(); err != nil {
			return nil, err
		}
	}
	now := f.now().UTC().Truncate(time.Millisecond)
	// A page of filings may be slow to come.
	patient := f.options
	patient.FirstReplySeconds = 0
	return &bankFind{server: newServer(patient, key), url: options.URL, key: key, now: now}, nil
}

func (b *bankFind) page(ctx context.Context, query url.Values, into *bankfind.Reader) (bankfind.Page, error) {
	query.Set("format", "json")
	if b.key != "" {
		query.Set("api_key", b.key)
	}
	body, err := b.server.get(ctx, b.url, "/financials", query)
	if err != nil {
		return bankfind.Page{}, err
	}
	return into.ReadReply(body)
}

func (b *bankFind) newestQuarter(ctx context.Context) (fdic.Quarter, error) {
	reader := bankfind.Reader{Now: b.now}
	query := url.Values{"fields": {"CERT,REPDTE,ASSET"}, "sort_by": {"REPDTE"}, "sort_order": {"DESC"}, "limit": {"1"}}
	if _, err := b.page(ctx, query, &reader); err != nil {
		return 0, err
	}
	editions, err := reader.Editions()
	if len(editions) == 0 {
		return 0, errors.Join(errors.New("the service has no filings"), err)
	}
	return editions[len(editions)-1].Quarter, nil
}

// edition returns all of a quarter or an error: banks missing from it would count as closed.
func (b *bankFind) edition(ctx context.Context, quarter fdic.Quarter, leastAssets float64) (fdic.Edition, error) {
	filter := "REPDTE:" + state.QuarterEnd(quarter).Time().Format("20060102")
	if leastAssets > 0 {
		filter += fmt.Sprintf(" AND ASSET:[%.0f TO *]", 1e6*leastAssets)
	}
	query := url.Values{
		"filters": {filter}, "fields": {"CERT,REPDTE,NAMEFULL," + strings.Join(fdic.Codes(), ",")},
		"sort_by": {"CERT"}, "sort_order": {"ASC"}, "limit": {strconv.Itoa(filingsPerPage)},
	}
	reader := bankfind.Reader{Now: b.now}
	for offset, total := 0, 1; offset < total; {
		query.Set("offset", strconv.Itoa(offset))
		page, err := b.page(ctx, query, &reader)
		switch {
		case err != nil:
			return fdic.Edition{}, err
		case page.Total > mostFilings:
			return fdic.Edition{}, fmt.Errorf("the service counts %d filings, far over a quarter's", page.Total)
		case page.Rows == 0 && offset < page.Total:
			return fdic.Edition{}, fmt.Errorf("the service stopped after %d of %d filings", offset, page.Total)
		}
		offset, total = offset+page.Rows, page.Total
	}
	b.notes = append(b.notes, reader.Notes...)
	editions, err := reader.Editions()
	switch {
	case err != nil || len(editions) == 0:
		return fdic.Edition{Quarter: quarter}, err
	case len(editions) > 1 || editions[0].Quarter != quarter:
		return fdic.Edition{}, errors.New("the reply holds filings of another quarter")
	}
	return editions[0], nil
}
