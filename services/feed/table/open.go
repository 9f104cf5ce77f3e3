package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
)

// kind is a type of file, as its first bytes tell it.
type kind int

const (
	textKind kind = iota
	gzipKind
	// zipKind is an archive or an xlsx workbook.
	zipKind
	xlsKind
	parquetKind
)

const magicBytes = 4

func kindOf(start []byte) kind {
	switch {
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		return gzipKind
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		return zipKind
	case bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return xlsKind
	case bytes.HasPrefix(start, []byte("PAR1")):
		return parquetKind
	}
	return textKind
}

// Open reads the tables in a file. The content, not the extension, tells the kind.
func Open(file string, format Format) ([]*Sheet, error) {
	sheets, err := openFile(file, format)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		// The caller names the file.
		return nil, pathError.Err
	}
	return sheets, err
}

func openFile(file string, format Format) ([]*Sheet, error) {
	f, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	if info.Mode().IsRegular() {
		return readTables(file, io.NewSectionReader(f, 0, info.Size()), format)
	}
	// A pipe can be read only once.
	data, err := io.ReadAll(io.LimitReader(f, MaxFileBytes+1))
	if err != nil {
		return nil, err
	}
	return Parse(file, data, format)
}

// Parse reads the tables in a file's content.
func Parse(file string, data []byte, format Format) (sheets []*Sheet, err error) {
	return readTables(file, inMemory(data), format)
}

func inMemory(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func readTables(file string, content *io.SectionReader, format Format) ([]*Sheet, error) {
	if err := checkLimits(content); err != nil {
		return nil, err
	}
	sheets, err := parseContent(content, format)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, sheet := range sheets {
		sheet.File, sheet.siblings = file, sheets
		names = append(names, sheet.Name)
	}
	if format.Sheet == "" || slices.Equal(names, []string{""}) {
		return sheets, nil
	}
	i := slices.IndexFunc(names, func(name string) bool {
		return strings.EqualFold(name, format.Sheet)
	})
	if i < 0 {
		return nil, Needs(SetSheet.To(""), "no sheet is named %q: there are %q", format.Sheet, names)
	}
	return sheets[i : i+1], nil
}

// HasDataExtension reports whether a file's name is that of a kind that may hold a table.
func HasDataExtension(name string) bool {
	switch strings.ToLower(path.Ext(name)) {
	case ".csv", ".tsv", ".tab", ".txt", ".dat", ".json", ".jsonl", ".ndjson", ".xml",
		".xlsx", ".xlsm", ".xls", ".parquet", ".pq", ".zip", ".gz":
		return true
	}
	return false
}

func kindOfContent(content *io.SectionReader) kind {
	start := make([]byte, magicBytes)
	// An error is met again when the content is read.
	n, _ := content.ReadAt(start, 0)
	return kindOf(start[:n])
}

// fromStart returns a reader of all the content, however much of it has been read.
func fromStart(content *io.SectionReader) io.Reader {
	return io.NewSectionReader(content, 0, content.Size())
}

// parseContent reads content that checkLimits has passed.
func parseContent(content *io.SectionReader, format Format) ([]*Sheet, error) {
	switch kindOfContent(content) {
	case gzipKind:
		return parseGzip(content, format)
	case zipKind:
		return parseZip(content, format)
	case xlsKind:
		return parseXLS(content)
	}
	return parseStream(fromStart(content), content.Size(), format)
}

func parseBytes(data []byte, format Format) ([]*Sheet, error) {
	switch kindOf(data) {
	case textKind:
		return parseText(data, format)
	case parquetKind:
		return parseParquet(data)
	}
	return parseContent(inMemory(data), format)
}

// parseGzip unpacks twice: a buffer that grew to its size would take twice the memory.
func parseGzip(content *io.SectionReader, format Format) ([]*Sheet, error) {
	r, err := gzip.NewReader(fromStart(content))
	if err != nil {
		return nil, err
	}
	size, err := io.Copy(io.Discard, io.LimitReader(r, MaxFileBytes))
	if err := cmp.Or(err, r.Reset(fromStart(content))); err != nil {
		return nil, err
	}
	return parseStream(r, size, format)
}

func parseStream(r io.Reader, size int64, format Format) ([]*Sheet, error) {
	data := make([]byte, size)
	if _, err := io.ReadFull(r, data); err != nil {
		return nil, err
	}
	return parseBytes(data, format)
}

func openZip(content *io.SectionReader) (*zip.Reader, error) {
	archive, err := zip.NewReader(content, content.Size())
	if err != nil {
		return nil, fmt.Errorf("the workbook or archive is damaged or cut short: %w", err)
	}
	return archive, nil
}

func isWorkbook(archive *zip.Reader) bool {
	return slices.ContainsFunc(archive.File, func(member *zip.File) bool {
		return member.Name == "[Content_Types].xml"
	})
}

// dataMembers lists the members that may hold a table.
func dataMembers(archive *zip.Reader) []*zip.File {
	return slices.DeleteFunc(slices.Clone(archive.File), func(member *zip.File) bool {
		return !HasDataExtension(member.Name) || strings.HasPrefix(path.Base(member.Name), ".")
	})
}

// parseZip reads a workbook, or an archive as FRED, Statistics Canada and the ECB serve them.
func parseZip(content *io.SectionReader, format Format) ([]*Sheet, error) {
	archive, err := openZip(content)
	if err != nil {
		return nil, err
	}
	if isWorkbook(archive) {
		return parseWorkbook(fromStart(content))
	}
	if slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == "mimetype" }) {
		return nil, errors.New("this is an OpenDocument file; save it as xlsx or CSV")
	}
	var all []*Sheet
	for _, member := range dataMembers(archive) {
		sheets, err := parseMember(member, format)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", member.Name, err)
		}
		for _, sheet := range sheets {
			if len(sheets) == 1 {
				sheet.Name = member.Name
			} else {
				sheet.Name = member.Name + "/" + sheet.Name
			}
		}
		all = append(all, sheets...)
	}
	if len(all) == 0 {
		return nil, errors.New("the archive holds no table; save the table as CSV or xlsx")
	}
	return all, nil
}

func parseMember(member *zip.File, format Format) ([]*Sheet, error) {
	r, err := member.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	return parseStream(r, int64(member.UncompressedSize64), format)
}
