# shellcheck shell=bash
# The lanes of .ci/run. Each runs from the top of the checkout and stops at its first failure.

# shellcheck disable=SC2034 # read by .ci/run
ci_packages=(git:git clang:clang clang-format:clang-format clang-tidy:clang-tidy libclang-rt-dev
  libomp-dev shellcheck:shellcheck gcovr:gcovr debootstrap:debootstrap dpkg-dev file:file)
builds=$PWD/build-ci
jobs=$(nproc)
skip_status=77
sanitizers="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"
export CMAKE_GENERATOR=Ninja UBSAN_OPTIONS=print_stacktrace=1

skip() {
  echo "Skipped: $*"
  exit "$skip_status"
}

# The files of the project that match the patterns, committed or not.
files() { git ls-files --cached --others --exclude-standard -- "$@"; }

# configure NAME CMAKE_OPTION...
configure() { cmake -S . -B "$builds/$1" -DGARK_WERROR=ON "${@:2}"; }

# run_tests NAME CTEST_OPTION...
run_tests() {
  (cd "$builds/$1" && ctest --parallel "$jobs" --output-on-failure --no-tests=error "${@:2}")
}

lane_format() {
  files '*.c' '*.h' | xargs clang-format --dry-run --Werror
  files run .ci/run '*.sh' | xargs shellcheck --external-sources
  bash .ci/include-circles.sh
}

lane_test() { SUNDIALS_PREFIX='' BUILD_DIR=$builds/system ./run test -DGARK_WERROR=ON; }

lane_sundials() {
  SUNDIALS_PREFIX=$HOME/sundials/$1 BUILD_DIR=$builds/sundials-$1 ./run test -DGARK_WERROR=ON
}

# The ways to use the library that the tests leave out; they have find_package and pkg-config.
lane_package() {
  configure system
  cmake --build "$builds/system"
  bash test/package/check.sh "$builds/system" fetch_content
  ((EUID == 0)) || skip "FetchContent works, but only root can install the .deb"
  bash test/package/check.sh "$builds/system" deb
}

# Prints those of the files on standard input that the build NAME compiles.
compiled_in() {
  grep -Fxf <(sed -n "s|^ *\"file\": \"$PWD/\([^\"]*\)\".*|\1|p" "$builds/$1/compile_commands.json") ||
    true
}

# Lints the files on standard input as the build NAME compiles them.
tidy() {
  xargs -r -n 1 -P "$jobs" clang-tidy --quiet -p "$builds/$1" --extra-arg=-fno-caret-diagnostics
}

lane_tidy() {
  local status=0 newest
  configure system
  files '*.c' | compiled_in system | tee "$builds/linted" | tidy system || status=1

  # Against the newest SUNDIALS, only the files that may read differently there.
  newest=$(find "$HOME/sundials/" -mindepth 1 -maxdepth 1 2>/dev/null | sort -V | tail -n 1) || true
  if [[ $newest ]]; then
    configure newest -DCMAKE_PREFIX_PATH="$newest"
    {
      files '*.c' | grep -Fxvf "$builds/linted" || true
      files '*.c' | xargs grep -lE '^ *# *(if|elif).*(SUN|GARK_)'
    } | sort -u | compiled_in newest | tee "$builds/linted-newest" | tidy newest || status=1
    cat "$builds/linted-newest" >>"$builds/linted"
  fi
  files '*.c' | grep -Fxvf "$builds/linted" | sed 's/^/Not compiled here, so not linted: /' || true
  return "$status"
}

# One build serves the sanitizers and the line counts. Programs that are built against an
# installation would lack the sanitizers' run-time library, so those tests are left out. So are
# long runs whose code shorter ones cover: four ranks, SUNDIALS' multirate examples, two benchmarks.
lane_sanitize() {
  configure sanitize -DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS="-O1 --coverage $sanitizers"
  cmake --build "$builds/sanitize"
  find "$builds/sanitize" -name '*.gcda' -delete
  run_tests sanitize --label-exclude package --exclude-regex '_4$|^compat_.*_mri$|^bench_(accuracy|bandwidth)$'
  gcovr --root . --filter src/ --exclude src/cli/ --print-summary --fail-under-line 90 \
    -j "$jobs" "$builds/sanitize/src"
}

lane_fuzz() {
  [[ $(files 'test/*/fuzz_*.c') ]] || skip "there is no fuzz target"
  configure fuzz -DGARK_FUZZ=ON -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=Debug \
    -DCMAKE_C_FLAGS="-O1 -fsanitize=fuzzer-no-link $sanitizers"
  cmake --build "$builds/fuzz" --target fuzzers
  run_tests fuzz --label-regex fuzz
}

# shellcheck source=.ci/debian13.sh
source .ci/debian13.sh
