// Package sink copies results and alerts from NATS into ClickHouse.
//
// Its place in each stream is stored beside the rows, so a ClickHouse that is
// empty or restored from a backup is filled from where it really stands.
package sink

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/riskmon/riskmon/events"
	"github.com/riskmon/riskmon/services/retry"
	"github.com/riskmon/riskmon/services/secure"
)

// Options says how to reach ClickHouse.
type Options struct {
	// Address is host:port of the native protocol, or a clickhouse:// or http(s):// URL. Empty means no sink.
	Address  string        `json:"address"`
	Database string        `json:"database"`
	User     string        `json:"user"`
	Password secure.Secret `json:"password"`
	TLS      secure.TLS    `json:"tls"`
	// Replicated makes tables replicated. The database must then exist, with the Replicated engine.
	Replicated bool `json:"replicated"`
	// IntradayDays is how long the changes between a live day's whole runs are kept. Zero means the default.
	IntradayDays int `json:"intraday_days"`
}

// DefaultOptions returns the options of no sink.
func DefaultOptions() Options { return Options{Database: "riskmon", IntradayDays: defaultIntradayDays} }

var databaseName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

func (o Options) driver() (*clickhouse.Options, error) {
	url := o.Address
	if !strings.Contains(url, "://") {
		url = "clickhouse://" + url
	}
	settings, err := clickhouse.ParseDSN(url)
	if err != nil {
		// The driver's error may quote the URL, credentials included.
		return nil, errors.New("the ClickHouse address is neither host:port nor a valid URL; check --clickhouse")
	}
	if settings.Auth.Database == "" {
		settings.Auth.Database = o.Database
	}
	if !databaseName.MatchString(settings.Auth.Database) {
		return nil, errors.New("the ClickHouse database must be named with letters, digits and underscores")
	}
	if o.User != "" {
		settings.Auth.Username = o.User
	}
	if o.Password.IsSet() {
		settings.Auth.Password, err = o.Password.Read()
		if err != nil {
			return nil, fmt.Errorf("clickhouse.password: %w", err)
		}
	}
	tlsConfig, err := o.TLS.Config()
	if err != nil {
		return nil, fmt.Errorf("clickhouse.%w", err)
	}
	if tlsConfig != nil {
		settings.TLS = tlsConfig
	}
	settings.DialTimeout, settings.ReadTimeout = 3*time.Second, time.Minute
	return settings, nil
}

// Store is a migrated ClickHouse database.
type Store struct {
	// Conn is for queries of the caller's own.
	Conn clickhouse.Conn

	intradayDays int
	assemblies   *assemblies
}

// Open connects, creates the database if it is absent and applies the migrations that it lacks.
func Open(ctx context.Context, options Options) (*Store, error) {
	settings, err := options.driver()
	if err != nil {
		return nil, retry.Permanent(err)
	}
	if err := createDatabase(ctx, *settings, options.Replicated); err != nil {
		return nil, fmt.Errorf("cannot use ClickHouse at %s: %w; "+
			"check --clickhouse, or start one with `riskmon clickhouse`", secure.Address(options.Address), err)
	}
	if err := migrate(ctx, settings, options.Replicated); err != nil {
		return nil, fmt.Errorf("migrate ClickHouse database %s: %w", settings.Auth.Database, err)
	}
	conn, err := clickhouse.Open(settings)
	return &Store{Conn: conn, intradayDays: options.IntradayDays, assemblies: new(assemblies)}, err
}

// Close ends the connections.
func (s *Store) Close() { _ = s.Conn.Close() }

// Ping reports whether the server answers, without touching the database.
func Ping(ctx context.Context, options Options) error {
	settings, err := options.driver()
	if err != nil {
		return err
	}
	return withServer(*settings, func(conn clickhouse.Conn) error { return conn.Ping(ctx) })
}

func withServer(settings clickhouse.Options, work func(clickhouse.Conn) error) error {
	settings.Auth.Database = ""
	conn, err := clickhouse.Open(&settings)
	if err != nil {
		return err
	}
	return errors.Join(work(conn), conn.Close())
}

func createDatabase(ctx context.Context, settings clickhouse.Options, replicated bool) error {
	name := settings.Auth.Database
	return withServer(settings, func(conn clickhouse.Conn) error {
		var engine string
		const query = "SELECT any(engine) FROM system.databases WHERE name = ?"
		if err := conn.QueryRow(ctx, query, name).Scan(&engine); err != nil {
			return err
		}
		switch {
		case replicated && engine != "Replicated":
			return retry.Permanent(fmt.Errorf(
				"clickhouse.replicated needs the database %s to exist with the Replicated engine", name))
		case engine == "":
			return conn.Exec(ctx, "CREATE DATABASE IF NOT EXISTS `"+name+"`")
		}
		return nil
	})
}

// Drop deletes a timeline's rows, and reports whether it had any runs.
func (s *Store) Drop(ctx context.Context, timeline string) (found bool, err error) {
	var runs uint64
	const query = "SELECT count() FROM runs_raw WHERE timeline = ?"
	if err := s.Conn.QueryRow(ctx, query, timeline).Scan(&runs); err != nil {
		return false, fmt.Errorf("read ClickHouse: %w", err)
	}
	// The sink's position goes first: if the rest fails, the rows are written again and not left half gone.
	for _, table := range []string{"runs_raw", "names_raw", "alerts_raw", "statuses_raw", "daily_raw", "metrics_raw"} {
		if err := s.Conn.Exec(ctx, "ALTER TABLE "+table+" DROP PARTITION ?", timeline); err != nil {
			return false, fmt.Errorf("drop %s from ClickHouse table %s: %w", timeline, table, err)
		}
	}
	if timeline == events.Live {
		err = errors.Join(s.Conn.Exec(ctx, "TRUNCATE TABLE "+intradayTables.statuses),
			s.Conn.Exec(ctx, "TRUNCATE TABLE "+intradayTables.metrics))
	}
	return runs > 0, err
}
