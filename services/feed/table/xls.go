package table

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/richardlehane/mscfb"
	"github.com/xuri/excelize/v2"
	"github.com/xuri/nfp"
)

// parseXLS reads a workbook of Excel 97 to 2003: a compound file with a stream of BIFF8 records.
func parseXLS(content *io.SectionReader) (sheets []*Sheet, err error) {
	defer blameDamage("the workbook", &err)
	if content.Size() > MaxWorkbookBytes {
		return nil, errLargeWorkbook
	}
	stream, err := workbookStream(content)
	if err != nil {
		return nil, err
	}
	book := xlsBook{formats: map[uint16]string{}}
	if err := book.readGlobals(stream); err != nil {
		return nil, err
	}
	for _, tab := range book.tabs {
		rows, err := book.readSheet(stream[min(int(tab.offset), len(stream)):])
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", tab.name, err)
		}
		sheet := FromRows(rows)
		sheet.Name = tab.name
		sheets = append(sheets, sheet)
	}
	if len(sheets) == 0 {
		return nil, errors.New("the workbook has no worksheet")
	}
	return sheets, nil
}

var (
	errEncrypted = errors.New("the workbook is password-protected; save it without a password")
	errExcel95   = errors.New("the workbook is of Excel 95 or older; save it as xlsx or CSV")
	errCutShort  = errors.New("the workbook is damaged or cut short")
)

func workbookStream(content *io.SectionReader) ([]byte, error) {
	compound, err := mscfb.New(content)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errCutShort, err)
	}
	refusal := errors.New("this is an Office file but not a workbook; save the table as xlsx or CSV")
	for _, entry := range compound.File {
		if len(entry.Path) > 0 {
			continue // A part of an embedded object.
		}
		switch strings.ToLower(entry.Name) {
		case "encryptedpackage":
			refusal = errEncrypted
		case "book":
			refusal = errExcel95
		case "workbook":
			stream := make([]byte, min(entry.Size, content.Size()))
			if _, err := io.ReadFull(entry, stream); err != nil {
				return nil, fmt.Errorf("%w: %w", errCutShort, err)
			}
			return stream, nil
		}
	}
	return nil, refusal
}

// xlsBook is what the records before the sheets say.
type xlsBook struct {
	tabs     []xlsTab
	texts    []string
	from1904 bool
	// formats holds the custom number formats by id, and styles how each cell style shows a number.
	formats map[uint16]string
	styles  []display
	// cells counts the cells of the sheets read so far.
	cells int
}

type xlsTab struct {
	name   string
	offset uint32
}

func (b *xlsBook) readGlobals(stream []byte) error {
	return eachRecord(stream, func(r *record) error {
		switch r.id {
		case recordBOF:
			if r.uint16() != biff8 {
				return errExcel95
			}
		case recordFilePass:
			return errEncrypted
		case recordDate1904:
			b.from1904 = r.uint16() == 1
		case recordFormat:
			id := r.uint16()
			b.formats[id] = r.text(int(r.uint16()))
		case recordXF:
			r.skip(2)
			id := r.uint16()
			b.styles = append(b.styles, displayOf(id, b.formats[id]))
		case recordBoundSheet:
			offset := r.uint32()
			r.skip(1)
			isWorksheet := r.uint8() == 0
			if name := r.text(int(r.uint8())); isWorksheet {
				b.tabs = append(b.tabs, xlsTab{name, offset})
			}
		case recordSST:
			r.skip(4)
			for count := r.uint32(); count > 0 && !r.atEnd(); count-- {
				b.texts = append(b.texts, trim(r.text(int(r.uint16()))))
			}
			if len(b.texts) > maxSharedElements {
				return errManyCells
			}
		}
		return nil
	})
}

// display is what a number format makes of a number.
type display uint8

const (
	asNumber display = iota
	asPercent
	asDate
)

// displayOf tells a format from its code, or from its id if it is built in.
func displayOf(id uint16, code string) display {
	if code == "" {
		switch {
		case id == 9, id == 10:
			return asPercent
		case 14 <= id && id <= 22, 27 <= id && id <= 36, 50 <= id && id <= 58:
			return asDate
		}
	}
	parser := nfp.NumberFormatParser()
	for _, section := range parser.Parse(code) {
		for _, token := range section.Items {
			switch token.TType {
			case nfp.TokenTypePercent:
				return asPercent
			case nfp.TokenTypeDateTimes:
				return asDate
			}
		}
	}
	return asNumber
}

