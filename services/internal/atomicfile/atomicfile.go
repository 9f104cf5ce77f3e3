// Package atomicfile replaces files in one step, so that a crash or a full disk never leaves half of one.
package atomicfile

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces path with what write produces. After an error the old file is as it was.
func Write(path string, mode fs.FileMode, write func(io.Writer) error) error {
	// Readers of a data folder pass over names that start with a point.
	draft, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+"-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }() // it is gone once renamed
	buffered := bufio.NewWriter(draft)
	err = errors.Join(write(buffered), buffered.Flush(), draft.Chmod(mode), draft.Sync(), draft.Close())
	if err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}

// WriteBytes is Write for content that is at hand.
func WriteBytes(path string, mode fs.FileMode, content []byte) error {
	return Write(path, mode, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}
