package table

import (
	"encoding/binary"
	"unicode/utf16"
)

// The records of an xls file that bear on cells' values, as Microsoft's [MS-XLS] names them.
const (
	recordFormula    = 0x0006
	recordEOF        = 0x000a
	recordDate1904   = 0x0022
	recordFilePass   = 0x002f
	recordContinue   = 0x003c
	recordBoundSheet = 0x0085
	recordMulRK      = 0x00bd
	recordRString    = 0x00d6
	recordXF         = 0x00e0
	recordSST        = 0x00fc
	recordLabelSST   = 0x00fd
	recordNumber     = 0x0203
	recordLabel      = 0x0204
	recordBoolErr    = 0x0205
	recordString     = 0x0207
	recordRK         = 0x027e
	recordFormat     = 0x041e
	recordBOF        = 0x0809

	// biff8 is the version in the BOF record of Excel 97 and later.
	biff8 = 0x0600
)

// record is a cursor over a record's bytes and those of the Continue records after it.
type record struct {
	id        uint16
	data      []byte
	continued [][]byte
	// short is set by a read past the end.
	short bool
}

// eachRecord walks from a BOF record to its EOF, and passes over the charts nested between them.
func eachRecord(stream []byte, read func(*record) error) error {
	depth := 0
	for {
		id, data, rest, ok := cutRecord(stream)
		if !ok || depth == 0 && id != recordBOF {
			return errCutShort
		}
		r := record{id: id, data: data}
		for stream = rest; ; stream = rest {
			id, data, rest, ok = cutRecord(stream)
			if !ok || id != recordContinue {
				break
			}
			r.continued = append(r.continued, data)
		}
		switch r.id {
		case recordBOF:
			depth++
		case recordEOF:
			depth--
		}
		if depth == 0 {
			return nil
		}
		if depth > 1 {
			continue
		}
		if err := read(&r); err != nil {
			return err
		}
		if r.short {
			return errCutShort
		}
	}
}

func cutRecord(stream []byte) (id uint16, data, rest []byte, ok bool) {
	const header = 4
	if len(stream) < header {
		return 0, nil, nil, false
	}
	end := header + int(binary.LittleEndian.Uint16(stream[2:]))
	if end > len(stream) {
		return 0, nil, nil, false
	}
	return binary.LittleEndian.Uint16(stream), stream[header:end], stream[end:], true
}

func (r *record) atEnd() bool { return len(r.data) == 0 && len(r.continued) == 0 }

func (r *record) uint8() uint8 {
	for len(r.data) == 0 {
		if r.atEnd() {
			r.short = true
			return 0
		}
		r.data, r.continued = r.continued[0], r.continued[1:]
	}
	first := r.data[0]
	r.data = r.data[1:]
	return first
}

func (r *record) uint16() uint16 { return uint16(r.uint8()) | uint16(r.uint8())<<8 }
func (r *record) uint32() uint32 { return uint32(r.uint16()) | uint32(r.uint16())<<16 }
func (r *record) uint64() uint64 { return uint64(r.uint32()) | uint64(r.uint32())<<32 }

func (r *record) skip(bytes int) {
	for ; bytes > 0 && !r.short; bytes-- {
		r.uint8()
	}
}

// text reads a string of so many characters, from its flags on.
func (r *record) text(length int) string {
	const wide, phonetic, rich = 1, 4, 8
	if length == 0 && r.atEnd() {
		return ""
	}
	flags, trailer := r.uint8(), 0
	if flags&rich != 0 {
		trailer += 4 * int(r.uint16())
	}
	if flags&phonetic != 0 {
		trailer += int(r.uint32())
	}
	units := make([]uint16, 0, length)
	for len(units) < length && !r.short {
		// Where characters go on in the next record, that says again how wide they are.
		if len(r.data) == 0 {
			flags = r.uint8()
		}
		if flags&wide != 0 {
			units = append(units, r.uint16())
		} else {
			units = append(units, uint16(r.uint8()))
		}
	}
	r.skip(trailer)
	return string(utf16.Decode(units))
}
