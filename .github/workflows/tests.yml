name: Tests

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm # root on Debian, where apt has Chromium
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

  matrix:
    runs-on: ubuntu-latest
    container: python:3.13-bookworm
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        leg: ["3.13", lowest]
    steps:
      - uses: actions/checkout@v5
      - run: git config --global --add safe.directory '*'
      - run: apt-get update && apt-get install -y chromium
      - run: pip install --constraint constraints.txt uv
      - run: python .ci/matrix.py --leg ${{ matrix.leg }}
