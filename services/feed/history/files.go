package history

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/riskmon/riskmon/services/feed/table"
)

type file struct {
	path string
	// optional marks a file found in a folder, which may well hold something else.
	optional bool
}

// foreign is the error for a table that holds no series of the catalogue.
type foreign struct{ error }

func (f foreign) Unwrap() error { return f.error }

// ErrEmpty is in the error for a well-formed table that has no value in it.
var ErrEmpty = errors.New("no row of data")

var errExtension = errors.New("its extension is not that of a table or an archive")

func isForeign(err error) bool {
	_, ok := errors.AsType[foreign](err)
	return ok
}

func foreignf(format string, args ...any) error { return foreign{fmt.Errorf(format, args...)} }

// list replaces each folder by the files in and below it, in order of name.
func (r *reader) list(paths []string) ([]file, error) {
	var files []file
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			files = append(files, file{path: path})
			continue
		}
		err := fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || name == "." {
				return err
			}
			// Editors, Excel and archivers leave these behind.
			if base := entry.Name(); base[0] == '.' || strings.HasPrefix(base, "~$") || base == "__MACOSX" {
				if entry.IsDir() {
					return fs.SkipDir
				}
				return nil
			}
			name = filepath.Join(path, name)
			switch info, err := os.Stat(name); {
			case entry.IsDir():
			case err == nil && !info.Mode().IsRegular(), !table.HasDataExtension(name):
				r.report.Skipped = append(r.report.Skipped, skipFor(name, errExtension))
			default:
				files = append(files, file{path: name, optional: true})
			}
			return nil
		})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	return files, nil
}

// readFile reads the sheets of a file, or judges the error met in opening it.
func (r *reader) readFile(f file, sheets []*table.Sheet, err error) error {
	if err != nil {
		if !f.optional || r.chosen != nil || r.names.byFileName(f.path) != nil {
			return fmt.Errorf("%s: %w", f.path, err)
		}
		r.report.Skipped = append(r.report.Skipped, skipFor(f.path, err))
		return nil
	}
	var failures, refusals []error
	var skipped []Skip
	var read []string
	for _, sheet := range sheets {
		err := r.readSheet(sheet)
		switch {
		case isForeign(err):
			skipped = append(skipped, skipFor(sheet.String(), err))
			refusals = append(refusals, fmt.Errorf("%s: %w", sheet, err))
		case err != nil:
			failures = append(failures, fmt.Errorf("%s: %w", sheet, err))
		default:
			read = append(read, sheet.Name)
		}
	}
	switch {
	case len(failures) > 0:
		return errors.Join(failures...)
	case len(read) == 0 && (!f.optional || r.chosen != nil):
		return errors.Join(refusals...)
	case len(read) > 1 && r.chosen != nil:
		return table.Needs(table.SetSheet.To(""), "%s: %s each hold a series", f.path, some(read, 8))
	}
	r.report.Files += min(len(read), 1)
	r.report.Skipped = append(r.report.Skipped, skipped...)
	return nil
}

func (r *reader) readSheet(sheet *table.Sheet) error {
	if holdsEvents(sheet.JSON) {
		return r.readEvents(sheet.JSON)
	}
	if r.Claim != nil && r.Claim(sheet) {
		return nil
	}
	tables, err := findTables(sheet)
	if err != nil && !isForeign(err) && !r.meantAsSeries(sheet) {
		return foreign{err}
	}
	if err != nil {
		return err
	}
	scans, err := r.scanTables(tables)
	if err != nil {
		return err
	}
	if err := r.checkName(sheet, scans); err != nil {
		return err
	}
	// A table without values does not fail those beside it.
	var empty []error
	for _, s := range scans {
		err := r.convert(s)
		if isForeign(err) {
			empty = append(empty, err)
		} else if err != nil {
			return err
		}
	}
	if len(empty) == len(scans) {
		return empty[0]
	}
	return nil
}

// findTables returns a sheet's one table, or those that stand side by side in it.
func findTables(sheet *table.Sheet) ([]*layout, error) {
	// An error here is met again in finding the layout.
	head, _ := sheet.Head(gridRows)
	if g, ok := findGrid(head); ok {
		long, err := g.unpivot(sheet)
		if err != nil {
			return nil, err
		}
		sheet = long
	}
	l, err := findLayout(sheet)
	if err != nil {
		return nil, err
	}
	if starts := l.blockStarts(); len(starts) > 1 {
		return l.splitBlocks(starts)
	}
	return []*layout{l}, nil
}

func (r *reader) scanTables(tables []*layout) ([]*scan, error) {
	if len(tables) > 1 {
		return r.scanBlocks(tables)
	}
	if l := tables[0]; r.Column != "" && table.Fold(l.caption()) == table.Fold(r.Column) {
		l.entitle()
	}
	s, err := r.scanTable(tables[0])
	return []*scan{s}, err
}

// meantAsSeries reports whether a table that cannot be read names a series, so that skipping it would lose data.
func (r *reader) meantAsSeries(sheet *table.Sheet) bool {
	found := r.names.byFileName(sheet.File) != nil || r.names.byFileName(sheet.Name) != nil
	// The error that stops this walk is the one being judged.
	_ = sheet.Each(func(row table.Row) bool {
		if len(dateColumns(row)) == 0 {
			return !found && row.Line < headRows
		}
		found = found || slices.ContainsFunc(row.Cells, func(cell string) bool { return r.names.byID(cell) != nil })
		return false
	})
	return found
}
