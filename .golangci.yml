version: "2"
linters:
  default: standard
  enable:
    [bodyclose, depguard, errorlint, forbidigo, funlen, gocognit, gocritic, lll, misspell, nestif, nolintlint, revive,
     unconvert]
  settings:
    depguard:
      rules:
        ifg:
          files: ["**/ifg/*.go", "!$test"]
          list-mode: lax
          deny: &ours [{pkg: bfcov/, desc: "imports go one way; see docs/architecture.md"}]
          allow: [bfcov/internal/tasks]
        helpers:
          files: ["**/internal/{atomicfile,digest,ipv4,ranges,tasks,textfile,wave}/*.go", "!$test"]
          list-mode: lax
          deny: *ours
          allow: [bfcov/ifg]
        text:
          files: ["**/internal/{locate,secrets}/**.go", "!$test"]
          list-mode: lax
          deny: *ours
          allow: [bfcov/ifg, bfcov/internal/locate, bfcov/internal/ipv4, bfcov/internal/ranges]
        batfish:
          files: ["**/batfish/**.go", "!$test"]
          list-mode: lax
          deny: *ours
          allow: [bfcov/batfish/internal, bfcov/internal/secrets, bfcov/internal/tasks]
        question:
          files: ["**/internal/question/**.go", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            [bfcov/batfish, bfcov/ifg, bfcov/internal/digest, bfcov/internal/question, bfcov/internal/ipv4,
             bfcov/internal/ranges]
        collector-and-simulate:
          files: ["**/{collector,simulate}/**.go", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            [bfcov/batfish, bfcov/collector/internal, bfcov/ifg, bfcov/internal/digest, bfcov/internal/locate,
             bfcov/internal/assertion, bfcov/internal/question, bfcov/internal/tasks, bfcov/internal/textfile,
             bfcov/internal/wave, bfcov/simulate/internal, bfcov/internal/ipv4, bfcov/internal/ranges]
        report:
          files: ["**/internal/report/*.go", "!$test"]
          list-mode: lax
          deny: *ours
          allow: [bfcov/internal/atomicfile, bfcov/internal/secrets, bfcov/internal/tasks, bfcov/internal/textfile]
        pipeline:
          files: ["**/internal/pipeline/*.go", "!$test"]
          list-mode: lax
          deny: *ours
          allow:
            [bfcov/batfish, bfcov/collector, bfcov/ifg, bfcov/internal/locate, bfcov/internal/question,
             bfcov/internal/assertion, bfcov/internal/report, bfcov/internal/secrets, bfcov/internal/tasks,
             bfcov/internal/textfile, bfcov/simulate]
        ifg-knows-no-formats:
          files: ["**/ifg/*.go", "!$test"]
          deny: [{pkg: encoding/, desc: ifg knows no JSON}, {pkg: net/http, desc: ifg knows no HTTP}]
        batfish-json:
          files:
            ["!$test", "!**/batfish/**.go", "!**/internal/question/**.go", "!**/collector/rows.go", "!**/simulate/model.go",
             "!**/{compat,playback,records,report,scenario}/*.go"]
          deny: [{pkg: github.com/tidwall/gjson, desc: read Batfish's JSON in internal/question}]
    errorlint:
      comparison: false
    forbidigo:
      analyze-types: true
      forbid: [{pattern: ^gjson\.Result\., msg: read Batfish's JSON in internal/question}]
    funlen:
      lines: 60
      statements: -1
    gocognit:
      min-complexity: 20
    gocritic:
      disable-all: true
      enabled-checks: [initClause, ruleguard]
      settings:
        ruleguard:
          failOn: all
          rules: ${base-path}/internal/lintrules/rules.go
    lll:
      line-length: 120
      tab-width: 4
    revive:
      rules: [{name: indent-error-flow}, {name: superfluous-else}]
  exclusions:
    rules:
      - {path: ^batfish/|^internal/question/|/(compat|playback|records|report|scenario)/|_test\.go, linters: [forbidigo]}
      - {text: "deprecated: for bfcov's own use", linters: [staticcheck]}
      # A table of cases may be long.
      - {path: _test\.go, linters: [funlen]}
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
  uniq-by-line: false
formatters:
  enable: [gofmt]
