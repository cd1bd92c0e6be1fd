# shellcheck shell=bash
# What the scripts share: the Debian and Ubuntu packages of each task, building, and starting a server.

# shellcheck disable=SC2034 # the scripts that source this file use these
{
  BUILD_PACKAGES=(gcc libc6-dev cmake ninja-build pkg-config libmicrohttpd-dev libcjson-dev
    liblapacke-dev libcminpack-dev libcsv-dev libspng-dev libyaml-dev librandom123-dev)
  TEST_PACKAGES=(check libcurl4-openssl-dev libxml2-dev locales curl)
  FUZZ_PACKAGES=(clang libclang-rt-dev)
  COVERAGE_PACKAGES=(gcovr)
  CI_PACKAGES=(clang-format clang-tidy shellcheck chromium fonts-liberation nginx-light prometheus
    wrk buildah mmdebstrap dpkg-dev file jq gcc-aarch64-linux-gnu libc6-dev-arm64-cross)
  BENCH_PACKAGES=(g++ wrk libboost-dev libgsl-dev libdragonbox-dev python3-scipy python3-fastapi
    python3-uvicorn python3-uvloop python3-httptools)
}

install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu. If the build fails, install the equivalents of: $*" >&2
    return
  fi
  local package missing=() root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || root=(sudo)
  echo "Installing: ${missing[*]}" >&2
  "${root[@]}" apt-get update -qq || echo "Some package lists could not be updated." >&2
  "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    "${missing[@]}" >/dev/null
}

# build FOLDER TARGET [CMAKE OPTION]...
build() {
  local folder=$1 target=$2
  shift 2
  cmake -S . -B "$folder" -G Ninja --log-level=WARNING "$@" >/dev/null
  cmake --build "$folder" --target "$target" >"$folder/build.log" || {
    grep -v '^\[' "$folder/build.log" >&2
    return 1
  }
}

# start_server BINARY [FLAG]... sets server_pid and server_url. The port is any free one.
start_server() {
  local log
  log=$(mktemp)
  "$1" --port 0 "${@:2}" 2>"$log" &
  server_pid=$!
  for _ in {1..200}; do
    server_url=$(grep -o 'http://[0-9.:]*' "$log") && rm "$log" && return
    sleep 0.05
  done
  cat "$log" >&2
  return 1
}
