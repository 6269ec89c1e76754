# This workflow has been checked with actionlint, and has never run.
name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  CARGO_INCREMENTAL: "0"

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The other checks need Debian's packages, so only Linux runs them.
          - { os: ubuntu-24.04, task: ci }
          - { os: windows-2025, task: test }
          - { os: macos-15, task: test }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup update stable --no-self-update
      - run: cargo xtask ${{ matrix.task }}
        env:
          CHROMIUM: /usr/bin/google-chrome
