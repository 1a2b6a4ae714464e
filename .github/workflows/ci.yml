name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # .ci/install takes its programs from Debian. The init process reaps the servers that tests stop.
    container:
      image: node:20-bookworm
      options: --init
    steps:
      - uses: actions/checkout@v4
      # The container's user does not own the checkout.
      - run: git config --system --add safe.directory '*'
      - run: .ci/run
