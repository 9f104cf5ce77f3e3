//go:build !linux && !darwin

package localclickhouse

import (
	"context"
	"errors"
)

func runLibrary(context.Context, string, []string, func()) error {
	return errors.New("libchdb runs on Linux and macOS only")
}
