# shellcheck shell=bash
# Building for another processor, and running the result under qemu-user.
source .ci/common.sh

# unpack ARCHITECTURE PACKAGE...: unpacks Debian's packages, and those they need, into $WORK/root.
# apt works on a state of its own, so the machine gains neither an architecture nor a package.
unpack() (
    mkdir -p "$WORK/apt/lists/partial" "$WORK/apt/cache/archives/partial"
    cd "$WORK/apt"
    touch status
    apt=(apt-get -qq -o APT::Architecture="$1" -o APT::Architectures="$1"
        -o Dir::State::Lists="$PWD/lists" -o Dir::State::Status="$PWD/status"
        -o Dir::Cache="$PWD/cache" -o Acquire::Languages=none)
    quietly "${apt[@]}" update || echo "Going on with the package lists that there are"
    quietly "${apt[@]}" install --download-only --no-install-recommends "${@:2}"
    for package in cache/archives/*.deb; do
        dpkg-deb --extract "$package" "$WORK/root"
    done
)

# emulated_tests SUITE...: a short differential run, and these command-line suites.
emulated_tests() {
    python3 -B tests/cli/differential.py --cases 200 --seed 2 || return
    # Like a sanitizer, the emulator needs memory of its own.
    (($# == 0)) || PYTHONPATH=tests/cli KMPGREP_SANITIZED=1 KMPGREP_CASES=300 KMPGREP_FEW_PATHS=1 \
        python3 -B -m unittest "${@/#/test_}"
}

# cross_test ARCHITECTURE TRIPLET QEMU [SUITE...]: the Check suites, and emulated_tests.
cross_test() {
    local packages=(check libc-bin) # the second has the locale C.UTF-8
    (($# == 3)) || packages+=(libarchive13)
    unpack "$1" "${packages[@]}"
    configure -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_C_COMPILER="$2-gcc" -DCMAKE_C_FLAGS_RELEASE=-O2 \
        -DCMAKE_PREFIX_PATH="$WORK/root/usr" -DCMAKE_CROSSCOMPILING_EMULATOR="$3;-L;$WORK/root"
    build all

    cat >"$WORK/kmpgrep" <<END
#!/bin/sh
KMPGREP_SIMD=auto exec $3 -L "$WORK/root" "$WORK/build/kmpgrep" "\$@"
END
    chmod +x "$WORK/kmpgrep"
    KMPGREP=$WORK/kmpgrep beside_unit_tests emulated_tests "${@:4}"
}