func (b *xlsBook) numberText(value float64, style uint16) string {
	shown := asNumber
	if int(style) < len(b.styles) {
		shown = b.styles[style]
	}
	switch shown {
	case asPercent:
		return percentText(value)
	case asDate:
		if at, err := excelize.ExcelDateToTime(value, b.from1904); err == nil {
			return timeText(at)
		}
	}
	return floatText(value, 64)
}

type xlsCell struct {
	row, column uint16
	text        string
}

func (b *xlsBook) readSheet(stream []byte) ([]Row, error) {
	var cells []xlsCell
	err := eachRecord(stream, func(r *record) error {
		switch r.id {
		case recordString:
			// It follows the formula whose result it is.
			if len(cells) > 0 {
				cells[len(cells)-1].text = trim(r.text(int(r.uint16())))
			}
		case recordMulRK:
			row, column := r.uint16(), r.uint16()
			for ; len(r.data) >= 6; column++ {
				style := r.uint16()
				cells = append(cells, xlsCell{row, column, b.numberText(rkNumber(r.uint32()), style)})
			}
		case recordNumber, recordRK, recordLabelSST, recordLabel, recordRString, recordBoolErr, recordFormula:
			row, column := r.uint16(), r.uint16()
			cells = append(cells, xlsCell{row, column, b.cellText(r)})
		}
		if b.cells+len(cells) > MaxWorkbookCells {
			return errManyCells
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return b.arrange(cells)
}

// cellText reads a cell's record from its style on.
func (b *xlsBook) cellText(r *record) string {
	style := r.uint16()
	switch r.id {
	case recordNumber:
		return b.numberText(math.Float64frombits(r.uint64()), style)
	case recordRK:
		return b.numberText(rkNumber(r.uint32()), style)
	case recordLabelSST:
		if i := r.uint32(); int(i) < len(b.texts) {
			return b.texts[i]
		}
		r.short = true
		return ""
	case recordBoolErr:
		return boolOrError(r.uint8(), r.uint8() == 1)
	case recordFormula:
		return b.formulaText(r.uint64(), style)
	}
	return trim(r.text(int(r.uint16())))
}

// formulaText gives a formula's stored result, which is a number unless its last two bytes are all ones.
func (b *xlsBook) formulaText(result uint64, style uint16) string {
	if result>>48 != 0xffff {
		return b.numberText(math.Float64frombits(result), style)
	}
	const boolean, failure = 1, 2
	parts := binary.LittleEndian.AppendUint64(nil, result)
	if parts[0] == boolean || parts[0] == failure {
		return boolOrError(parts[2], parts[0] == failure)
	}
	return ""
}

func boolOrError(code uint8, isError bool) string {
	const notAvailable = 0x2a
	switch {
	case isError && code == notAvailable:
		return "#N/A"
	case isError:
		return "#ERROR!"
	case code == 0:
		return "FALSE"
	}
	return "TRUE"
}

// rkNumber unpacks a whole number or a float's top 30 bits, either of which may be in hundredths.
func rkNumber(rk uint32) float64 {
	value := math.Float64frombits(uint64(rk&^3) << 32)
	if rk&2 != 0 {
		value = float64(int32(rk) >> 2)
	}
	if rk&1 != 0 {
		value /= 100
	}
	return value
}

// arrange puts cells in rows, once it is known that those fit the limit.
func (b *xlsBook) arrange(cells []xlsCell) ([]Row, error) {
	cells = slices.DeleteFunc(cells, func(c xlsCell) bool { return c.text == "" })
	slices.SortStableFunc(cells, func(a, b xlsCell) int {
		return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column))
	})
	var rows []Row
	for len(cells) > 0 {
		n := 1
		for n < len(cells) && cells[n].row == cells[0].row {
			n++
		}
		width := int(cells[n-1].column) + 1
		b.cells += width
		if b.cells > MaxWorkbookCells {
			return nil, errManyCells
		}
		row := Row{Line: int(cells[0].row) + 1, Cells: make([]string, width)}
		for _, c := range cells[:n] {
			row.Cells[c.column] = c.text
		}
		rows, cells = append(rows, row), cells[n:]
	}
	return rows, nil
}
