version: "2"
run:
  timeout: 10m
  allow-parallel-runners: true
linters:
  default: standard
  enable: [depguard, errorlint, misspell, revive, unconvert]
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: error-strings
        - name: indent-error-flow
        - name: receiver-naming
        - name: var-naming
    # The package graph of docs/architecture.md.
    depguard:
      rules:
        schemas:
          files: ["**/schemas/*.go", "!$test"]
          deny:
            - pkg: github.com/riskmon/riskmon
              desc: schemas imports nothing of the project
        events:
          list-mode: lax
          files: ["**/events/*.go", "!$test"]
          allow: [github.com/riskmon/riskmon/schemas]
          deny:
            - pkg: github.com/riskmon/riskmon
              desc: events imports only schemas
        models:
          list-mode: strict
          files: ["**/engine/**", "!**/engine/state/**", "!**/engine/chain/**", "!**/engine/internal/graph/**", "!**/engine/internal/metric/**", "!**/engine/internal/stages/**", "!$test"]
          allow: [$gostd, gonum.org/v1/gonum, golang.org/x/sys/cpu, github.com/riskmon/riskmon/engine]
          deny:
            - pkg: github.com/riskmon/riskmon/engine/state
              desc: a model knows nothing of the fold
            - pkg: github.com/riskmon/riskmon/engine/chain
              desc: a model knows nothing of the chain
            - pkg: github.com/riskmon/riskmon/engine/internal/graph
              desc: a model knows nothing of the graph
            - pkg: github.com/riskmon/riskmon/engine/internal/stages
              desc: a model knows nothing of the stages
            - pkg: os
              desc: a model does no I/O
            - pkg: net
              desc: a model does no I/O
            - pkg: time
              desc: a model has no clock
        fold:
          files: ["**/engine/state/**", "**/engine/chain/**", "**/engine/internal/graph/**", "**/engine/internal/stages/**", "!$test"]
          deny:
            - pkg: github.com/riskmon/riskmon/services
              desc: the engine knows nothing of the services
            - pkg: github.com/riskmon/riskmon/dashboards
              desc: the engine knows nothing of the dashboards
        graph:
          list-mode: lax
          files: ["**/engine/internal/graph/**"]
          allow:
            - github.com/riskmon/riskmon/events
            - github.com/riskmon/riskmon/engine/state
            - github.com/riskmon/riskmon/engine/rng
            - github.com/riskmon/riskmon/engine/internal/metric
          deny:
            - pkg: github.com/riskmon/riskmon
              desc: the graph knows no model
        dashboards:
          list-mode: lax
          files: ["**/dashboards/**", "!$test"]
          allow: [github.com/riskmon/riskmon/events, github.com/riskmon/riskmon/dashboards, github.com/riskmon/riskmon/engine/chain]
          deny:
            - pkg: github.com/riskmon/riskmon
              desc: dashboards imports only events and the metrics that the chain declares
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
