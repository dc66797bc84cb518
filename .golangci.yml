version: "2"

run:
  allow-parallel-runners: true

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/floatbook/floatbook]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - exhaustive
    - forbidigo
    - gocognit
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    errcheck:
      # A failed write to a terminal has nowhere to be reported; results go through writers that are checked.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    exhaustive:
      default-signifies-exhaustive: true
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
    forbidigo:
      forbid:
        - pattern: '^(float32|float64)$|\.(Float64|InexactFloat64|NewFromFloat)$'
          msg: the calculation is exact
        - pattern: '^time\.(Now|Since|Until|Sleep|After|Local|LoadLocation)$'
          msg: the calculation takes its time from the log, and its zones from package zones
    depguard:
      rules:
        pebble:
          files: ["!**/internal/store/eventlog/**", "!**/internal/testkit/bench/**", "!$test"]
          deny:
            - pkg: github.com/cockroachdb/pebble
              desc: only internal/store/eventlog knows the storage engine
        calendar:
          files: ["**/calendar/**", "!$test"]
          list-mode: lax
          allow: [github.com/floatbook/floatbook/internal/calc/zones]
          deny:
            - pkg: github.com/floatbook/floatbook
              desc: calendar imports nothing of ours but the time zones
        pure:
          files:
            - "**/events/**"
            - "**/rules/**"
            - "**/projections/**"
            - "**/internal/calc/alerts/**"
            - "**/internal/calc/facts/**"
            - "**/internal/calc/exact/**"
            - "**/internal/calc/levels/**"
            - "!$test"
          deny:
            - { pkg: os, desc: the calculation has no I/O }
            - { pkg: net, desc: the calculation has no I/O }
            - { pkg: log, desc: the calculation has no I/O }
            - { pkg: math/rand, desc: the calculation has no randomness }
            - { pkg: crypto/rand, desc: the calculation has no randomness }
            - { pkg: go.uber.org/zap, desc: the calculation has no I/O }
            - { pkg: github.com/nats-io, desc: the calculation has no I/O }
            - { pkg: github.com/floatbook/floatbook/replay, desc: replay runs the calculation and is not part of it }
            - { pkg: github.com/floatbook/floatbook/internal/store/eventlog, desc: the calculation has no I/O }
        rules:
          files: ["**/events/**", "**/rules/**", "**/internal/calc/facts/**", "!$test"]
          deny:
            - pkg: github.com/floatbook/floatbook/projections
              desc: the fold calls the rules, never the other way
  exclusions:
    rules:
      - linters: [forbidigo]
        path-except: '^(calendar|events|rules|projections|internal/calc/facts|internal/calc/exact|internal/calc/levels)/'
