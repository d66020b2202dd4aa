version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - intrange
    - misspell
    - nolintlint
    - revive
    - unconvert
    - usetesting
  settings:
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: error-strings
        - name: receiver-naming
        - name: indent-error-flow
        - name: var-naming
  exclusions:
    presets:
      - std-error-handling
    rules:
      # Zero-size stand-ins for fields that only the checked build reads.
      - linters: [unused]
        text: ^(field ghost|type \w+Ghost) is unused
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
