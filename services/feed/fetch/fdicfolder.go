package fetch

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"time"

	"github.com/riskmon/riskmon/engine/fdic"
	"github.com/riskmon/riskmon/services/internal/atomicfile"
	"github.com/riskmon/riskmon/services/internal/bankfind"
)

func (f *Folder) filingsPath(quarter fdic.Quarter) string {
	return filepath.Join(f.dir, "fdic-financials-"+quarter.String()+".csv")
}

// HoldsFilings reports whether the folder has a quarter's file.
func (f *Folder) HoldsFilings(quarter fdic.Quarter) bool {
	_, err := os.Stat(f.filingsPath(quarter))
	return err == nil
}

// AddFilings writes a quarter's file in BankFind's layout, unless it already says the same.
func (f *Folder) AddFilings(_ context.Context, edition fdic.Edition, _ time.Time) (bool, error) {
	var text bytes.Buffer
	if err := bankfind.WriteCSV(&text, edition); err != nil {
		return false, err
	}
	path := f.filingsPath(edition.Quarter)
	if held, err := os.ReadFile(path); err == nil && bytes.Equal(held, text.Bytes()) {
		return false, nil
	}
	if err := os.MkdirAll(f.dir, 0o755); err != nil {
		return false, err
	}
	return true, atomicfile.WriteBytes(path, 0o644, text.Bytes())
}
