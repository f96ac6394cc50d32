#!/usr/bin/env bash
# Runs the search for circles of includes on small trees. usage: check_include_circles.sh SCRIPT
set -euo pipefail

script=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# expect KINDS FILE:HEADER... makes a tree, in which just these kinds of circle must be found.
expect() {
  local edge report found status=0
  cd "$(mktemp -d -p "$scratch")"
  mkdir src benchmarks
  for edge in "${@:2}"; do
    mkdir -p "$(dirname "${edge%:*}")"
    echo "#include \"${edge#*:}\"" >>"${edge%:*}"
  done
  report=$(bash "$script") || status=$?
  found=$(sed -n 's/^A circle of \(.*\):$/\1/p' <<<"$report" | uniq | xargs)
  [[ $found == "$1" && $status == $((${#1} > 0)) ]] && return
  echo "${*:2}: expected circles of \"$1\", but got status $status and \"$report\""
  exit 1
}

expect "" src/a/x.c:a/x.h src/a/x.h:b/y.h src/b/y.h:generated.h benchmarks/m.c:a/x.h
expect "" src/a/x.c:a/in/y.h src/a/in/y.h:none.h src/a/on/z.c:a/x.h src/a/x.h:none.h
expect modules src/a/x.c:a/y.h src/a/y.h:a/x.h src/a/x.h:none.h
expect modules benchmarks/x.h:y.h benchmarks/y.h:z.h benchmarks/z.h:x.h
expect folders src/a/x.c:a/in/y.h src/a/in/y.h:../z.h src/a/z.h:none.h
expect "folders trees" src/a/x.c:b/y.h src/b/y.h:a/z.h src/a/z.h:none.h
expect trees src/a/in/x.c:b/y.h src/b/y.h:a/on/z.h src/a/on/z.h:none.h
expect "folders trees" benchmarks/m.h:x.h src/x.h:none.h src/y.c:m.h
