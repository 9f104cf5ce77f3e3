package usbanks

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/riskmon/riskmon/engine/cdm"
	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/engine/internal/graph"
	"github.com/riskmon/riskmon/engine/panel"
	"github.com/riskmon/riskmon/engine/state"
	"github.com/riskmon/riskmon/events"
)

// followed is the whole panel, or nil without filings. It is too large to travel, so it stays in
// the tracker, and a digest of its editions stands for it in the keys of stages.
type followed struct {
	panel  *panel.Panel
	digest string
}

func (f followed) MarshalText() ([]byte, error) { return []byte(f.digest), nil }

func readPanel(v *state.View, _ *graph.Report, p *panel.Params) (followed, error) {
	editions := v.Editions()
	if len(editions) == 0 {
		return followed{}, nil
	}
	all, err := panel.NewPanel(*p, editions)
	return followed{all, digestOf(editions)}, err
}

func digestOf(editions []fdic.Edition) string {
	hash := sha256.New()
	var line []byte
	for _, edition := range editions {
		for _, filing := range edition.Filings {
			line = fmt.Appendf(line[:0], "%d %d %q", edition.Quarter, filing.Cert, filing.Name)
			for field := range fdic.FieldCount {
				if filing.Has(field) {
					line = append(line, byte(field))
					line = binary.LittleEndian.AppendUint64(line, math.Float64bits(filing.Value(field)))
				}
			}
			hash.Write(line)
		}
	}
	return hex.EncodeToString(hash.Sum(nil))
}

func gatherFilings(s *graph.Source) {
	params := graph.Params[panel.Params](s.Run)
	all := graph.Read(s, "panel/filings", graph.With(params, readPanel))
	if all.OK() && all.Value.panel == nil {
		unset(s, Book)
		unset(s, Equations)
		unset(s, history)
		unset(s, monthStart)
		s.Forget("panel/economy")
		return
	}
	history.Read(s, "panel/economy", graph.With(params, readHistory))
	monthStart.Read(s, "panel/economy/start", readMonthStart)
	in := panelInput{all, graph.ParamsPart[panel.Params](s.Run)}
	Book.Set(s, graph.Stage(s.Run, "panel/book", in, takeBook))
	Equations.Set(s, graph.Stage(s.Run, "panel/estimate", estimateInput{in, history.Of(s.Run)}, estimate))
	graph.Stage(s.Run, "panel/age", ageInput{Book.Of(s.Run), s.Day.Month()}, checkAge)
	replaceBankBook(s)
}

type panelInput struct {
	Panel graph.Part[followed]
	// Params are those that the panel was followed with.
	Params graph.Part[panel.Params]
}

func takeBook(in panelInput, rep *graph.Report) (panel.Book, error) {
	book := in.Panel.Value.panel.Book()
	reportLeftOut(rep, book.LeftOut)
	if len(book.Banks) == 0 {
		return book, errors.New("no bank of the newest FDIC quarter can be modelled")
	}
	for _, gap := range panel.AllGaps() {
		var banks []string
		for i := range book.Banks {
			if b := &book.Banks[i]; b.Assumed&gap != 0 {
				banks = append(banks, label(b.ID, b.Name))
			}
		}
		if len(banks) > 0 {
			rep.Statusf("", events.MissingInput, "%d of %d banks filed %s: %s",
				len(banks), len(book.Banks), gap, fewOf(banks))
		}
	}
	return book, nil
}

// namedBanks is how many banks one status names.
const namedBanks = 3

// reportLeftOut gives each bank a status, or one status to many that share a reason.
func reportLeftOut(rep *graph.Report, leftOut []panel.LeftOut) {
	byReason := map[string][]string{}
	for _, bank := range leftOut {
		byReason[bank.Reason] = append(byReason[bank.Reason], label(bank.ID, bank.Name))
	}
	for _, bank := range leftOut {
		banks, own := byReason[bank.Reason], label(bank.ID, bank.Name)
		mostApart := 20
		if bank.Reason == panel.ErrNoCapital.Error() {
			// Every quarter has branches of foreign banks, and they are no news.
			mostApart = namedBanks
		}
		if len(banks) <= mostApart {
			rep.Statusf(bank.ID, events.InvalidInput, "%s %s, and is left out", own, bank.Reason)
		} else if own == banks[0] {
			rep.Statusf("", events.InvalidInput, "%d banks are left out, as each %s: %s",
				len(banks), bank.Reason, fewOf(banks))
		}
	}
}

func label(id, name string) string {
	if name == "" {
		return id
	}
	return name + " (" + id + ")"
}

func fewOf(banks []string) string {
	if len(banks) > namedBanks {
		return fmt.Sprintf("%s and %d more", strings.Join(banks[:namedBanks], "; "), len(banks)-namedBanks)
	}
	return strings.Join(banks, "; ")
}

type estimateInput struct {
	panelInput
	History graph.Part[cdm.Data]
}

func estimate(in estimateInput, rep *graph.Report) (panel.Model, error) {
	model := in.Panel.Value.panel.Estimate(in.History.Value)
	if float64(model.Quarters) < in.Params.Value.Sample.PriorQuarters {
		rep.Statusf("", events.MissingInput, "losses and income rest mostly on their priors: %d quarters of "+
			"filings could be estimated on, which needs consecutive quarters, the four charge-off rates, "+
			"interest rates and share prices", model.Quarters)
	}
	return model, nil
}

type ageInput struct {
	Book  graph.Part[panel.Book]
	Month int
}

func checkAge(in ageInput, rep *graph.Report) (graph.None, error) {
	// The next quarter's filings are due five months after these, and late after six.
	const lateMonths = 6
	quarter := in.Book.Value.Quarter
	if in.Month-state.QuarterEnd(quarter).Month() > lateMonths {
		rep.Statusf("", events.Stale,
			"the newest FDIC filings are those of %s; the banks are taken as they stood then", quarter)
	}
	return graph.None{}, nil
}
