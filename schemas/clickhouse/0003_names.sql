-- The newest name of each entity whose id says little, such as a US bank.

CREATE TABLE IF NOT EXISTS names_raw (
    timeline LowCardinality(String),
    as_of    DateTime64(3, 'UTC'),
    entity   String,
    name     String
) ENGINE = {replicated}ReplacingMergeTree(as_of)
PARTITION BY timeline
ORDER BY (timeline, entity);

CREATE VIEW IF NOT EXISTS names AS SELECT * FROM names_raw FINAL;
