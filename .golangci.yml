version: "2"

run:
  build-tags: [interop, gosnmp_nodebug]
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - forbidigo
    - gocritic
    - gocyclo
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - thelper
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    forbidigo:
      forbid:
        - pattern: ^any$
          msg: use a precise type
        - pattern: ^ygot\.PathToString$
          msg: it corrupts keys that hold // or /../
    gocyclo:
      min-complexity: 25
    thelper:
      tb: {name: false}
    misspell:
      ignore-rules: [signalling, signalled, premarshalled]
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/mibgate/mibgate]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
