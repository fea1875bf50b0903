version: "2"
linters:
  default: standard
  enable: [bodyclose, errorlint, misspell, nolintlint, unconvert]
  settings:
    errorlint:
      comparison: false
formatters:
  enable: [gofmt]
