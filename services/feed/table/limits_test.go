package table

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/riskmon/riskmon/services/testenv"
)

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

// repeated returns a gzip file of about so many MiB of a text. Gzip files may be joined.
func repeated(text string, mebibytes int) string {
	return strings.Repeat(gzipped(strings.Repeat(text, 1<<20/len(text)+1)), mebibytes)
}

func sparseWorkbook(t *testing.T) string {
	book := excelize.NewFile()
	sheet, err := book.NewStreamWriter("Sheet1")
	testenv.OK(t, err)
	for row := range MaxWorkbookCells/excelize.MaxColumns + 1 {
		testenv.OK(t, sheet.SetRow(fmt.Sprint("XFD", row+1), []any{1}))
	}
	testenv.OK(t, sheet.Flush())
	content, err := book.WriteToBuffer()
	testenv.OK(t, err)
	return content.String()
}

func TestArchivesPastALimitAreRefusedWithoutBeingHeld(t *testing.T) {
	var fields strings.Builder
	for i := range MaxJSONFields + 1 {
		fmt.Fprintf(&fields, "{\"f%d\":1}\n", i)
	}
	longLine := gzipped("date,value\n") + repeated("1,", 80)
	for _, c := range []struct{ name, content, want string }{
		{"gzip", repeated("2008-09-15,31.7\n", 1025), "1024 MiB"},
		{"a line", longLine, "line 2 is over"},
		{"a line, in gzip in zip", zipped("a.csv", "a,b\n", "b.csv.gz", longLine), "line 2 is over"},
		{"JSON", gzipped(fields.String()) + repeated("{\"f1\":1}\n", 80), "different fields"},
		{"JSON, late", gzipped("{}") + repeated(strings.Repeat(" ", 4096)+"{}", 80) + gzipped(fields.String()), "fields"},
		{"XML", gzipped("<?xml version='1.0'?>") + repeated("<a/>", 257), "XML is over"},
		{"zip in gzip", gzipped(declaring("a.csv", MaxFileBytes+1)), "1024 MiB"},
		{"cells", sparseWorkbook(t), "cells"},
		{"depth", gzipped(gzipped(gzipped("a,b"))), "deep"},
	} {
		content := []byte(c.content)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Parse("file", content, Format{})
		runtime.ReadMemStats(&after)
		if !errors.Is(err, ErrLimit) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want a limit with %q", c.name, err, c.want)
		}
		if allocated := (after.TotalAlloc - before.TotalAlloc) >> 20; allocated > 32 {
			t.Errorf("%s: refusing it allocated %d MiB", c.name, allocated)
		}
	}
}

func TestAMemberLongerThanItDeclaresIsRefused(t *testing.T) {
	archive := []byte(zipped("a.csv", strings.Repeat("2008-09-15,1\n", 1000)))
	const sizeField = 24
	copy(archive[bytes.Index(archive, []byte("PK\x01\x02"))+sizeField:], []byte{13, 0, 0, 0})
	if got, err := flatten(archive, Format{}); err == nil {
		t.Errorf("read as %q", got)
	}
}

// BenchmarkRefuseArchive reports in B/op what it takes to refuse 3 GiB of gzip. The target is under 1 GiB.
func BenchmarkRefuseArchive(b *testing.B) {
	content := []byte(repeated("2008-09-15,31.7\n", 3<<10))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Parse("file", content, Format{}); !errors.Is(err, ErrLimit) {
			b.Fatal(err)
		}
	}
}
