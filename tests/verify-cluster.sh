#!/usr/bin/env bash
# Runs the example service as two silos on a real Redis, all on loopback. It sends 100,000 events over 1,000 keys with retries, kills
# one silo with SIGKILL halfway, restarts both, and checks that every key's state equals a local fold bit for bit.
# With the argument `benchmark`, it runs the cluster's benchmark on that Redis instead.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v redis-server >/dev/null; then
    echo "This needs redis-server. On Debian or Ubuntu: sudo apt-get install redis-server. On macOS: brew install redis." >&2
    exit 2
fi

# It listens on this port and the four after it. Set KTD_CLUSTER_PORT if they are taken.
port=${KTD_CLUSTER_PORT:-17300}
redis=127.0.0.1:$port
scratch=$(mktemp -d)

finish() {
    local status=$?
    ((status == 0)) || tail -n 20 "$scratch"/*.log >&2
    { jobs -p | xargs kill -KILL || true; wait; } 2>/dev/null
    rm -rf "$scratch"
}
trap finish EXIT

# await_line FILE TEXT: waits up to two minutes for a server to say that it is ready.
await_line() {
    for _ in $(seq 600); do
        grep -qF "$2" "$1" && return
        sleep 0.2
    done
    echo "$1 never said '$2'." >&2
    exit 1
}

url_of() { echo "http://127.0.0.1:$((port + $1))"; }

# start_silo NUMBER: short probes, so that a lost silo is noticed in seconds.
start_silo() {
    : >"$scratch/silo-$1.log"
    dotnet docs/examples/Service/bin/Debug/net10.0/Examples.Service.dll --urls "$(url_of "$1")" --Redis "$redis" \
        --SiloPort $((port + 2 + $1)) --Membership:ProbeTimeout 00:00:02 >>"$scratch/silo-$1.log" 2>&1 &
    silos[$1]=$!
    await_line "$scratch/silo-$1.log" "Application started"
}

drive() { dotnet tests/Ktd.Functional.Orleans.Tests/bin/Debug/net10.0/Ktd.Functional.Orleans.Tests.dll "$@"; }

dotnet build tests/Ktd.Functional.Orleans.Tests --verbosity quiet >"$scratch/build.log"

: >"$scratch/redis.log"
redis-server --bind 127.0.0.1 --port "$port" --dir "$scratch" --save "" --appendonly yes >>"$scratch/redis.log" &
await_line "$scratch/redis.log" "Ready to accept connections"

if [[ ${1:-} == benchmark ]]; then
    drive benchmark "$redis"
    exit
fi

start_silo 1
start_silo 2
drive send "${silos[2]}" "$(url_of 1)" "$(url_of 2)"

status=0
wait "${silos[2]}" || status=$?
((status == 128 + 9)) || { echo "The second silo ended with status $status, and not by SIGKILL." >&2; exit 1; }
kill -TERM "${silos[1]}"
wait "${silos[1]}"

start_silo 1
start_silo 2
drive compare "$(url_of 2)"
