# What .ci/run cannot show: other systems, and the oldest libraries that we allow.
name: Platforms

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, macos-15-intel]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Install from wheels alone, under a path with an accent
        shell: bash
        run: |
          python -m venv "../José"
          programs=$(ls -d "../José/Scripts" "../José/bin" 2>/dev/null || true)
          "$programs/python" -m pip install --only-binary=:all: .
          "$programs/parkgeo" plan --example helsinki --time-limit 5 --out "../plan é 東京"
          "$programs/parkgeo" plan --example helsinki --iterations 10 --out "../plan é 東京"
      - run: python run.py quick

  dependencies:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python -m pip install uv
      - run: python .ci/resolve.py
      - run: .ci/oldest
