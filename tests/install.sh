# shellcheck shell=bash
# What the scripts that run tests share.

# install REASON PACKAGE...
install() {
  local reason=$1
  shift
  if ! command -v apt-get >/dev/null; then
    echo "$0: $reason. Install your system's equivalent of: $*" >&2
    exit 1
  fi
  echo "$0: $reason. Installing $*" >&2
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  [ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
  "${apt[@]}" update
  "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# The same, unless they are all installed.
need_packages() {
  local installed
  installed=$(dpkg-query -W -f '${db:Status-Status}\n' "${@:2}" 2>/dev/null | grep -cx installed || true)
  [ "$installed" -ge $(($# - 1)) ] || install "$@"
}

# Mesa complains on every start where this is not set.
export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-${TMPDIR:-/tmp}}

need_vulkan() {
  if [ "$(uname)" = Linux ] && ! compgen -G '/usr/share/vulkan/icd.d/*' >/dev/null; then
    install "no Vulkan driver was found" mesa-vulkan-drivers libvulkan1
  fi
}

need_browser() {
  command -v npm >/dev/null || install "the page's checks need Node.js" nodejs npm
  command -v chromium >/dev/null || install "the page's checks need a browser" chromium
}

# wasm_cargo COMMAND [ARGUMENT]...: runs Cargo for the browser's target.
wasm_cargo() {
  local target=wasm32-unknown-unknown
  if [ -d "$(rustc --print target-libdir --target $target)" ] || rustup target add $target; then
    cargo "$1" --target $target "${@:2}"
    return
  fi
  need_packages "rustup has no $target, so Debian's compiler will build its standard library" \
    rustc-web cargo-web rust-web-src rust-web-clippy lld
  PATH=/usr/bin:$PATH RUSTC_BOOTSTRAP=1 CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld \
    cargo "$1" -Zbuild-std=std,panic_abort --target $target "${@:2}"
}
