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

defaults:
  run:
    shell: bash # With pipefail.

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
          persist-credentials: false
      - name: Measure this commit and its base in alternation
        env:
          CXXFLAGS: -g1 # Enough to trace a regression to its source line.
          # A pull request is checked out as a merge, whose first parent is the base as it is now.
          BASE: ${{ github.event_name == 'push' && github.event.before || 'HEAD^' }}
        run: |
          # A first or forced push has no earlier commit in this clone.
          git cat-file -e "$BASE^{commit}" 2>/dev/null || BASE=HEAD^
          mkdir "$RUNNER_TEMP/summary"
          # The job fails on a regression (exit status 1), and on a case that was not judged (2).
          ./run_all.sh regress "$BASE" | tee "$RUNNER_TEMP/summary/compare.txt"
      - name: Show the verdicts
        if: ${{ !cancelled() && hashFiles('results/regress/compare.md') != '' }}
        run: tee -a "$GITHUB_STEP_SUMMARY" "$RUNNER_TEMP/summary/compare.md" <results/regress/compare.md
      - name: Hand the summary to comment.yml
        uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: summary
          path: ${{ runner.temp }}/summary
          if-no-files-found: ignore
          overwrite: true
      - name: Keep the flame graphs, the profiles and both runs
        uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: gate
          path: results/regress
          if-no-files-found: ignore
          overwrite: true
