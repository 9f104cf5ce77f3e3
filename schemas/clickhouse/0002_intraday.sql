-- A live run goes whole into metrics_raw if it is the first of its lane in an hour or on a market day, or has
-- other keys than the run before. Any other goes here, with only the rows that changed and the pipeline's own.
-- A partition is a day by the clock, so that thinning drops it whole.
CREATE TABLE IF NOT EXISTS intraday_metrics_raw (
    timeline   LowCardinality(String),
    day        Date32,
    as_of      DateTime64(3, 'UTC'),
    run        LowCardinality(String),
    lane       LowCardinality(String),
    model      LowCardinality(String),
    scenario   LowCardinality(String),
    entity     LowCardinality(String),
    metric     LowCardinality(String),
    horizon    UInt16,
    value      Float64,
    provenance LowCardinality(String)
) ENGINE = {replicated}ReplacingMergeTree
PARTITION BY toYYYYMMDD(as_of)
ORDER BY (timeline, as_of, model, scenario, entity, metric, horizon);

CREATE MATERIALIZED VIEW IF NOT EXISTS daily_from_intraday TO daily_raw AS
SELECT timeline, day, as_of, run, model, scenario, entity, metric, horizon, value, provenance FROM intraday_metrics_raw;

-- All the statuses of the runs in intraday_metrics_raw.
CREATE TABLE IF NOT EXISTS intraday_statuses_raw (
    timeline LowCardinality(String),
    day      Date32,
    as_of    DateTime64(3, 'UTC'),
    run      String,
    lane     LowCardinality(String),
    model    LowCardinality(String),
    entity   String,
    code     LowCardinality(String),
    message  String
) ENGINE = {replicated}ReplacingMergeTree
PARTITION BY toYYYYMMDD(as_of)
ORDER BY (timeline, as_of, lane, model, entity, code, message);

-- The runs that were stored as changes and later whole, and so are in both tables.
CREATE VIEW IF NOT EXISTS whole_intraday_runs AS
SELECT DISTINCT as_of, lane FROM metrics_raw
WHERE timeline = 'live' AND model = 'pipeline' AND as_of >= (SELECT minOrNull(as_of) FROM intraday_metrics_raw);

CREATE OR REPLACE VIEW metrics AS
SELECT * FROM metrics_raw FINAL
UNION ALL
SELECT * FROM intraday_metrics_raw FINAL WHERE (as_of, lane) NOT IN (SELECT * FROM whole_intraday_runs);

CREATE OR REPLACE VIEW statuses AS
SELECT * FROM statuses_raw FINAL
UNION ALL
SELECT * FROM intraday_statuses_raw FINAL WHERE (as_of, lane) NOT IN (SELECT * FROM whole_intraday_runs);

-- Every live figure as it stood at a time: SELECT * FROM live_metrics_at(at = '2024-05-10 14:30:00').
CREATE VIEW IF NOT EXISTS live_metrics_at AS
SELECT lane, model, scenario, entity, metric, horizon,
    argMax(m.value, m.as_of) AS value, argMax(m.provenance, m.as_of) AS provenance
FROM metrics AS m
INNER JOIN (
    SELECT lane, max(as_of) AS whole_at FROM metrics_raw
    WHERE timeline = 'live' AND run != 'live.past'
        AND as_of BETWEEN {at:DateTime64(3, 'UTC')} - INTERVAL 2 HOUR AND {at:DateTime64(3, 'UTC')}
    GROUP BY lane
) AS w USING (lane)
WHERE m.timeline = 'live' AND m.run != 'live.past' AND m.as_of >= w.whole_at
    AND m.as_of BETWEEN {at:DateTime64(3, 'UTC')} - INTERVAL 2 HOUR AND {at:DateTime64(3, 'UTC')}
GROUP BY lane, model, scenario, entity, metric, horizon;
