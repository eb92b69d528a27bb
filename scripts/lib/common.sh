# shellcheck shell=bash
# Shared by the scripts: where things go, and installing what is missing.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cd "$root" || exit

# Outside the checkout, so that a fresh clone builds warm.
cache=${ROLEBOOK_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/rolebook}
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$cache/target}
export PATH=$PATH:$HOME/.cargo/bin

step() { printf '\n== %s\n' "$*" >&2; }

fail() {
    printf '%s\n' "$*" >&2
    exit 1
}

has() { command -v "$1" >/dev/null; }

# need ADVICE PACKAGE...: installs the packages on Debian and Ubuntu; elsewhere prints ADVICE and carries on.
need() {
    local advice=$1 missing=() package as_root=()
    shift
    if ! has apt-get; then
        printf 'This is not Debian or Ubuntu, so nothing is installed for you. You need %s\n' "$advice" >&2
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    step "Installing ${missing[*]}"
    [[ $(id -u) == 0 ]] || as_root=(sudo)
    "${as_root[@]}" apt-get update -q
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends "${missing[@]}"
}

# at_least HAVE WANTED: whether one version is the other or later.
at_least() { [[ $(printf '%s\n' "$1" "$2" | sort -V | head -n 1) == "$2" ]]; }

need_rust() {
    local wanted
    wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    if has cargo && at_least "$(rustc --version | cut -d' ' -f2)" "$wanted"; then return; fi
    if ! has rustup && has apt-cache && apt-cache show rustup >/dev/null 2>&1; then need rustup rustup; fi
    has rustup || fail "Rolebook needs Rust $wanted or later. Install it with rustup (https://rustup.rs), then run this again."
    rustup toolchain install "$wanted" --profile minimal --component clippy,rustfmt
    export RUSTUP_TOOLCHAIN=$wanted
}

need_node() {
    local wanted=20.19
    export PATH=$cache/node/node_modules/.bin:$PATH
    has npm || need "Node.js $wanted or later, with npm." nodejs npm
    has npm || fail "Rolebook needs Node.js $wanted or later, with npm."
    # Debian 12 and Ubuntu 24.04 ship an older Node.js, and npm has a newer one as a package.
    at_least "$(node --version | tr -d v)" "$wanted" || npm install --prefix "$cache/node" node@22
    hash -r
}

# npm_packages FOLDER: installs its locked packages, unless that has been done.
npm_packages() {
    [[ $1/node_modules/.package-lock.json -nt $1/package-lock.json ]] || npm ci --prefix "$1" --include=dev
}

# python_packages NAME REQUIREMENTS: installs them into $cache/NAME, unless that has been done.
python_packages() {
    cmp -s "$2" "$cache/$1/installed.txt" && return
    python3 -m venv --clear "$cache/$1"
    "$cache/$1/bin/pip" install --quiet --requirement "$2"
    cp "$2" "$cache/$1/installed.txt"
}

build_ui() {
    npm_packages ui
    if [[ ! -f ui/dist/index.html || -n $(find ui/src ui/index.html ui/package-lock.json icons -newer ui/dist/index.html) ]]; then
        npm run --prefix ui --silent build -- --logLevel warn
    fi
}

need_build_tools() {
    need "a C compiler and, on Linux, pkg-config and the development files of WebKitGTK 4.1 and librsvg." \
        build-essential ca-certificates pkg-config libwebkit2gtk-4.1-dev librsvg2-dev
    need_rust
    need_node
}

# Cargo goes by the times of files, so it would take what another checkout built for this one's.
claim_cache() {
    local owner=$CARGO_TARGET_DIR/checkout profile
    [[ ! -f $owner || $(<"$owner") != "$root" ]] || return 0
    if [[ -f $owner ]]; then
        for profile in dev release; do cargo clean --quiet --locked --workspace --profile "$profile"; done
    fi
    mkdir -p "$CARGO_TARGET_DIR"
    echo "$root" >"$owner"
}

# Always the whole workspace: a part of it would pick other features, and rebuild the dependencies.
build() {
    claim_cache
    cargo build --locked --workspace "$@"
}

free_port() { node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })'; }
