#!/usr/bin/env bash
# What submit asks of a real Slurm holds against SBATCH_* variables, and a container gets the GPUs
# of its job however they were asked for. A script that prints its arguments stands for Apptainer.
set -euo pipefail

[[ ${1:-} == inside ]] || exec "$ROOT/deploy/slurm/one-node.sh" bash "$0" inside

fail() {
  echo "batch: $1" >&2
  exit 1
}

mkdir bin
printf '#!/bin/sh\necho "$@"\n' >bin/apptainer
chmod +x bin/apptainer
PATH=$PWD/bin:$PATH

# Sets array and gather to the job numbers, once both jobs have ended.
submit() {
  mortensen submit --shards 2 --container image.sif "$@" \
    sweep "$ROOT/examples/harmonic.toml" --quiet >numbers
  { read -r array && read -r gather; } <numbers
  while [[ -n $(squeue --noheader) ]]; do
    ((SECONDS < 300)) || fail "the jobs did not end: $(squeue)"
    sleep 0.2
  done
}

has() {
  local job word
  job=$(scontrol show job "$1")
  for word in "${@:2}"; do
    [[ $job == *"$word"* ]] || fail "job $1 lacks $word: $job"
  done
}

SBATCH_PARTITION=elsewhere SBATCH_TIMELIMIT=1 SBATCH_ARRAY_INX=7-9 SBATCH_OUTPUT=other.log \
  SBATCH_JOB_NAME=other SBATCH_NO_REQUEUE=1 SBATCH_ACCOUNT=lab \
  submit --partition local --time 10 "--sbatch=--comment=it's a #1" '--sbatch=--mail-user me'
for job in "$array"_{1,2} "$gather"; do
  has "$job" JobState=COMPLETED Partition=local TimeLimit=00:10:00 JobName=mortensen- Requeue=1 \
    Account=lab "Comment=it's a #1"
done
[[ $(scontrol show job "$gather") != *ArrayTaskId* ]] || fail 'the gathering job is an array'
[[ $(cat "mortensen-$gather.log") == 'exec --bind '* ]] || fail 'a job without GPUs has --nv'
echo '  the options prevail over SBATCH_* variables, which supply the rest'

has_nv() {
  [[ $(cat "mortensen-${array}_1.log" "mortensen-$gather.log" | grep -c '^exec --nv ') == 2 ]] ||
    fail "with $1, a container has no --nv"
}
submit --sbatch=--gpus=1
has_nv --sbatch=--gpus=1
SBATCH_GRES=gpu:1 submit
has_nv SBATCH_GRES
echo '  GPUs from an option of sbatch or from a variable reach the container'
