# Copy to .github/workflows/wsdl.yml. It fails when a committed WSDL no longer matches its class.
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
