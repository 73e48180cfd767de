# shellcheck shell=bash
# The problem that the batch checks share, and how they judge its results.
set -euo pipefail

fail() {
  echo "batch: $1" >&2
  exit 1
}

# With the sizes fixed, the shards have the whole fit to share. The fine grid makes its sampling
# last long enough for a signal to find it under way.
cat "$ROOT/examples/duffing.toml" - >problem.toml <<EOF

[method]
steps = 6000
tolerance = 1e-4

[method.polynomial]
frame = "moving"
time_nodes = 100
space_samples = 7
radius = 0.03
EOF

if [[ ! -d $WORK/single ]]; then
  mortensen estimate problem.toml --store "$WORK/whole" --out "$WORK/single" --no-report --quiet
fi

# Prints the size of the samples in a store.
stored() {
  { find "$1" -name '*.samples' -printf '%s\n' 2>/dev/null || true; } |
    awk '{ sum += $1 } END { print sum + 0 }'
}

# Lets a process run in steps of 10 ms, until a store has a size or the steps are used up. It is left
# stopped, so that however slow this script is, a signal finds it no further on.
pace() {
  local process=$1 store=$2 size=$3 ticks=$4
  while kill -STOP "$process" 2>/dev/null && ((ticks-- > 0 && $(stored "$store") < size)); do
    kill -CONT "$process" 2>/dev/null || true
    sleep 0.01
  done
}

reused() {
  jq .samples_reused "$1/summary.json"
}

# Fails unless a folder holds the single run's estimate, and took samples from a store.
agrees() {
  local difference
  difference=$(paste -d, "$WORK/single/estimate.csv" "$1/estimate.csv" | awk -F, '
    NR == 1 { n = NF / 2; next }
    NF != 2 * n || /NaN/ { worst = 1 }
    { for (i = 1; i <= n; i++) if (($i - $(i + n)) ^ 2 > worst) worst = ($i - $(i + n)) ^ 2 }
    END { print (NR > 1 ? sqrt(worst) : 1) }')
  awk -v d="$difference" 'BEGIN { exit !(d <= 1e-9) }' || fail "$2: the estimate is off by $difference"
  (($(reused "$1") > 0)) || fail "$2: no sample was reused"
  echo "  $2: off by $difference, with $(reused "$1") samples reused"
}
