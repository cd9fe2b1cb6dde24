version: "2"
run:
  tests: true
  build-tags: [dist, peers]
  timeout: 10m
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocritic, gocognit, nilerr, nolintlint, revive, rowserrcheck, sqlclosecheck, unconvert, usetesting, wastedassign]
  settings:
    gocognit:
      min-complexity: 40
    errcheck:
      exclude-functions: [(*os.File).Close, (net.Conn).Close, (*database/sql.Rows).Close, os.Remove, (*github.com/gofrs/flock.Flock).Close,
        (*github.com/xuri/excelize/v2.File).Close, (*fieldgauge/sessions/store.Session).Close, (*fieldgauge/sessions/station.Client).Close]
issues:
  max-same-issues: 0
  max-issues-per-linter: 0
