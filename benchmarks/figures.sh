#!/usr/bin/env bash
# Regenerates the measured tables and the pictures of the docs. Results go to benchmarks/results/,
# pictures to docs/images/, and tables between <!-- begin NAME --> and <!-- end NAME --> in the pages.
set -euo pipefail
export LC_ALL=C
unset GARK_OPTIONS # it would overrule the method and the solver that a table names

sections=(bruss2d bruss2d-256 bruss2d-forced stiff-bruss2d heat3d heston allen-cahn3d adr1d
  poor-splits good-splits one-f one-f-plain overhead scaling threads ranks bandwidth prices accuracy
  order solutions)

# Each is PROBLEM:N.
poor_splits="tilted-layers:96 anisotropy:96 eddy:96 moving-source:96 moving-walls:96"
good_splits="bruss2d:128 bruss2d-forced:64 stiff-bruss2d:128 heston:200 allen-cahn3d:48"
plain_functions="porous-medium:128 curvilinear:128 plume:160 smog:80 ginzburg-landau:96
  masked-fisher:160 finite-elements:128 cahn-hilliard:64"

usage() {
  cat <<END
usage: $0 [--trial DIRECTORY] BUILD_DIRECTORY [SECTION...]
Build against a Release SUNDIALS 7.2 or later, and keep the machine quiet. The sections, all by default:
  ${sections[*]}
Two more: "references" only fills the cache of reference solutions, and needs no quiet;
"tables" only rewrites the pages from the stored results.
--trial runs tiny problems and writes into a copy of the pages in DIRECTORY.
END
}

die() {
  echo "figures.sh: $*" >&2
  exit 2
}

# sized FULL TINY
sized() { if [[ $trial ]]; then echo "$2"; else echo "$1"; fi; }

# measure COMMAND...: a command that prints nothing leaves the section's earlier result in place.
measure() {
  "$@" --format csv >"$scratch/result" || failed+=("$section")
  [[ -s $scratch/result ]] || return 0
  cp "$scratch/result" "$results/$section.csv"
  cat "$scratch/result"
}

# race PROBLEM N LIMIT PEERS [OPTION...]
race() {
  measure "$bench" compare "$1" --n "$(sized "$2" 10)" --limit "$3" --repeats 5 --peer "$4" "${@:5}"
}

# races PROBLEMS OPTION...: the same race on each problem, in one table.
races() {
  local problem first=1 status=0
  for problem in $1; do
    "$bench" compare "${problem%:*}" --n "$(sized "${problem#*:}" 10)" "${@:2}" |
      tail -n +$first || status=1
    first=2
  done
  return $status
}

prices() {
  for number in 1 2 3 4; do
    "$bench" run heston --n "$(sized 200 16)" --case $number "$@" | tail -n +$((number > 1 ? 2 : 1))
  done
}

# Open MPI is kept to shared memory and loopback, as in the tests.
on_two_ranks() {
  local version flags=()
  version=$(mpiexec --version) || return
  if [[ $version =~ Open\ MPI|OpenRTE ]]; then
    flags=(--oversubscribe --mca btl "self,vader")
    if [[ $version =~ \)\ [1-4]\. ]]; then flags+=(--mca oob_tcp_if_include lo); fi
    if ((EUID == 0)); then flags+=(--allow-run-as-root); fi
  fi
  mpiexec "${flags[@]}" -n 2 "$@"
}

