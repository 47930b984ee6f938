# Hear of a library update that breaks a lesson before a class does.
name: Newest versions

on:
  schedule:
    - cron: "17 5 1 * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-latest
    container: python:3 # the latest release
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - run: git config --global --add safe.directory '*'
      - run: apt-get update && apt-get install -y chromium
      - run: pip install uv
      - run: python .ci/matrix.py --leg newest
