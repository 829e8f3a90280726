# Copy to .github/workflows/wsdl.yml. It fails when a committed WSDL no longer matches its class,
# or changes in a way that breaks existing callers.
name: WSDL
on:
  push:
  pull_request:
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - run: npx castile wsdl services -o wsdl --check
      - name: Refuse changes that break existing callers
        if: github.event_name == 'pull_request'
        run: |
          git fetch --depth=1 origin "$GITHUB_BASE_REF"
          git worktree add "$RUNNER_TEMP/base" FETCH_HEAD
          shopt -s nullglob
          for old in "$RUNNER_TEMP"/base/wsdl/*.wsdl; do
            npx castile diff "$old" "wsdl/$(basename "$old")"
          done
