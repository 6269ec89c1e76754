# This workflow has been checked with actionlint, and has never run. It builds a release's files and
# keeps them as artifacts. It publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  CARGO_INCREMENTAL: "0"

jobs:
  dist:
    strategy:
      fail-fast: false
      matrix:
        include:
          # On Linux, dist links for manylinux_2_28 whatever the runner has.
          - { os: ubuntu-24.04, parts: command wheel web crates git }
          - { os: windows-2025, parts: command wheel }
          - { os: macos-15, parts: command wheel }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup update stable --no-self-update
      - run: cargo xtask dist ${{ matrix.parts }}
        env:
          CHROMIUM: /usr/bin/google-chrome
      - uses: actions/upload-artifact@v5
        with:
          name: sqltypes-${{ matrix.os }}
          path: target/dist/
          if-no-files-found: error
