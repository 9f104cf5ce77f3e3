version: "3"

env:
  CGO_ENABLED: "0"

vars:
  VERSION:
    sh: git describe --tags --always --dirty 2>/dev/null || echo unknown

tasks:
  default:
    cmds: [task --list]
    silent: true

  build:
    desc: Build bin/riskmon
    cmds:
      - go build -ldflags "-X main.version={{.VERSION}}" -o bin/riskmon ./services/cmd/riskmon

  demo:
    desc: Stream the simulated crisis
    cmds:
      - go run ./services/cmd/riskmon demo

  test:
    desc: Run the tests
    cmds:
      - go test -timeout 20m ./...

  lint:
    desc: Format check, vet and golangci-lint
    cmds: [bash .ci/lint]

  faults:
    desc: The long fault suite, with over 100 kills (SEED picks their order and timing)
    cmds:
      - RISKMON_TEST_LONG=1 go test ./services/e2e -count 1 -timeout 2h -v -run TestFault -kills 108 -seed {{.SEED | default 1}}

  bench:
    desc: Print every speed and memory target against its measurement (ONLY picks some, as in ONLY='replay|intake')
    cmds:
      - go test -C services/e2e -v -timeout 1h -run '^$' -bench 'Targets/({{.ONLY | default "."}})' -benchtime 1x

  bench-files:
    desc: Time 1 and 10 million rows through the file reader (needs 5 GB of memory)
    cmds:
      - go test -C services/e2e -v -timeout 1h -run '^$' -bench LargeFiles -benchtime 1x

  libchdb:
    desc: Install ClickHouse as a library, for `riskmon clickhouse` and the tests (needs npm)
    cmds: [bash .ci/install-libchdb]

  dashboards:
    desc: Generate deploy/grafana from the panels
    cmds:
      - go run ./services/cmd/riskmon dashboards --out deploy/grafana

  docs:
    desc: Generate docs/metrics.md and docs/commands.md
    cmds:
      - go test ./services/cmd/riskmon -run GeneratedPages -update

  release:
    desc: Build archives for Linux and macOS in dist/
    cmds:
      - rm -rf dist
      - for:
          matrix:
            OS: [linux, darwin]
            ARCH: [amd64, arm64]
        cmd: |
          name=riskmon-{{.VERSION}}-{{.ITEM.OS}}-{{.ITEM.ARCH}}
          GOOS={{.ITEM.OS}} GOARCH={{.ITEM.ARCH}} go build -trimpath -ldflags "-s -w -X main.version={{.VERSION}}" -o dist/$name/riskmon ./services/cmd/riskmon
          cp -R README.md docs deploy dist/$name/
          tar -C dist -czf dist/$name.tar.gz $name
          rm -rf dist/$name
      - cd dist && shasum -a 256 *.tar.gz > SHA256SUMS
