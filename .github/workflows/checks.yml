name: checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-latest
    # Debian, since .ci/run installs its Chromium; Ubuntu has that only as a snap.
    container: python:3.11-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  image:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - name: Build and start it, and wait for its health check
        run: docker compose up --build --detach --wait --wait-timeout 180
      - name: Ask it from outside
        run: curl --fail --silent --show-error http://localhost:8050/healthz
      - if: failure()
        run: docker compose logs
      - if: always()
        run: docker compose down --volumes
