# Keeps the gate's summary as one comment on the pull request. Copy this file to .github/workflows/,
# beside the gate's own. GitHub runs it only once it is on the default branch.
#
# The gate runs a pull request's code, so its token can only read. This workflow can write, so it
# must never check out or run that code, and it trusts nothing in the gate's artifact.
name: Comment

on:
  workflow_run:
    workflows: [Benchmarks]
    types: [completed]

permissions:
  actions: read
  pull-requests: write

concurrency:
  group: comment-${{ github.event.workflow_run.head_sha }}

jobs:
  comment:
    if: ${{ github.event.workflow_run.event == 'pull_request' }}
    runs-on: ubuntu-24.04
    timeout-minutes: 5
    steps:
      - uses: actions/download-artifact@v4
        continue-on-error: true # Without a summary, the comment says so in place of an old verdict.
        with:
          name: summary
          path: ${{ runner.temp }}/summary
          run-id: ${{ github.event.workflow_run.id }}
          github-token: ${{ github.token }}
      - name: Post or update the comment
        shell: bash
        env:
          GH_TOKEN: ${{ github.token }}
          HEAD_REPOSITORY: ${{ github.event.workflow_run.head_repository.full_name }}
          HEAD_BRANCH: ${{ github.event.workflow_run.head_branch }}
          HEAD_SHA: ${{ github.event.workflow_run.head_sha }}
          RUN_URL: ${{ github.event.workflow_run.html_url }}
        run: |
          cd "$RUNNER_TEMP"
          api=repos/$GITHUB_REPOSITORY
          mark='<!-- ndevm gate -->'

          # The event names no pull request of a fork, and the artifact could name anyone's.
          pull=$(gh api --method GET "$api/pulls" -f "head=${HEAD_REPOSITORY%%/*}:$HEAD_BRANCH" |
            jq 'map(select(.head.sha == env.HEAD_SHA and .head.repo.full_name == env.HEAD_REPOSITORY))
                | first.number // empty')
          if [[ -z $pull ]]; then
            echo "The pull request is closed, or has a newer commit."
            exit 0
          fi

          # A comment holds 65,536 characters.
          has() { [[ -f summary/$1 && ! -L summary/$1 && -s summary/$1 ]]; }
          {
            printf '%s\nBenchmarks of %s. [The run](%s) keeps any flame graphs and profiles.\n\n' \
              "$mark" "$HEAD_SHA" "$RUN_URL"
            if ! has compare.md || ! has compare.txt; then
              echo "**The gate gave no verdict.** The run's log says why."
            elif [[ $HEAD_REPOSITORY == "$GITHUB_REPOSITORY" ]] && (($(wc -c <summary/compare.md) < 60000)); then
              cat summary/compare.md
            else
              # A fork can write anything here. Indented, it is code, without links or mentions.
              printf "The end of the gate's output, as the pull request's own code left it:\n\n"
              tail -c 50000 summary/compare.txt | tr -d '\000-\011\013-\037' | tail -n 400 | sed 's/^/    /'
            fi
          } | jq -Rs '{body: .}' >comment.json

          earlier=$(gh api --paginate "$api/issues/$pull/comments" | jq -s --arg mark "$mark" \
            'add | map(select(.user.login == "github-actions[bot]" and (.body | startswith($mark))))
             | first.id // empty')
          if [[ -n $earlier ]]; then
            gh api --method PATCH "$api/issues/comments/$earlier" --input comment.json --silent
          else
            gh api --method POST "$api/issues/$pull/comments" --input comment.json --silent
          fi
