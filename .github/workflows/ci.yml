# This workflow has not been run yet: the project has so far been tested on Debian and under Wine only.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # The whole check, in which a skipped test is a failure. It installs Debian's packages by name.
  linux:
    runs-on: ubuntu-latest
    container:
      image: node:22-bookworm
      # An init process reaps the orphans that tests leave on purpose. Some tests mount and unshare.
      options: --init --privileged --shm-size=1g
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run

  # Tests that need Linux or its tools skip here, with their reason.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
        node: [22, 24]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: npm ci
      - run: npm run typecheck
      # Naming a reporter leaves out the one that counts a skip as a failure.
      - run: npx vitest run --reporter=verbose
      - run: node dist/mrl.js run examples/suite
        if: ${{ !cancelled() }}
      - run: node dist/mrl.js run examples/desktop/windows --verbose
        if: ${{ !cancelled() && runner.os == 'Windows' }}
