package panel

import (
	"errors"
	"maps"
	"slices"

	"github.com/riskmon/riskmon/engine/fdic"
)

// Panel is every bank followed through its filings.
type Panel struct {
	params Params
	// tracks is in order of certificate number.
	tracks []*track
	book   Book
}

// Book is the banks that still file.
type Book struct {
	// Quarter is that of the newest filings.
	Quarter fdic.Quarter `json:"quarter"`
	// Banks is in order of certificate number.
	Banks []Bank `json:"banks"`
	// LeftOut lists the newest quarter's filings that cannot be modelled.
	LeftOut []LeftOut `json:"left_out,omitempty"`
	// Stopped counts the banks that filed the quarter before and not the newest: merged or failed.
	Stopped int `json:"stopped"`
}

// LeftOut is a bank that cannot be modelled.
type LeftOut struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// Reason is the text of one of the package's errors, such as ErrNoCapital.
	Reason string `json:"reason"`
}

// ErrNoFilings is the error for a panel without an edition.
var ErrNoFilings = errors.New("there are no filings of US banks")

// NewPanel follows the banks through the editions, which must be in order of quarter.
func NewPanel(p Params, editions []fdic.Edition) (*Panel, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if len(editions) == 0 {
		return nil, ErrNoFilings
	}
	panel := &Panel{params: p}
	byCert := map[int]*track{}
	for _, edition := range editions {
		panel.book = Book{Quarter: edition.Quarter}
		panel.addEdition(edition, byCert)
	}
	for _, cert := range slices.Sorted(maps.Keys(byCert)) {
		panel.tracks = append(panel.tracks, byCert[cert])
	}
	panel.fillBook(editions)
	return panel, nil
}

func (p *Panel) addEdition(edition fdic.Edition, byCert map[int]*track) {
	var tracks []*track
	var banks []*Bank
	var quarters []flows
	for _, filing := range edition.Filings {
		bank, err := newBank(&p.params.Gaps, edition.Quarter, filing)
		if err != nil {
			p.book.LeftOut = append(p.book.LeftOut, LeftOut{filing.ID(), filing.Name, err.Error()})
			continue
		}
		t := byCert[filing.Cert]
		if t == nil {
			t = new(track)
			byCert[filing.Cert] = t
		}
		quarters = append(quarters, t.add(&p.params.Gaps, filing, bank))
		tracks = append(tracks, t)
		banks = append(banks, &t.bank)
	}
	compare(&p.params, banks)
	for i, t := range tracks {
		if t.bank.Assets >= p.params.Sample.LeastAssets || len(t.observations) > 0 {
			t.observations = append(t.observations, newObservation(&t.bank, quarters[i]))
		}
	}
}

// fillBook takes the banks of the newest quarter. If that holds too few of the banks of the
// quarter before, it is a part of a download, and the others stay on their last filing.
func (p *Panel) fillBook(editions []fdic.Edition) {
	newest, partial := editions[len(editions)-1], false
	var before fdic.Edition
	if n := len(editions); n > 1 && newest.Quarter-editions[n-2].Quarter == 1 {
		before = editions[n-2]
		partial = float64(len(newest.Filings)) < p.params.Gaps.CompleteShare*float64(len(before.Filings))
	}
	for _, t := range p.tracks {
		bank := t.bank
		if bank.Quarter != newest.Quarter {
			if bank.Quarter != before.Quarter || newest.Find(t.filing.Cert) != nil {
				continue
			}
			if !partial {
				p.book.Stopped++
				continue
			}
			bank.Assumed |= NoNewFiling
		}
		bank.ID = t.filing.ID()
		bank.FairValue = fairValue(amounts{t.filing})
		bank.Past = slices.Clone(t.past)
		p.book.Banks = append(p.book.Banks, bank)
	}
}

// Book returns the banks that still file. The caller must not change it.
func (p *Panel) Book() Book { return p.book }

// Total returns the banks' balances added up, with their income. It has no standing and no past.
func (b *Book) Total() Bank {
	total := Bank{Quarter: b.Quarter}
	income := 0.0
	for i := range b.Banks {
		bank := &b.Banks[i]
		for s, amount := range bank.Loans {
			total.Loans[s] += amount
		}
		total.Assets += bank.Assets
		total.Cash += bank.Cash
		total.Trading += bank.Trading
		total.Securities += bank.Securities
		total.NonAccrual += bank.NonAccrual
		total.PastDue += bank.PastDue
		total.Reserves += bank.Reserves
		total.Deposits += bank.Deposits
		total.Uninsured += bank.Uninsured
		total.Borrowed += bank.Borrowed
		total.Capital += bank.Capital
		total.RWA += bank.RWA
		income += bank.Record.Income * bank.Assets
	}
	if total.Assets > 0 {
		total.Record.Income = income / total.Assets
	}
	return total
}