references() {
  local problem
  for problem in $good_splits $poor_splits $plain_functions bruss2d:256 heat3d:48 adr1d:10000; do
    "$bench" run "${problem%:*}" --n "$(sized "${problem#*:}" 10)" --rtol 1e-3 --limit 600 || return
  done
  prices --rtol 1e-3
}

solutions() {
  "$bench" run bruss2d-forced --n "$(sized 64 10)" --plot "$images/bruss2d-forced.png" &&
    "$bench" run allen-cahn3d --n "$(sized 48 10)" --plot "$images/allen-cahn3d.png"
}

# Each race has the variants of the peers that came near the lead; `gark-bench compare` runs all.
run_section() {
  local split_peers=cvode-gmres+split,arkstep-krylov+split
  case $1 in
    bruss2d)
      race bruss2d 128 20 "gark+klu,rkc,$split_peers,cvode-gmres,arkstep-klu" \
        --plot "$images/work-precision.png"
      ;;
    bruss2d-256) race bruss2d 256 30 "rkc,$split_peers,cvode-gmres" ;;
    bruss2d-forced) race bruss2d-forced 64 8 rkc,cvode-gmres,arkstep-krylov+split,arkstep-klu ;;
    stiff-bruss2d)
      race stiff-bruss2d 128 60 gark+klu,cvode-gmres,cvode-gmres+jacobi,arkstep-krylov,arkstep-klu
      ;;
    heat3d) race heat3d 48 15 rkc,cvode-cg,cvode-gmres,dirk-krylov+order3 ;;
    heston)
      race heston 200 3 cvode-gmres,cvode-gmres+split,cvode-gmres+split+left,dirk-krylov+split,dirk-klu
      ;;
    allen-cahn3d) race allen-cahn3d 48 5 rkc,erk,erk+order3,cvode-gmres,arkstep-krylov ;;
    adr1d) race adr1d 10000 4 gark,arkstep-band,cvode-band --method ark4 --linsol band ;;
    poor-splits)
      measure races "$poor_splits" --limit 3 --repeats 3 \
        --peer gark+lines+nomerge,gark+klu+unsplit
      ;;
    good-splits) measure races "$good_splits" --repeats 9 --peer gark+lines+nomerge ;;
    one-f) measure races "$good_splits heat3d:32" --limit 8 --repeats 5 --peer one-f ;;
    one-f-plain)
      measure races "$plain_functions" --limit 3 --repeats 3 --method one-f \
        --peer cvode-gmres,cvode-gmres+none,cvode-klu
      ;;
    overhead) measure "$bench" overhead --steps "$(sized 1000000 1000)" --repeats 5 ;;
    scaling) measure "$bench" scaling --unknowns "$(sized 1e7 1e5)" --repeats 5 ;;
    threads) measure "$bench" scaling --n "$(sized 512 16)" --threads 2 --repeats 7 ;;
    ranks) measure on_two_ranks "$bench-ranks" --n "$(sized 512 16)" --repeats 7 ;;
    bandwidth) measure "$bench" bandwidth --unknowns "$(sized 8e6 1e3)" ;;
    prices) measure prices ;;
    accuracy) measure "$bench" accuracy ${trial:+--quick} ;;
    order) measure "$bench" order --n "$(sized 64 8)" --peer imim3,arkstep-klu ;;
    references | solutions) "$1" || failed+=("$1") ;;
  esac
}

describe_machine() {
  local processor
  processor=$(awk -F': ' '/^model name/ { print $2; exit }' /proc/cpuinfo 2>/dev/null) || true
  echo "Measured on ${processor:-$(uname -m)}, $(getconf _NPROCESSORS_ONLN) cores," \
    "with $("$bench" --version)." >"$results/machine.txt"
}

table() { awk -v table="$1" -v results="$results" -f "$source_dir/benchmarks/tables.awk"; }

# fill NAME: replaces each region of that name with the standard input, unless that is empty.
fill() {
  local page
  cat >"$scratch/region"
  [[ -s $scratch/region ]] || return 0
  for page in "$root"/*.md "$root"/docs/*.md; do
    grep -qs "<!-- begin $1 -->" "$page" || continue
    grep -q "<!-- end $1 -->" "$page" || die "$page does not end its region \"$1\""
    awk -v name="$1" -v region="$scratch/region" '
      $0 == "<!-- end " name " -->" { inside = 0 }
      !inside { print }
      $0 == "<!-- begin " name " -->" { inside = 1; while ((getline line <region) > 0) print line }
    ' "$page" >"$scratch/page"
    cp "$scratch/page" "$page"
  done
}

fill_pages() {
  local name
  for name in times poor-splits good-splits one-f one-f-plain overhead scaling parallel bandwidth \
    prices accuracy order; do
    table $name | fill $name
  done
  if [[ -f $results/machine.txt ]]; then fill machine <"$results/machine.txt"; fi
}

source_dir=$(cd "$(dirname "$0")/.." && pwd)
root=$source_dir trial=
if [[ ${1:-} == --trial && $# -ge 2 ]]; then
  trial=yes root=$2
  shift 2
fi
if [[ ${1:-} == --help ]]; then usage && exit; fi
if (($# == 0)); then usage >&2 && exit 2; fi
bench=$1/bin/gark-bench
shift
(($#)) || set -- "${sections[@]}"
for section; do
  [[ " ${sections[*]} references tables " == *" $section "* ]] ||
    die "there is no section \"$section\"; see --help"
done
[[ -x $bench ]] || die "there is no $bench; build first"
[[ $("$bench" list) != *"missing peer"* ]] || die "the figures need SUNDIALS 7.2 or later"

results=$root/benchmarks/results images=$root/docs/images failed=() count=0
mkdir -p "$results" "$images"
if [[ $trial ]]; then cp "$source_dir"/docs/*.md "$root/docs"; fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The pages are filled after each section, so that an interrupted run keeps what it has measured.
for section; do
  printf '== %d:%02d  %s (%d of %d)\n' $((SECONDS / 60)) $((SECONDS % 60)) "$section" $((++count)) $#
  run_section "$section"
  case $section in references | tables | solutions | prices | accuracy | order) ;; *) describe_machine ;; esac
  fill_pages
done
printf '== %d:%02d  done\n' $((SECONDS / 60)) $((SECONDS % 60))
if ((${#failed[@]})); then
  echo "figures.sh: a run or a check failed in: ${failed[*]}" >&2
  exit 1
fi
