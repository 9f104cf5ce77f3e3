package table

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/riskmon/riskmon/services/testenv"
)

// sampleXLS was written by the Python package xlwt.
func sampleXLS(tb testing.TB) []byte {
	tb.Helper()
	packed, err := os.ReadFile("testdata/book.xls.gz")
	testenv.OK(tb, err)
	r, err := gzip.NewReader(bytes.NewReader(packed))
	testenv.OK(tb, err)
	content, err := io.ReadAll(r)
	testenv.OK(tb, err)
	return content
}

func TestXLS(t *testing.T) {
	content := sampleXLS(t)
	for sheet, want := range map[string]string{
		"données": "1:Date|Taux é||価格 3:2008-03-04|3.74%|1234.5678|-7|2.25|TRUE " +
			"4:2008-03-05 09:30:00|50%|#N/A|rich",
		// These texts run on through several records.
		"Long": "1:" + strings.Repeat("a", 9000) + "|" + strings.Repeat("я", 5000) + "|end",
	} {
		if got, err := flatten(content, Format{Sheet: sheet}); err != nil || got != want {
			t.Errorf("%s: got %.200q, %v", sheet, got, err)
		}
	}
	for size := 8; size < len(content); size += 997 {
		if _, err := flatten(content[:size], Format{}); err == nil {
			t.Fatalf("the first %d bytes were read as a workbook", size)
		}
	}
}

func biffRecord(id uint16, fields ...any) []byte {
	var data bytes.Buffer
	for _, field := range fields {
		_ = binary.Write(&data, binary.LittleEndian, field)
	}
	header := []byte{byte(id), byte(id >> 8), byte(data.Len()), 0}
	return append(header, data.Bytes()...)
}

func TestXLSFormulasGiveTheirResultsAndChartsNothing(t *testing.T) {
	at := func(column uint16) [3]uint16 { return [3]uint16{0, column, 0} }
	begin, end := biffRecord(recordBOF, uint16(biff8)), biffRecord(recordEOF)
	stream := bytes.Join([][]byte{
		begin,
		biffRecord(recordFormula, at(0), 2.5),
		biffRecord(recordFormula, at(1), uint64(0xffff<<48)),
		biffRecord(recordString, uint16(2), []byte("\x00ok")),
		biffRecord(recordFormula, at(2), uint64(0xffff<<48|0x07<<16|2)),
		begin, biffRecord(recordNumber, at(0), 99.0), end,
		end,
	}, nil)
	rows, err := new(xlsBook).readSheet(stream)
	if err != nil || len(rows) != 1 || strings.Join(rows[0].Cells, "|") != "2.5|ok|#ERROR!" {
		t.Errorf("got %v, %v", rows, err)
	}
}

func sampleParquet(tb testing.TB) []byte {
	tb.Helper()
	type row struct {
		Day    int32     `parquet:"day,date"`
		At     time.Time `parquet:"at,timestamp(microsecond)"`
		Name   string    `parquet:"name,dict,zstd"`
		Value  *float64  `parquet:"value,optional,snappy"`
		Single float32   `parquet:"single"`
		Cents  int64     `parquet:"cents,decimal(2:12)"`
		Wide   [9]byte   `parquet:"wide,decimal(1:20)"`
		Tags   []string  `parquet:"tags,list"`
	}
	at := time.Date(1950, time.March, 4, 9, 30, 0, 0, time.UTC)
	minusFive := [9]byte{255, 255, 255, 255, 255, 255, 255, 255, 251}
	var out bytes.Buffer
	testenv.OK(tb, parquet.Write(&out, []row{
		{14137, at, "é", new(1e15), 0.1, -12345, minusFive, []string{"x", "y"}},
		{Day: -1, At: at, Single: float32(math.NaN())},
	}, parquet.MaxRowsPerRowGroup(1)))
	return out.Bytes()
}

func TestParquet(t *testing.T) {
	content := sampleParquet(t)
	const want = "1:day|at|name|value|single|cents|wide " +
		"2:2008-09-15|1950-03-04T09:30:00Z|é|1000000000000000|0.1|-123.45|-0.5 " +
		"3:1969-12-31|1950-03-04T09:30:00Z||||0|0"
	for name, data := range map[string]string{
		"alone": string(content), "zipped": zipped("a.parquet", string(content)),
	} {
		if got, err := flatten([]byte(data), Format{}); err != nil || got != want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	_, err := flatten(content[:len(content)-9], Format{})
	if err == nil || !strings.Contains(err.Error(), "cut short") {
		t.Errorf("cut short: got %v", err)
	}
}

func TestRealBinaryFiles(t *testing.T) {
	sheets, err := Open(testenv.Shared(t, "data/more-formats/fdic-all-banks-2010q4.parquet"), Format{})
	testenv.OK(t, err)
	banks, assets, column := -1, 0.0, 0
	testenv.OK(t, sheets[0].Each(func(row Row) bool {
		for banks < 0 && row.Cells[column] != "ASSET" {
			column++
		}
		thousands, _ := strconv.ParseFloat(row.Cells[column], 64)
		banks, assets = banks+1, assets+thousands
		return true
	}))
	// Insured institutions numbered about 7,700 at the end of 2010, with 13.3 trillion dollars.
	if banks < 7600 || banks > 7750 || math.Abs(assets-13.3e9) > 0.2e9 {
		t.Errorf("%d banks with assets of %g thousand", banks, assets)
	}

	content, err := os.ReadFile(testenv.Shared(t, "data/more-formats/CORCREXFACBS.xls"))
	testenv.OK(t, err)
	// As the Python package xlrd reads it.
	got, err := flatten(content, Format{})
	testenv.OK(t, err)
	for _, want := range []string{"12:1991-01-01|1.4 13:1991-04-01|1.67", "141:2023-04-01|0.16"} {
		if !strings.Contains(got, want) {
			t.Errorf("the xls file lacks %q", want)
		}
	}
}

const sampleXMLWorkbook = `<?xml version="1.0"?>
<ss:Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ss:Styles><ss:Style ss:ID="p"><ss:NumberFormat ss:Format="0.0%"/></ss:Style></ss:Styles>
<ss:Worksheet ss:Name="Holdings"><ss:Table>
<ss:Row><ss:Cell ss:MergeAcross="1"><ss:Data ss:Type="String">S&P <B>500</B></ss:Data>
<ss:Comment><ss:Data>a remark</ss:Data></ss:Comment></ss:Cell>
<ss:Cell><ss:Data ss:Type="Number">1.5</ss:Data></ss:Cell></ss:Row>
<ss:Row ss:Index="4"><ss:Cell><ss:Data ss:Type="DateTime">2008-09-15T00:00:00.000</ss:Data></ss:Cell>
<ss:Cell ss:Index="4" ss:StyleID="p"><ss:Data ss:Type="Number">0.0374</ss:Data></ss:Cell></ss:Row>
</ss:Table></ss:Worksheet></ss:Workbook>`

func TestXMLWorkbook(t *testing.T) {
	got, err := flatten([]byte(sampleXMLWorkbook), Format{Sheet: "holdings"})
	if err != nil || got != "1:S&P 500||1.5 4:2008-09-15|||3.74%" {
		t.Errorf("got %q, %v", got, err)
	}
	if got, err := flatten([]byte(sampleXMLWorkbook[:500]), Format{}); err == nil {
		t.Errorf("cut short, it was read as %q", got)
	}
}
