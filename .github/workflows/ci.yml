name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  # A group keeps only one run waiting, so each push has its own.
  group: ${{ github.workflow }}-${{ github.event.pull_request.number || github.run_id }}
  cancel-in-progress: true

jobs:
  tests:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: ./run_all.sh test

  gate:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The gate builds an earlier commit.
      - name: Measure this commit and its base in alternation
        env:
          # A pull request is checked out as a merge, whose first parent is the base as it is now.
          BASE: ${{ github.event_name == 'push' && github.event.before || 'HEAD^' }}
        run: |
          # A first or forced push has no earlier commit in this clone.
          git cat-file -e "$BASE^{commit}" 2>/dev/null || BASE=HEAD^
          ./run_all.sh regress "$BASE"
      - name: Show the verdicts
        if: ${{ !cancelled() && hashFiles('results/regress/compare.md') != '' }}
        run: cat results/regress/compare.md >>"$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: gate
          path: results/regress
          if-no-files-found: ignore
