package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// parseParquet reads a Parquet file as a header of its columns' names and then its rows, which are
// decoded as they are walked. Columns that hold lists are left out.
func parseParquet(data []byte) (sheets []*Sheet, err error) {
	defer blameDamage("the Parquet file", &err)
	file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)),
		parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, fmt.Errorf("the Parquet file is damaged or cut short: %w", err)
	}
	if err := checkParquetSize(file); err != nil {
		return nil, err
	}
	t := parquetTable{file: file}
	for _, path := range file.Schema().Columns() {
		leaf, _ := file.Schema().Lookup(path...)
		name, text := strings.Join(path, "."), parquetText(leaf.Node.Type())
		if leaf.MaxRepetitionLevel > 0 {
			name, text = "", func(parquet.Value) string { return "" }
		}
		t.names, t.text = append(t.names, trim(name)), append(t.text, text)
	}
	return []*Sheet{{each: t.each}}, nil
}

// blameDamage turns a panic into an error: the libraries index by numbers that they read from the file.
func blameDamage(what string, err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s is damaged: %v", what, cause)
	}
}

func checkParquetSize(file *parquet.File) error {
	var rows, size float64
	for _, group := range file.Metadata().RowGroups {
		rows += math.Abs(float64(group.NumRows))
		for _, column := range group.Columns {
			size += math.Abs(float64(column.MetaData.TotalUncompressedSize))
		}
	}
	if size > MaxFileBytes {
		return errTooLarge
	}
	if rows*float64(len(file.Schema().Columns())) > MaxParquetCells {
		return fmt.Errorf("the Parquet file is %w of %d cells; split it", ErrLimit, MaxParquetCells)
	}
	return nil
}

type parquetTable struct {
	file  *parquet.File
	names []string
	// text writes each column's values.
	text []func(parquet.Value) string
}

func (t parquetTable) each(yield func(Row) bool) error {
	row := Row{Line: 1, Cells: append([]string(nil), t.names...)}
	if row.Width() == 0 || !yield(row) {
		return nil
	}
	for _, group := range t.file.RowGroups() {
		if more, err := t.eachInGroup(group, &row, yield); !more {
			return err
		}
	}
	return nil
}

func (t parquetTable) eachInGroup(group parquet.RowGroup, row *Row, yield func(Row) bool) (bool, error) {
	rows := group.Rows()
	defer func() { _ = rows.Close() }()
	batch := make([]parquet.Row, 256)
	for {
		n, err := readParquetRows(rows, batch)
		for _, values := range batch[:n] {
			row.Line++
			clear(row.Cells)
			for _, value := range values {
				if !value.IsNull() {
					row.Cells[value.Column()] = t.text[value.Column()](value)
				}
			}
			if row.Width() > 0 && !yield(*row) {
				return false, nil
			}
		}
		if errors.Is(err, io.EOF) {
			return true, nil
		}
		if err != nil {
			return false, fmt.Errorf("after row %d: %w", row.Line, err)
		}
	}
}

func readParquetRows(rows parquet.Rows, batch []parquet.Row) (n int, err error) {
	defer blameDamage("the Parquet file", &err)
	return rows.ReadRows(batch)
}

// parquetText returns how to write values of a type as the cells of a CSV file would hold them.
func parquetText(t parquet.Type) func(parquet.Value) string {
	logical := t.LogicalType()
	if logical == nil {
		return plainText
	}
	switch l := logical.Value.(type) {
	case *format.DateType:
		return func(v parquet.Value) string {
			return time.Unix(int64(v.Int32())*86400, 0).UTC().Format(time.DateOnly)
		}
	case *format.TimestampType:
		perSecond := int64(time.Second / l.Unit.Value.Duration())
		return func(v parquet.Value) string {
			at := time.Unix(v.Int64()/perSecond, v.Int64()%perSecond*(1e9/perSecond)).UTC()
			if l.IsAdjustedToUTC {
				return at.Format("2006-01-02T15:04:05.999Z")
			}
			return timeText(at)
		}
	case *format.DecimalType:
		return func(v parquet.Value) string { return decimalText(v, l.Scale) }
	case *format.IntType:
		if !l.IsSigned {
			return unsignedText
		}
	}
	return plainText
}

func plainText(v parquet.Value) string {
	switch v.Kind() {
	case parquet.Boolean:
		return strconv.FormatBool(v.Boolean())
	case parquet.Int32:
		return strconv.Itoa(int(v.Int32()))
	case parquet.Int64:
		return strconv.FormatInt(v.Int64(), 10)
	case parquet.Float:
		return floatText(float64(v.Float()), 32)
	case parquet.Double:
		return floatText(v.Double(), 64)
	case parquet.Int96:
		// Spark's timestamp: nanoseconds into the day, and the Julian day.
		const julianEpoch = 2440588
		parts := v.Int96()
		return timeText(time.Unix((int64(parts[2])-julianEpoch)*86400, parts.Int64()).UTC())
	}
	return trim(strings.ToValidUTF8(string(v.ByteArray()), "\ufffd"))
}

func unsignedText(v parquet.Value) string {
	if v.Kind() == parquet.Int32 {
		return strconv.FormatUint(uint64(v.Uint32()), 10)
	}
	return strconv.FormatUint(v.Uint64(), 10)
}

func floatText(value float64, bits int) string {
	if math.IsNaN(value) {
		return ""
	}
	return strconv.FormatFloat(value, 'f', -1, bits)
}

// decimalText writes a whole number, which may be big-endian bytes in two's complement, over 10^scale.
func decimalText(v parquet.Value, scale int32) string {
	digits := ""
	if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
		digits = plainText(v)
	} else {
		raw := v.ByteArray()
		whole := new(big.Int).SetBytes(raw)
		if len(raw) > 0 && raw[0] >= 0x80 {
			whole.Sub(whole, new(big.Int).Lsh(big.NewInt(1), 8*uint(len(raw))))
		}
		digits = whole.String()
	}
	// Out of range it is infinite, which no reader takes for a number.
	value, _ := strconv.ParseFloat(fmt.Sprintf("%se%d", digits, -scale), 64)
	return floatText(value, 64)
}

// timeText writes a time that has no zone, or its date alone at midnight.
func timeText(at time.Time) string {
	return strings.TrimSuffix(at.Round(time.Second).Format(time.DateTime), " 00:00:00")
}
