#!/usr/bin/env bash
# Nothing finished is lost: not to shards, signals, a cut file or a full disk.
# shellcheck source=.ci/batch.d/problem.sh
. "$ROOT/.ci/batch.d/problem.sh"

estimate=(mortensen estimate problem.toml --no-report --quiet)
whole=$(stored "$WORK/whole")

# Starts an estimate, and signals it once its store has a size, or after so many ticks of 10 ms.
interrupt() {
  local signal=$1 store=$2 size=$3 ticks=$4 run
  # A script's background jobs would otherwise ignore SIGINT.
  env --default-signal=INT "${estimate[@]}" --threads 1 --store "$store" --out unfinished 2>>signals.log &
  run=$!
  pace "$run" "$store" "$size" "$ticks"
  kill "-$signal" "$run" 2>/dev/null || true
  kill -CONT "$run" 2>/dev/null || true
  ! wait "$run" 2>/dev/null
}

shards() {
  local shard runs=()
  for shard in 1 2 3; do
    mortensen sample problem.toml --store sharded --shard "$shard/3" --quiet &
    runs+=($!)
  done
  for shard in "${runs[@]}"; do
    wait "$shard"
  done
  "${estimate[@]}" --store sharded --out gathered
  agrees gathered 'three shards at once'
  # A few solves measure the error of the fixed grid, and every shard needs those.
  (($(stored sharded) <= whole * 21 / 20)) || fail 'the shards computed samples twice'
}

kills() {
  local round seed=${BATCH_SEED:-1} landed=0
  RANDOM=$seed
  for ((round = 1; landed < 20 && round <= 30; round++)); do
    # Most moments are drawn in bytes, so that they fall within the sampling on any machine.
    if interrupt KILL killed $(($(stored killed) + 1 + RANDOM * whole / 32768 / 25)) \
      $((landed % 4 == 1 ? RANDOM % 60 : 6000)); then
      landed=$((landed + 1))
    else
      rm -r killed
    fi
  done
  ((landed == 20)) || fail "only $landed of 20 kills found the run under way (seed $seed)"
  "${estimate[@]}" --store killed --out resumed
  agrees resumed 'killed 20 times'
}

signals() {
  local signal
  for signal in TERM INT; do
    interrupt "$signal" "$signal" $((whole / 4)) 6000 || fail "SIG$signal did not stop the run"
    "${estimate[@]}" --store "$signal" --out "after-$signal" 2>log
    [[ ! -s log ]] || fail "SIG$signal harmed the store: $(cat log)"
    agrees "after-$signal" "stopped by SIG$signal"
  done
}

truncation() {
  cp -r "$WORK/whole" cut
  find cut -name '*.samples' -exec truncate --size=$((whole / 2 + 5)) {} +
  "${estimate[@]}" --store cut --out mended 2>log
  grep -q 'is cut short' log || fail 'the cut file was not reported'
  agrees mended 'truncated'
}

# Runs in a mount namespace of its own, on a small file system that fills up for real.
full_disk() {
  local status=0 before
  mkdir disk
  mount -t tmpfs -o "size=$((whole * 2 / 3))" tmpfs disk
  mortensen sample problem.toml --store disk/store --shard 1/8 --quiet
  sha256sum disk/store/*/*/* >checksums
  before=$(stored disk/store)
  "${estimate[@]}" --store disk/store --out none 2>log || status=$?
  ((status == 2)) || fail "a full disk gave the status $status"
  grep -q 'the disk is full' log || fail "a full disk gave the message: $(cat log)"
  sha256sum --check --quiet checksums
  (($(stored disk/store) > before)) || fail 'the samples before the disk filled up were lost'
  mount -o "remount,size=$((whole * 2))" disk
  "${estimate[@]}" --store disk/store --out freed 2>log
  [[ ! -s log ]] || fail "the full disk harmed the store: $(cat log)"
  agrees freed 'after a full disk'
}

if [[ ${1:-} == full-disk ]]; then
  full_disk
else
  shards
  kills
  signals
  truncation
  unshare --mount bash "$0" full-disk
fi
