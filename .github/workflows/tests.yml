name: Tests

on: [push, pull_request]

permissions:
  contents: read

jobs:
  everything:
    # .ci/run installs Debian's packages, and Ubuntu has Chromium only as a snap.
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: .ci/run

  quick:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - if: runner.os == 'Linux'
        run: sudo apt-get update -qq && sudo apt-get install -y -qq libgl1
      - run: python tasks.py example
      # With CI set, the tests would be the thorough ones, and need the programs of .ci/run.
      - run: env -u CI python tasks.py test
      # How a second process is started differs most between the three.
      - run: env -u CI python tasks.py test --thorough tests/plugin/test_second_process.py
