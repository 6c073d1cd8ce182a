# Gates a repository's benchmarks on GitHub. Copy this file to .github/workflows/, and set the
# repository variable NDEVM_URL to the git address of ndevm. Then edit the values under env.
# comment.yml, copied beside it, posts the summary on the pull request.
name: Benchmarks

on:
  push:
    branches: [main]
  pull_request:

env:
  NDEVM_REF: main # Better a commit.
  # With -g, a regression is traced to its source line.
  BUILD: cmake -B build -G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_FLAGS=-g && cmake --build build
  PROGRAM: build/benchmarks # A Google Benchmark executable.
  # For any other benchmarks, a command to run in place of PROGRAM, and the results that it writes,
  # as in "pytest --benchmark-json=results.json" and "results.json". Without RESULTS the command
  # itself is measured. Add a step below that installs what it needs.
  RUN: ""
  RESULTS: ""
  ACCEPT: "" # The file of intended changes, once there is one.

# This job runs a pull request's code, so it must not be able to write.
permissions:
  contents: read

concurrency:
  # A group keeps only one run waiting, so each push has its own.
  group: ${{ github.workflow }}-${{ github.event.pull_request.number || github.run_id }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  gate:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The gate builds earlier commits.
          submodules: recursive
          persist-credentials: false
      - name: Fetch ndevm
        id: ndevm
        env:
          NDEVM_URL: ${{ vars.NDEVM_URL }}
        run: |
          git clone "${NDEVM_URL:?set this repository variable}" "$RUNNER_TEMP/ndevm"
          git -C "$RUNNER_TEMP/ndevm" checkout --quiet "$NDEVM_REF"
          echo "key=$(git -C "$RUNNER_TEMP/ndevm" rev-parse HEAD)-$ImageVersion" >>"$GITHUB_OUTPUT"
      - uses: actions/cache/restore@v4
        id: cache
        with:
          path: ${{ runner.temp }}/prefix
          key: ndevm-${{ steps.ndevm.outputs.key }}
      - name: Install ndevm
        run: |
          cd "$RUNNER_TEMP"
          ndevm/run_all.sh packages
          if [[ ! -d prefix ]]; then
            cmake -S ndevm -B ndevm/build -G Ninja -DNDEVM_BUILD_TESTS=OFF
            cmake --build ndevm/build
            cmake --install ndevm/build --prefix "$PWD/prefix"
          fi
          echo "$PWD/prefix/bin" >>"$GITHUB_PATH"
          echo "CMAKE_PREFIX_PATH=$PWD/prefix" >>"$GITHUB_ENV"
      - uses: actions/cache/save@v4
        if: ${{ steps.cache.outputs.cache-hit != 'true' }}
        with:
          path: ${{ runner.temp }}/prefix
          key: ndevm-${{ steps.ndevm.outputs.key }}
      - name: Measure this commit and its base in alternation
        env:
          # A pull request is checked out as a merge, whose first parent is the base as it is now.
          BASE: ${{ github.event_name == 'push' && github.event.before || 'HEAD^' }}
        run: |
          # A first or forced push has no earlier commit in this clone.
          git cat-file -e "$BASE^{commit}" 2>/dev/null || BASE=HEAD^
          # For an ndevm program with variants of your own, add --spec FILE.
          measured=(--program "$PROGRAM")
          if [[ -n $RUN ]]; then measured=(--run "$RUN" ${RESULTS:+--results "$RESULTS"}); fi
          mkdir "$RUNNER_TEMP/summary"
          # The job fails on a regression (exit status 1), and on a case that was not judged (2).
          ndevm regress "$BASE" --build "$BUILD" "${measured[@]}" ${ACCEPT:+--accept "$ACCEPT"} \
            --out verdict --bisect | tee "$RUNNER_TEMP/summary/compare.txt"
      - name: Show the verdicts
        if: ${{ !cancelled() && hashFiles('verdict/compare.md') != '' }}
        run: tee -a "$GITHUB_STEP_SUMMARY" "$RUNNER_TEMP/summary/compare.md" <verdict/compare.md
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
          name: verdict
          path: verdict
          if-no-files-found: ignore
          overwrite: true
