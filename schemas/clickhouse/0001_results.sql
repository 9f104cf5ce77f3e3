-- {replicated} becomes "Replicated" in a replicated database and nothing elsewhere.
-- The *_raw tables may hold repeats until they merge: read the views.

CREATE TABLE IF NOT EXISTS metrics_raw (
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
PARTITION BY timeline
ORDER BY (timeline, as_of, model, scenario, entity, metric, horizon);

CREATE TABLE IF NOT EXISTS daily_raw (
    timeline   LowCardinality(String),
    day        Date32,
    as_of      DateTime64(3, 'UTC'),
    run        String,
    model      LowCardinality(String),
    scenario   LowCardinality(String),
    entity     LowCardinality(String),
    metric     LowCardinality(String),
    horizon    UInt16,
    value      Float64,
    provenance LowCardinality(String)
) ENGINE = {replicated}ReplacingMergeTree(as_of)
PARTITION BY timeline
ORDER BY (timeline, model, metric, scenario, entity, horizon, day);

CREATE MATERIALIZED VIEW IF NOT EXISTS daily_from_metrics TO daily_raw AS
SELECT timeline, day, as_of, run, model, scenario, entity, metric, horizon, value, provenance FROM metrics_raw;

CREATE TABLE IF NOT EXISTS statuses_raw (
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
PARTITION BY timeline
ORDER BY (timeline, as_of, lane, model, entity, code, message);

-- stream and position are the sink's place in NATS. A run's row is written after its metrics and statuses.
CREATE TABLE IF NOT EXISTS runs_raw (
    timeline      LowCardinality(String),
    day           Date32,
    as_of         DateTime64(3, 'UTC'),
    run           String,
    seq           Int64,
    lane          LowCardinality(String),
    stages        Array(LowCardinality(String)),
    stages_reused Array(LowCardinality(String)),
    stored_at     DateTime64(3, 'UTC'),
    stream        Int64,
    position      UInt64
) ENGINE = {replicated}ReplacingMergeTree(stored_at)
PARTITION BY timeline
ORDER BY (timeline, as_of, lane);

CREATE TABLE IF NOT EXISTS alerts_raw (
    timeline   LowCardinality(String),
    day        Date32,
    as_of      DateTime64(3, 'UTC'),
    run        String,
    key        String,
    rule       LowCardinality(String),
    entity     String,
    state      LowCardinality(String),
    severity   LowCardinality(String),
    summary    String,
    value      Float64,
    threshold  Float64,
    provenance LowCardinality(String),
    stream     Int64,
    position   UInt64
) ENGINE = {replicated}ReplacingMergeTree
PARTITION BY timeline
ORDER BY (timeline, key);

CREATE VIEW IF NOT EXISTS metrics AS SELECT * FROM metrics_raw FINAL;

CREATE VIEW IF NOT EXISTS daily AS SELECT * FROM daily_raw FINAL;

CREATE VIEW IF NOT EXISTS statuses AS SELECT * FROM statuses_raw FINAL;

CREATE VIEW IF NOT EXISTS runs AS SELECT * EXCEPT (stream, position) FROM runs_raw FINAL;

CREATE VIEW IF NOT EXISTS alerts AS SELECT * EXCEPT (stream, position) FROM alerts_raw FINAL;
