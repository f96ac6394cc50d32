#!/usr/bin/env bash
# Fails if modules (x.c with x.h) or folders include each other in a circle, and names them.
# usage: bash .ci/include-circles.sh [ROOT...]
# The roots are also the include path. They default to src and benchmarks, as seen from the top of
# the checkout.
set -euo pipefail

(($# > 0)) || set -- src benchmarks
plain() { xargs -r realpath --no-symlinks --relative-to=.; }
sources=$(find "$@" -name '*.[ch]' | sort | plain)

# Prints "FILE HEADER" for each include of a file under the roots.
includes() {
  local file name place
  xargs -r grep -HE '^ *# *include *"' <<<"$sources" | sed -E 's/:[^"]*"([^"]*)".*/ \1/' |
    while read -r file name; do
      for place in "${file%/*}" "$@"; do
        [[ -f $place/$name ]] || continue
        echo "$file $place/$name"
        break
      done
    done
}

modules() { sed -E 's/\.[ch]( |$)/\1/g'; }
folders() { sed -E 's,/[^/ ]*( |$),\1,g'; }

# Two folders side by side, each with all that is below it.
trees() {
  folders | awk '{
    m = split($1, from, "/"); n = split($2, to, "/"); above = ""
    for (k = 1; k <= m && k <= n && from[k] == to[k]; k++) above = above from[k] "/"
    if (k <= m && k <= n) print above from[k] "/", above to[k] "/"
  }'
}

# check KIND EDGES
check() {
  local circles
  circles=$(sort -u <<<"$2" | LC_ALL=C tsort 2>&1 >/dev/null) && return
  sed -E "s/.*contains a loop.*/A circle of $1:/; s/^tsort: /  /" <<<"$circles"
  status=1
}

status=0
edges=$(includes "$@" | plain | paste -d ' ' - -)
check modules "$(modules <<<"$edges")"
check folders "$(folders <<<"$edges")"
check trees "$(trees <<<"$edges")"
exit "$status"
