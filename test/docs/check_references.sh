#!/usr/bin/env bash
# Fails if the manual links to a missing file or heading, names a function that no header declares,
# or leaves out a page, a header or an option. Runs from the top of the source tree.
set -euo pipefail

status=0
complain() {
  echo "$*"
  status=1
}

# The names by which links reach the headings of a page.
anchors() { sed -nE 's/^#+ //p' "$1" | tr '[:upper:] ' '[:lower:]-' | tr -cd 'a-z0-9_\n-'; }

# check_link PAGE LINK
check_link() {
  local file=${2%%#*} target=$1
  [[ -z $file ]] || target=$(dirname "$1")/$file
  if [[ ! -e $target ]]; then
    complain "$1 links to the missing $file"
  elif [[ $2 == *#* ]]; then
    grep -qxF -- "${2#*#}" <<<"$(anchors "$target")" || complain "$1 links to the missing heading $2"
  fi
}

while read -r page; do
  while read -r link; do
    check_link "$page" "$link"
  done < <(grep -oE '\]\([^):]+\)' "$page" | sed -E 's/^..(.*).$/\1/')
  while read -r name; do
    grep -qrw "$name" include/gark || complain "$page names $name, which no header declares"
  done < <(grep -oE '\bGARK(Step|Table|Analysis|LinSol)[A-Za-z_]+\*?' "$page" | grep -v '\*$' | sort -u)
  [[ $page == README.md ]] || grep -qF "]($page) |" README.md || complain "the table in README.md lacks $page"
done < <(find README.md docs -name '*.md')

page=docs/reference/api.md
for header in include/gark/*.h; do
  [[ $header == */gark.h ]] || grep -qF "$header) |" $page || complain "$page lacks $header"
done

page=docs/reference/options.md
options=$(find src -name option_list.c -exec sed -nE 's/^ +\{"([a-z_]+)", ".*/\1/p' {} +)
[[ $options ]] || complain "found no options in an option_list.c under src/"
for option in $options; do
  grep -qE "gark\.(\[P\.\])?$option\b" $page || complain "$page lacks $option"
done
exit "$status"
