package table

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// Limits on input, far above real use.
const (
	// MaxFileBytes bounds a file, and the content of an archive once unpacked.
	MaxFileBytes = 1 << 30
	// MaxLineBytes bounds a line of delimited text.
	MaxLineBytes = 1 << 20
	// MaxWorkbookBytes bounds a workbook once unpacked, and any file but text inside an archive.
	MaxWorkbookBytes = 256 << 20
	// MaxWorkbookCells bounds a workbook's cells, with the empty ones between them.
	MaxWorkbookCells = 20_000_000
	// MaxJSONFields bounds the different field names in a file's records.
	MaxJSONFields = 2000
	// MaxXMLBytes bounds an XML document.
	MaxXMLBytes = 256 << 20
	// MaxParquetCells bounds a Parquet file's rows times its columns.
	MaxParquetCells = 200_000_000

	// maxNesting allows a workbook in a zip in a gzip.
	maxNesting = 2
	// maxSharedElements bounds a workbook's XML outside its sheets, which is held as a tree.
	maxSharedElements = 5_000_000
	// smallJSONBytes is the size under which JSON is cheap to hold before its fields are counted.
	smallJSONBytes = 64 << 20
)

// ErrLimit is in the error for input that is past one of the limits.
var ErrLimit = errors.New("over the limit")

var (
	errTooLarge = fmt.Errorf("the content is %w of %d MiB; split the file",
		ErrLimit, MaxFileBytes>>20)
	errLargeWorkbook = fmt.Errorf("the workbook unpacks to %w of %d MiB; save the sheet as CSV",
		ErrLimit, MaxWorkbookBytes>>20)
	errManyCells = fmt.Errorf("the workbook is %w of %d cells; save the sheet as CSV",
		ErrLimit, MaxWorkbookCells)
	errLargeXML = fmt.Errorf("the XML is %w of %d MiB", ErrLimit, MaxXMLBytes>>20)
	errFields   = fmt.Errorf("the records are %w of %d different fields", ErrLimit, MaxJSONFields)
)

func errLongLine(line int) error {
	return fmt.Errorf("line %d is %w of %d MiB for a line", line, ErrLimit, MaxLineBytes>>20)
}

// checkLimits streams through an archive and keeps none of it,
// so that one that is past a limit is refused in little memory.
func checkLimits(content *io.SectionReader) error {
	if content.Size() > MaxFileBytes {
		return errTooLarge
	}
	return new(meter).content(content, 0)
}

// meter adds up what an archive, with those inside it, unpacks to.
type meter struct {
	bytes int64
	cells int
}

func (m *meter) content(content *io.SectionReader, depth int) error {
	switch kindOfContent(content) {
	case gzipKind:
		return m.gzip(fromStart(content), depth)
	case zipKind:
		return m.zip(content, depth)
	}
	return nil
}

func checkNesting(depth int) error {
	if depth >= maxNesting {
		return fmt.Errorf("archives inside archives are %w of %d deep; unpack it", ErrLimit, maxNesting)
	}
	return nil
}

func (m *meter) gzip(packed io.Reader, depth int) error {
	if err := checkNesting(depth); err != nil {
		return err
	}
	r, err := gzip.NewReader(packed)
	if err == nil {
		err = m.unpacked(r, depth+1)
	}
	if err != nil {
		return fmt.Errorf("unpacking gzip: %w", err)
	}
	return nil
}

func (m *meter) zip(content *io.SectionReader, depth int) error {
	archive, err := openZip(content)
	if err != nil {
		return err
	}
	// archive/zip fails on a member that is longer than it declares.
	var declared int64
	for _, member := range archive.File {
		declared += int64(min(member.UncompressedSize64, MaxFileBytes+1))
	}
	workbook := isWorkbook(archive)
	switch {
	case workbook && declared > MaxWorkbookBytes:
		return errLargeWorkbook
	case m.bytes+declared > MaxFileBytes:
		return errTooLarge
	case workbook:
		m.bytes += declared
		return m.workbook(archive)
	}
	if err := checkNesting(depth); err != nil {
		return err
	}
	for _, member := range dataMembers(archive) {
		err := withMember(member, func(r io.Reader) error { return m.unpacked(r, depth+1) })
		if err != nil {
			return fmt.Errorf("%s: %w", member.Name, err)
		}
	}
	return nil
}

func withMember(member *zip.File, read func(io.Reader) error) error {
	r, err := member.Open()
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	return read(r)
}

// metered is a stream that adds to a meter, and fails once that is past the limit.
type metered struct {
	io.Reader
	meter *meter
}

func (r metered) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.meter.bytes += int64(n)
	if r.meter.bytes > MaxFileBytes {
		return 0, errTooLarge
	}
	return n, err
}

