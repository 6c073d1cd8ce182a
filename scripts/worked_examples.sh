#!/usr/bin/env bash
# Draws the papers' worked examples into FOLDER, with a page that sets each count that the text
# gives beside the computed one. Exits 1 if any differ, and 2 if it cannot draw.
set -Eeuo pipefail
trap 'exit 2' ERR
if (($# != 2)); then
  echo "usage: $0 NDEVM FOLDER" >&2
  exit 2
fi
ndevm=$(realpath "$(command -v "$1")")
folder=$2
mkdir -p "$folder"
cd "$folder"
rm -f index.html
page='' checked=0 differing=0

# example NAME TITLE TEXT CELL...: the union of unit hypercubes, each given by its low corner.
example() {
  local cell boxes=()
  name=$1
  page+="<h2>$2</h2><p>$3 <a href=\"$name.json\">The shape</a>.</p>"$'\n'
  for cell in "${@:4}"; do
    boxes+=("[[$(sed 's/./,&/g; s/,//' <<<"$cell")], [$(sed 'y/0123/1234/; s/./,&/g; s/,//' <<<"$cell")]]")
  done
  (IFS=, && echo "{\"boxes\": [${boxes[*]}]}") >"$name.json"
}

# figure CAPTION SHOW AXIS [COUNT=PUBLISHED...]: of the last example. AXIS may be empty.
figure() {
  local file=$name-$2$3.svg counts claim computed note
  counts=$("$ndevm" draw "$name.json" --show "$2" ${3:+--axis "$3"} -o "$file")
  page+="<figure><a href=\"$file\"><img src=\"$file\" alt=\"$1\"></a><figcaption><b>$1</b>"
  for claim in "${@:4}"; do
    computed=$(sed -n "s/^${claim%=*}: //p" <<<"$counts")
    note="published: ${claim#*=}"
    if [[ $claim == *=* ]]; then checked=$((checked + 1)); else note="no published count"; fi
    if [[ $claim == *=* && $computed != "${claim#*=}" ]]; then
      echo "$file: ${claim%=*}: $computed, but $note" >&2
      note="<mark>differs; $note</mark>"
      differing=$((differing + 1))
    fi
    page+="<br>${claim%=*}: $computed ($note)"
  done
  page+=$'</figcaption></figure>\n'
}

example six "Six 5D hypercubes" "Figures 3 and 4 of the paper, which gives the coordinates." \
  00000 01000 02000 12000 22111 32011
figure "Figure 3(a): the shape" shape "" "extreme vertices=92"
figure "Figure 3(b): couplets across X1" couplets 1 couplets
figure "Figure 3(c): sections across X1" sections 1 sections
figure "Figure 4: components" components "" components=3

example two "Two 4D hypercubes that share a face" \
  "Figure 6 of the paper, which puts the shared face across X1 and X4." 0000 1001
figure "Figure 6(a): the boundary, with the shared face" boundary "" "non extreme vertices=4"
figure "Figure 6(b): brinks, which miss that face" brinks "" "extreme vertices" brinks
figure "Figure 6(c): couplets across X1" couplets 1 couplets=3
figure "Figure 6(d, e): differences across X1" differences 1 \
  "forward differences=2" "backward differences=2"

example cross "The 4D cross" \
  "Tables 5.15 to 5.19 of the thesis: a hypercube with another on each of its eight facets." \
  1111 0111 2111 1011 1211 1101 1121 1110 1112
figure "The shape" shape "" "extreme vertices=80"
figure "Brinks" brinks "" brinks
figure "Differences across X1" differences 1 "forward differences" "backward differences"
figure "The boundary" boundary "" "non extreme vertices"
for axis in 1 2 3 4; do figure "Couplets across X$axis" couplets "$axis" couplets=4; done
for axis in 1 2 3 4; do figure "Sections across X$axis" sections "$axis" sections=3; done

prism="of Table 5.12 in the thesis. The text gives its form; the proportions are ours."
example plus "A cross-shaped 4D prism" "Operand A $prism" 0100 1000 1100 1200 2100
figure "The shape" shape "" "extreme vertices"
figure "Sections across X1" sections 1 sections=3
example ell "An L-shaped 4D prism" "Operand B $prism" 0000 0100 1000
figure "The shape" shape "" "extreme vertices"
figure "Sections across X1" sections 1 sections=2

verdict="$((checked - differing)) of $checked published counts agree"
cat >index.html <<PAGE
<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Worked examples</title>
<style>
body { font: 15px/1.4 sans-serif; max-width: 1440px; margin: 2em auto; padding: 0 1em }
figure { display: inline-block; vertical-align: top; width: 340px; margin: 0 12px 24px 0 }
img { width: 100% }
</style>
<h1>Worked examples</h1>
<p>$verdict. The paper is Pérez-Aguila, <i>Efficient Boundary Extraction from Orthogonal
Pseudo-Polytopes</i> (2011), and the thesis his <i>Orthogonal Polytopes: Study and Application</i>
(2006). The projection here is parallel, so the figures show the same things from another view.
Parts that seem to cross may lie apart on a further axis.</p>
<p>An extreme vertex has an odd number of filled cells around it, and so has an odd edge. A brink joins two
extreme vertices along an axis. A couplet is the boundary in one plane, and its forward and backward
differences are the parts that face up and down the axis. A section lies between two couplets.</p>
$page</html>
PAGE
echo "worked examples: $verdict; see $folder/index.html" >&2
((differing == 0)) || exit 1
