package fetch_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/feed/fetch"
	"github.com/riskmon/riskmon/services/feed/files"
	"github.com/riskmon/riskmon/services/feed/live"
	"github.com/riskmon/riskmon/services/testenv"
	"github.com/riskmon/riskmon/services/testenv/brokers"
	"github.com/riskmon/riskmon/services/testenv/realdata"
)

// localBankFind answers as the FDIC's service does, two filings to a page.
// Bank n has assets of n times USD 200 million.
type localBankFind struct {
	sync.Mutex
	dates  []string
	equity int
	// cutAt, if set, is the offset from which pages are empty, and refusal a body to answer 400 with.
	cutAt   int
	refusal string
	queries []string
}

var bankFindFilter = regexp.MustCompile(`^REPDTE:(\d{8})(?: AND ASSET:\[(\d+) TO \*\])?$`)

func (b *localBankFind) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	b.Lock()
	defer b.Unlock()
	query := r.URL.Query()
	b.queries = append(b.queries, r.URL.RawQuery)
	if r.URL.Path != "/banks/financials" || b.refusal != "" {
		http.Error(w, b.refusal, http.StatusBadRequest)
		return
	}
	date, leastAssets := b.dates[len(b.dates)-1], 0
	if filter := bankFindFilter.FindStringSubmatch(query.Get("filters")); filter != nil {
		date = filter[1]
		leastAssets, _ = strconv.Atoi(filter[2])
	}
	var records []string
	for cert := 1; cert <= 5 && slices.Contains(b.dates, date); cert++ {
		if assets := 200_000 * cert; assets >= leastAssets {
			records = append(records, fmt.Sprintf(`{"data":{"CERT":%d,"REPDTE":%q,"NAMEFULL":"=BANK, %[1]d",`+
				`"ASSET":%[3]d,"EQ":%d,"RBCRWAJ":12.345,"SCHF":null},"score":0}`, cert, date, assets, b.equity))
		}
	}
	offset, _ := strconv.Atoi(query.Get("offset"))
	page := records[min(offset, len(records)):min(offset+2, len(records))]
	if b.cutAt > 0 && offset >= b.cutAt {
		page = nil
	}
	fmt.Fprintf(w, `{"meta":{"total":%d},"data":[%s],"totals":{"count":%[1]d}}`, len(records), strings.Join(page, ","))
}

func (b *localBankFind) change(how func()) {
	b.Lock()
	defer b.Unlock()
	how()
}

func filingFetcher(t *testing.T) (*fetch.Fetcher, *localBankFind) {
	service := &localBankFind{dates: []string{"20220331", "20220630", "20220930", "20221231"}, equity: 100}
	server := httptest.NewServer(service)
	t.Cleanup(server.Close)
	options := fetch.DefaultOptions()
	options.FDIC.URL, options.FDIC.Start = server.URL+"/banks", events.NewDate(2022, 1, 1)
	options.FDIC.WholeQuarters, options.RequestsPerMinute = 3, 1e6
	fetcher, err := fetch.New(realdata.Catalogue(t), options)
	testenv.OK(t, err)
	return fetcher, service
}

func TestFilingsAreFetchedOnceAndThenOnlyWhenAmended(t *testing.T) {
	dir, catalogue := t.TempDir(), realdata.Catalogue(t)
	log, err := brokers.Kafka(t).Create(t.Context(), events.Live)
	testenv.OK(t, err)
	feed := live.New(catalogue)
	for name, open := range map[string]func() fetch.FilingStore{
		"folder": func() fetch.FilingStore { return fetch.NewFolder(dir, catalogue) },
		"log": func() fetch.FilingStore {
			store, err := feed.Store(t.Context(), log)
			testenv.OK(t, err)
			return store
		},
	} {
		fetcher, service := filingFetcher(t)
		expect := func(asked, fresh int) {
			t.Helper()
			round, err := fetcher.Filings(t.Context(), open())
			if err != nil || round.Asked != asked || round.Fresh != fresh || len(round.Newest.Filings) != 5 {
				t.Errorf("%s: %s, %v; want %d of %d", name, round.Summary(), err, fresh, asked)
			}
		}
		expect(4, 4)
		expect(2, 0)
		service.change(func() { service.dates = append(service.dates, "20230331") })
		expect(2, 1)
		service.change(func() { service.equity++ })
		expect(2, 2)
	}

	all, _, err := files.Read([]string{dir}, catalogue, files.Options{})
	testenv.OK(t, err)
	const oldest = `{"fields":["ASSET","EQ","RBCRWAJ"],` +
		`"banks":[{"cert":3,"name":"=BANK, 3","values":[600000,100,12.345]}`
	if len(all) != 5 || !strings.HasPrefix(string(all[0].Data), oldest) {
		t.Errorf("the folder reads back as %d tables, the first %s", len(all), all[0].Data)
	}
}

func TestAQuarterCutShortIsNotStored(t *testing.T) {
	fetcher, service := filingFetcher(t)
	service.cutAt = 4
	folder := fetch.NewFolder(t.TempDir(), realdata.Catalogue(t))
	_, err := fetcher.Filings(t.Context(), folder)
	if err == nil || !strings.Contains(err.Error(), "2022Q2: the service stopped after 4 of 5") {
		t.Errorf("got %v", err)
	}
	if !folder.HoldsFilings(4*2022) || folder.HoldsFilings(4*2022+1) {
		t.Error("the folder should hold the first quarter alone")
	}
}

func TestTheFDICKeyIsSentAndNeverShown(t *testing.T) {
	t.Setenv("FDIC_API_KEY", "hush")
	fetcher, service := filingFetcher(t)
	service.refusal = `{"message":"the key hush is not known"}`
	_, err := fetcher.Filings(t.Context(), fetch.NewFolder(t.TempDir(), realdata.Catalogue(t)))
	if err == nil || !strings.Contains(err.Error(), "400 Bad Request: the key [key] is not known") {
		t.Errorf("got %v", err)
	}
	if !strings.Contains(service.queries[0], "api_key=hush") {
		t.Errorf("the query was %s", service.queries[0])
	}
}
