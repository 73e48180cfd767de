#!/usr/bin/env bash
# A sharded estimate goes through a real Slurm, and one task is killed and requeued.
# shellcheck source=.ci/batch.d/problem.sh
. "$ROOT/.ci/batch.d/problem.sh"

[[ ${1:-} == inside ]] || exec "$ROOT/deploy/slurm/one-node.sh" bash "$0" inside

whole=$(stored "$WORK/whole")

await() {
  until "$@"; do
    ((SECONDS < 400)) || fail "gave up waiting for $*: $(squeue; tail ./*.log)"
    sleep 0.02
  done
}

# Slurm lists the process as -1 until it has started, and that must never reach kill.
running() {
  process=$(scontrol listpids 2>/dev/null | awk '$4 == 0 && $1 > 1 && !seen++ { print $1 }') &&
    [[ -n $process ]]
}
drained() { [[ -z $(squeue --noheader) ]]; }
requeued() { [[ $(squeue --noheader --job "$task" --format=%T) == PENDING ]]; }

mortensen submit --shards 3 --partition local --time 10 --sbatch=--exclusive \
  estimate problem.toml --store 'the store' --threads 1 --no-report --out gathered >numbers
{ read -r array && read -r gather; } <numbers

# One task runs at a time. It is killed as soon as it has stored part of its share.
await running
task=$(squeue --noheader --states=RUNNING --format=%i)
pace "$process" 'the store' $((whole / 10)) 6000
kill -KILL "$process"
scontrol requeue "$task"
await requeued
# Slurm refuses to start a job again while the credential of its last start is valid.
scontrol update JobId="$task" StartTime=now+12
await drained

for job in "$array"_{1,2,3} "$gather"; do
  [[ $(scontrol show job "$job") == *JobState=COMPLETED* ]] || fail "job $job: $(tail ./*.log)"
done
[[ $(scontrol show job "$task") == *Restarts=1* ]] || fail 'the task was not restarted'
grep -E '^Shard .*: [1-9][0-9]* were in' "mortensen-$task.log" ||
  fail "the requeued task did not resume: $(tail ./*.log)"
! grep -q $'[\r\e]' ./*.log || fail 'a log holds terminal codes'
agrees gathered 'through Slurm'
(($(stored 'the store') <= whole * 21 / 20)) || fail 'samples were computed twice'