// unpacked measures one file as it comes out of an archive.
func (m *meter) unpacked(stream io.Reader, depth int) error {
	r := bufio.NewReaderSize(metered{stream, m}, 64<<10)
	start, err := r.Peek(sniffBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	switch kindOf(start) {
	case textKind:
		return measureText(r, start)
	case gzipKind:
		return m.gzip(r, depth)
	}
	// The other kinds are read from their end, so they have to be held.
	data, err := io.ReadAll(io.LimitReader(r, MaxWorkbookBytes>>(depth-1)+1))
	if err != nil {
		return err
	}
	if limit := MaxWorkbookBytes >> (depth - 1); len(data) > limit {
		return fmt.Errorf("a packed file inside an archive is %w of %d MiB; unpack it", ErrLimit, limit>>20)
	}
	return m.content(inMemory(data), depth)
}

func measureText(r *bufio.Reader, start []byte) error {
	// Only the markup matters here, which every code page writes as ASCII.
	text, _, _ := decode(start, "")
	wide := utf16Order(start) != nil
	var fault error
	switch syntaxOf(text) {
	case xmlSyntax:
		n, err := io.Copy(io.Discard, io.LimitReader(r, MaxXMLBytes+1))
		if n > MaxXMLBytes {
			return errLargeXML
		}
		return err
	case jsonSyntax:
		fault = measureJSON(r)
	case binarySyntax:
		fault = errBinary
	default:
		fault = measureLines(r, wide)
	}
	// The size of the whole is the first thing to mend.
	if _, err := io.Copy(io.Discard, r); err != nil {
		return err
	}
	return fault
}

// measureLines finds a line that is too long. A character of UTF-16 takes two bytes.
func measureLines(r io.Reader, wide bool) error {
	limit := MaxLineBytes
	if wide {
		limit *= 2
	}
	line, length := 1, 0
	buffer := make([]byte, 64<<10)
	for {
		n, err := r.Read(buffer)
		chunk := buffer[:n]
		end := bytes.IndexAny(chunk, "\r\n")
		if end < 0 {
			end = n
		}
		length += end
		if length > limit {
			return errLongLine(line)
		}
		if end < n {
			line += bytes.Count(chunk, []byte("\n"))
			length = n - 1 - bytes.LastIndexAny(chunk, "\r\n")
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// measureJSON counts the different names in a large document.
// Bad syntax is left to the reader, which names the line.
func measureJSON(r *bufio.Reader) error {
	// The decoder holds a token whole, so each gets an allowance.
	allowance := &io.LimitedReader{R: r}
	decoder := jsontext.NewDecoder(allowance, jsontext.AllowDuplicateNames(true))
	const longestName = 256
	names := map[string]bool{}
	for len(names) <= MaxJSONFields {
		allowance.N = MaxLineBytes
		token, err := decoder.ReadToken()
		if err != nil {
			return nil
		}
		within, position := decoder.StackIndex(decoder.StackDepth())
		if within == '{' && position%2 == 1 {
			name := token.String()
			names[strings.Clone(name[:min(len(name), longestName)])] = true
		}
	}
	// A small document may be a table by column, whose names are dates.
	rest, err := io.Copy(io.Discard, r)
	if err != nil || decoder.InputOffset()+rest <= smallJSONBytes {
		return err
	}
	return errFields
}

// workbook counts an xlsx file's cells, and the elements of its other parts, from their tags alone.
func (m *meter) workbook(archive *zip.Reader) error {
	shared := 0
	for _, member := range archive.File {
		name := strings.ToLower(member.Name)
		count := m.sheetCells
		if !strings.Contains(name, "worksheets") {
			if !heldAsTree.MatchString(name) {
				continue
			}
			count = func(r io.Reader) error { return countElements(r, &shared) }
		}
		err := withMember(member, count)
		if errors.Is(err, ErrLimit) {
			return err
		}
		if err != nil {
			return fmt.Errorf("the workbook is damaged: %s: %w", member.Name, err)
		}
	}
	return nil
}

// heldAsTree matches the parts of a workbook that are parsed whole when it is read.
var heldAsTree = regexp.MustCompile(`(sharedstrings|styles|workbook|calcchain|theme\d*|types\])\.xml$|\.rels$`)

// eachTag calls yield with what follows each '<' that opens an element.
func eachTag(xml io.Reader, yield func(tag []byte) error) error {
	r := bufio.NewReaderSize(xml, 64<<10)
	for {
		tag, err := r.ReadSlice('<')
		if len(tag) > 1 && tag[0] != '/' {
			if err := yield(tag); err != nil {
				return err
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return err
		}
	}
}

func countElements(xml io.Reader, count *int) error {
	return eachTag(xml, func([]byte) error {
		*count++
		if *count > maxSharedElements {
			return fmt.Errorf("the workbook's texts and styles are %w of %d elements; save the sheet as CSV",
				ErrLimit, maxSharedElements)
		}
		return nil
	})
}

// sheetCells adds each row's cells up to its last that has content, as the reader will hold them.
func (m *meter) sheetCells(xml io.Reader) error {
	column, counted := 0, 0
	return eachTag(xml, func(tag []byte) error {
		name := tag[:max(bytes.IndexAny(tag, " \t\r\n/>"), 0)]
		switch string(name[bytes.IndexByte(name, ':')+1:]) {
		case "row":
			column, counted = 0, 1
			m.cells++
		case "c":
			column = max(column+1, columnOf(tag))
		case "v", "is", "f":
			m.cells += max(column-counted, 0)
			counted = max(counted, column)
		}
		if m.cells > MaxWorkbookCells {
			return errManyCells
		}
		return nil
	})
}

// columnOf returns the column, from 1, in a tag such as `c r="AB12"`, or zero if it names none.
func columnOf(tag []byte) int {
	_, reference, _ := bytes.Cut(tag, []byte(" r="))
	column := 0
	for _, letter := range reference[min(len(reference), 1):min(len(reference), 4)] {
		if letter < 'A' || letter > 'Z' {
			break
		}
		column = 26*column + int(letter-'A') + 1
	}
	return column
}
