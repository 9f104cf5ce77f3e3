package sink

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/ClickHouse/clickhouse-go/v2"
	"github.com/pressly/goose/v3"

	"github.com/riskmon/riskmon/schemas"
	"github.com/riskmon/riskmon/services/retry"
)

// migration is one file's statements. ClickHouse has no transactions, so each must be safe to run twice.
type migration struct {
	version    int64
	statements []string
}

func migrations(replicated bool) ([]migration, error) {
	names, err := fs.Glob(schemas.Migrations, "clickhouse/*.sql")
	if err != nil {
		return nil, err
	}
	engine := ""
	if replicated {
		engine = "Replicated"
	}
	var all []migration
	for _, name := range names {
		text, readErr := schemas.Migrations.ReadFile(name)
		version, nameErr := goose.NumericComponent(name)
		if err := errors.Join(readErr, nameErr); err != nil {
			return nil, err
		}
		script := strings.ReplaceAll(strings.TrimSpace(string(text)), "{replicated}", engine)
		all = append(all, migration{version, strings.Split(strings.TrimSuffix(script, ";"), ";\n")})
	}
	return all, nil
}

func (m migration) run(ctx context.Context, db *sql.DB) error {
	for _, statement := range m.statements {
		if _, err := db.ExecContext(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}

func migrate(ctx context.Context, settings *clickhouse.Options, replicated bool) error {
	all, err := migrations(replicated)
	if err != nil {
		return err
	}
	var steps []*goose.Migration
	for _, m := range all {
		steps = append(steps, goose.NewGoMigration(m.version, &goose.GoFunc{RunDB: m.run}, nil))
	}
	db := clickhouse.OpenDB(settings)
	defer func() { _ = db.Close() }()
	provider, err := goose.NewProvider(goose.DialectClickHouse, db, nil, goose.WithGoMigrations(steps...),
		goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return err
	}
	if _, err := provider.Up(ctx); err != nil {
		return err
	}
	version, err := provider.GetDBVersion(ctx)
	if known := all[len(all)-1].version; err == nil && version > known {
		return retry.Permanent(fmt.Errorf("it is at version %d and this release knows %d; upgrade riskmon",
			version, known))
	}
	return err
}
