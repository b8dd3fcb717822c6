# shellcheck shell=bash
# What the stages share. Each runs at the top of the checkout, with an empty directory in $WORK.
set -euo pipefail
: "${WORK:?run this stage through .ci/run}"

# Runs a command, and shows what it printed only if it fails.
quietly() {
    "$@" >"$WORK/log" 2>&1 || { cat "$WORK/log" && return 1; }
}

# configure CMAKE-OPTION...
configure() {
    quietly cmake -S . -B "$WORK/build" -G Ninja -DKMPGREP_WERROR=ON "$@"
}

# build TARGET...
build() {
    quietly ninja -C "$WORK/build" "$@"
}

# beside_unit_tests COMMAND...: the unit tests are one process, so COMMAND gets the other core.
beside_unit_tests() {
    local status=0
    run_label unit >"$WORK/unit.log" 2>&1 &
    "$@" || status=1
    wait $! || status=1
    cat "$WORK/unit.log"
    return "$status"
}

# run_label LABEL [CTEST-OPTION...]: fails too if no test has the label.
run_label() {
    ctest --test-dir "$WORK/build" --parallel "$(nproc)" --output-on-failure --no-tests=error -L "$@"
}
