#!/usr/bin/env bash
# Runs the script of the workflow that comments on a pull request, against a mock of GitHub's `gh`.
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
example=$root/examples/workflow/comment.yml
diff <(sed -n '/^permissions:/,$p' "$example") \
  <(sed -n '/^permissions:/,$p' "$root/.github/workflows/comment.yml")

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
mkdir bin summary
sed '1,/^        run: |$/d' "$example" >step.sh

# It keeps the comments of pull request 7 in comments.json, and lists each on a page of its own.
cat >bin/gh <<'MOCK'
#!/usr/bin/env bash
set -euo pipefail
change() { jq -e --slurpfile new comment.json "$1" comments.json >next.json && mv next.json comments.json; }
case "$*" in
  "api --method GET repos/us/project/pulls -f head=${HEAD_REPOSITORY%/*}:$HEAD_BRANCH")
    jq -n '[{number: 7, head: {sha: "newest", repo: {full_name: env.HEAD_REPOSITORY}}}]' ;;
  "api --paginate repos/us/project/issues/7/comments") jq '.[] | [.]' comments.json ;;
  "api --method POST repos/us/project/issues/7/comments --input comment.json --silent")
    change '. + [{id: 2, user: {login: "github-actions[bot]"}} + $new[0]]' ;;
  "api --method PATCH repos/us/project/issues/comments/2 --input comment.json --silent")
    change '.[1] += $new[0]' ;;
  *) echo "unexpected: gh $*" >&2 && exit 1 ;;
esac
MOCK
chmod +x bin/gh
echo '[{"id": 1, "user": {"login": "someone"}, "body": "<!-- ndevm gate --> quoted"}]' >comments.json

after_run() { # HEAD_REPOSITORY HEAD_SHA WHAT JQ_TEST_OF_THE_BODY
  PATH=$scratch/bin:$PATH RUNNER_TEMP=$scratch GITHUB_REPOSITORY=us/project RUN_URL=url \
    HEAD_REPOSITORY=$1 HEAD_SHA=$2 HEAD_BRANCH='a "branch" *' bash -eo pipefail step.sh >/dev/null
  jq -e "length == 2 and (.[1].body | $4)" comments.json >/dev/null ||
    { echo "comment.yml: $3" >&2 && exit 1; }
}

echo '### Fails' >summary/compare.md
echo 'Fails.' >summary/compare.txt
after_run us/project newest "a summary is posted" 'contains("\n### Fails")'
echo '### Passes' >summary/compare.md
after_run us/project newest "the comment is updated" 'contains("\n### Passes")'
echo '### Late' >summary/compare.md
after_run us/project older "an older commit's run changes nothing" 'contains("\n### Passes")'

printf '@all\r# Title\n~~~\n[link](x) \xff\n' >summary/compare.txt
after_run fork/project newest "a fork's text is code" \
  'split("\n")[5:-1] | length == 3 and all(startswith("    ") and (contains("\r") | not))'
seq 100000 | tee summary/compare.md >summary/compare.txt
after_run us/project newest "a long summary is cut" 'length < 65536 and endswith(" 100000\n")'
ln -sf "$scratch/step.sh" summary/compare.txt
after_run fork/project newest "a link is not followed" 'contains("no verdict")'
rm -r summary
after_run us/project newest "a run without a summary says so" 'contains("no verdict")'
echo "comment.yml behaves."
