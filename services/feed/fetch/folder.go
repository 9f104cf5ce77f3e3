package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/feed/history"
	"github.com/riskmon/riskmon/services/feed/table"
	"github.com/riskmon/riskmon/services/internal/atomicfile"
)

// Folder is a Store that keeps a CSV file for each source. It never drops a row: a
// revision is a new row with a later known_at, and history that a publisher withdraws stays.
type Folder struct {
	dir       string
	catalogue *schemas.Catalogue
	files     map[schemas.Source]*sourceFile
}

type sourceFile struct {
	events []events.Event
	known  *history.Known
}

// NewFolder returns the store in a folder, which is created with its first file.
func NewFolder(dir string, catalogue *schemas.Catalogue) *Folder {
	return &Folder{dir, catalogue, map[schemas.Source]*sourceFile{}}
}

// path differs from the publisher's own name for a download, so that a user's file is never overwritten.
func (f *Folder) path(source schemas.Source) string {
	return filepath.Join(f.dir, source.Publisher()+"-"+url.QueryEscape(source.ID())+".csv")
}

// Known returns what the source's file holds.
func (f *Folder) Known(source schemas.Source) (*history.Known, error) {
	if file := f.files[source]; file != nil {
		return file.known, nil
	}
	all, _, err := history.Read([]string{f.path(source)}, f.catalogue,
		history.Options{Series: string(source), Scale: 1})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; move the file away to fetch it afresh", err)
	}
	file := &sourceFile{known: history.NewKnown(f.catalogue)}
	file.add(all)
	f.files[source] = file
	return file.known, nil
}

func (s *sourceFile) add(all []events.Event) {
	s.events = append(s.events, all...)
	for i := range all {
		s.known.Add(&all[i])
	}
}

var attribution = map[string]string{
	"fred":  "Source: FRED (Federal Reserve Bank of St. Louis)",
	"valet": "Source: Bank of Canada",
}

// Add writes the source's file anew, and replaces the old one only when it is complete.
func (f *Folder) Add(_ context.Context, source schemas.Source, fresh []events.Event) error {
	file := f.files[source]
	all := slices.Concat(file.events, fresh)
	slices.SortStableFunc(all, func(a, b events.Event) int { return cmp.Compare(a.Period, b.Period) })
	text := fmt.Appendf(nil, "%s\n\ndate,known_at,%s\n", attribution[source.Publisher()], source)
	for _, e := range all {
		text = fmt.Appendf(text, "%s,%s,%s\n", e.Period,
			e.KnownAt.Format(time.RFC3339Nano), table.FormatNumber(e.Value))
	}
	if err := replace(f.path(source), text); err != nil {
		return err
	}
	file.add(fresh)
	return nil
}

func replace(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, 0o644, content)
}

// ErrNoHistory is in the error from Cached when nothing was fetched and nothing was held.
var ErrNoHistory = errors.New("no history could be fetched")

// Cached makes sure that dir holds history up to a day, for a replay to read. It makes no request if an earlier
// call fetched everything after that day's figures were out.
// It returns what failed, if some history is there all the same.
func (f *Fetcher) Cached(ctx context.Context, dir string, through events.Date) (warnings []string, err error) {
	const slowestLagDays = 200
	stamp, today := filepath.Join(dir, ".fetched"), events.DateOf(f.now())
	if text, err := os.ReadFile(stamp); err == nil {
		if day, err := events.ParseDate(string(text)); err == nil && day >= min(through+slowestLagDays, today) {
			return nil, nil
		}
	}
	round, err := f.Once(ctx, NewFolder(dir, f.catalogue))
	if err != nil {
		return nil, err
	}
	if held, _ := fs.Glob(os.DirFS(dir), "*.csv"); len(held) == 0 {
		cause := errors.New("the publishers have no data")
		if round.AllFailed() && len(round) > 0 {
			cause = round[0].Err
		}
		return nil, fmt.Errorf("%w (%w)", ErrNoHistory, cause)
	}
	// A series that a publisher refuses would be refused again.
	if !slices.ContainsFunc(round, func(o Outcome) bool { return o.Err != nil && !isRefusal(o.Err) }) {
		err = replace(stamp, []byte(today.String()))
	}
	return round.Failures(), err
}
