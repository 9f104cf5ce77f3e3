package books

import (
	"fmt"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/engine/book"
	"github.com/riskmon/riskmon/services/feed/table"
)

// maxVouched bounds the doubts that are listed when they are vouched for.
const maxVouched = 20

// doubt refuses what looks wrong at a place, or only notes it if the user vouches for the books.
func (r *Reader) doubt(place, reason string) {
	if !r.Vouch {
		r.fail(table.Needs(table.SetVouch.To("").If("it is right"), "%s: %s", place, reason))
		return
	}
	r.vouched++
	if r.vouched <= maxVouched {
		r.notef("vouched for: %s: %s", place, reason)
	}
}

// doubtRow gives each doubt about a row its column. A row that was refused has no figures to doubt.
func (r *Reader) doubtRow(at *origin, doubts book.Problems) {
	if len(at.refused) > 0 {
		return
	}
	for _, d := range doubts {
		r.doubt(at.cell(columnOf(d)), d.Reason)
	}
}

func (r *Reader) doubtTable(sheet *table.Sheet, doubts book.Problems) {
	for _, d := range doubts {
		r.doubt(fmt.Sprintf("%s, %s", sheet, d.Field), d.Reason)
	}
}

// columnOf returns the last part of a problem's path.
func columnOf(p book.Problem) string { return p.Field[strings.LastIndexByte(p.Field, '.')+1:] }

func values[T any](edition []*entry[T]) []T {
	all := make([]T, len(edition))
	for i, e := range edition {
		all[i] = e.value
	}
	return all
}

func anyRefused[T any](edition []*entry[T]) bool {
	return slices.ContainsFunc(edition, func(e *entry[T]) bool { return len(e.refused) > 0 })
}

// doubtBank puts each doubt about a holding at the holding's own row.
func (r *Reader) doubtBank(e *entry[bank]) {
	rows := r.heldAt[e]
	for _, at := range rows {
		if len(at.refused) > 0 {
			return
		}
	}
	if len(e.refused) > 0 {
		return
	}
	for _, d := range e.value.Doubts() {
		at := &e.origin
		if path, _, ok := strings.Cut(d.Field, "."); ok {
			at = rows[path]
		}
		r.doubt(at.cell(columnOf(d)), d.Reason)
	}
}

// doubtExposures holds an edition of claims against the banks of its date.
func (r *Reader) doubtExposures(edition []*entry[exposure]) {
	if anyRefused(edition) {
		return
	}
	var banks []*entry[bank]
	for _, candidate := range editions(r.banks) {
		if banks == nil || edition[0].asOf == 0 || candidate[0].asOf <= edition[0].asOf {
			banks = candidate
		}
	}
	if banks == nil {
		for _, e := range edition {
			r.doubtRow(&e.origin, e.value.Doubts())
		}
	}
	claims := values(edition)
	for _, b := range banks {
		if len(b.refused) > 0 {
			continue
		}
		for _, d := range b.value.InterbankDoubts(claims) {
			r.doubt(edition[0].sheet.String(), d.Reason)
		}
	}
}
