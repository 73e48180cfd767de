#!/usr/bin/env bash
# A sharded estimate goes through a real Slurm, and one task is killed and requeued.
# shellcheck source=.ci/batch.d/problem.sh
. "$ROOT/.ci/batch.d/problem.sh"

[[ ${1:-} == inside ]] || exec "$ROOT/deploy/slurm/one-node.sh" bash "$0" inside

await() {
  until "$@"; do
    ((SECONDS < 400)) || fail "gave up waiting for $*: $(squeue; tail ./*.log)"
    sleep 0.02
  done
}

sampling() { (($(stored 'the store') > 1000)); }
drained() { [[ -z $(squeue --noheader) ]]; }
requeued() { [[ $(squeue --noheader --job "$task" --format=%T) == PENDING ]]; }

# One task runs at a time, so the first samples are the first task's.
mortensen submit --shards 3 --partition local --time 10 --sbatch=--exclusive \
  estimate problem.toml --store 'the store' --threads 1 --no-report --out gathered >numbers
{ read -r array && read -r gather; } <numbers
task=${array}_1

await sampling
process=$(scontrol listpids | awk '$4 == 0 { print $1; exit }')
kill -KILL "$process"
scontrol requeue "$task"
await requeued
scontrol update JobId="$task" StartTime=now
await drained

scontrol show job "$task" | grep -q 'Restarts=1' || fail 'the task was not restarted'
scontrol show job "$gather" | grep -q 'JobState=COMPLETED' || fail "$(cat "mortensen-$gather.log")"
! grep -q $'[\r\e]' ./*.log || fail 'a log holds terminal codes'
agrees gathered 'through Slurm'
(($(stored 'the store') <= $(stored "$WORK/whole") + 1000)) || fail 'samples were computed twice'
grep -h '^Shard' "mortensen-$task.log" | sed 's/^/  requeued: /'
