#!/usr/bin/env bash
# The manifest fits the schema, and its pods' script gives the estimate when run without a cluster.
# shellcheck source=.ci/batch.d/problem.sh
. "$ROOT/.ci/batch.d/problem.sh"

manifest=$ROOT/deploy/kubernetes/job.yaml
"$VENV/bin/kubernetes-validate" --strict --quiet "$manifest"
"$VENV/bin/python" -c 'import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin), sys.stdout)' \
  <"$manifest" >job.json

container='.spec.template.spec.containers[0]'
shards=$(jq -r "$container.env[] | select(.name == \"SHARDS\").value" job.json)
((shards == $(jq .spec.completions job.json))) || fail 'SHARDS and completions differ'
mapfile -d '' command < <(jq -j "$container | (.command + .args)[] + \"\\u0000\"" job.json)

for ((index = shards - 1; index >= 0; index--)); do
  [[ ! -e results ]] || fail 'a pod gathered before the last shard had ended'
  SHARDS=$shards JOB_UID=check JOB_COMPLETION_INDEX=$index "${command[@]}" 2>>log || fail "$(cat log)"
done
agrees results "the manifest's script"

# The kubelet puts a pod's own variables after those of the device plugin.
! jq -e "$container.env[] | select(.name == \"NVIDIA_VISIBLE_DEVICES\")" job.json >/dev/null ||
  fail "the manifest overrides the device plugin's choice of GPUs"

# Usage: ends_the_job MESSAGE [WRAPPER...]. Status 2 is among those that the Job does not retry.
ends_the_job() {
  local status=0
  SHARDS=$shards JOB_UID=other JOB_COMPLETION_INDEX=0 "${@:2}" "${command[@]}" 2>log || status=$?
  if ((status != 2)) || ! grep -q "$1" log; then
    fail "expected status 2 and '$1', but got $status and: $(cat log)"
  fi
}

user=$(jq .spec.template.spec.securityContext.runAsUser job.json)
ends_the_job 'belongs to 0:0' setpriv --reuid="$user" --regid="$user" --clear-groups
echo 'not a problem file' >problem.toml
ends_the_job problem.toml
echo '  a volume of another user and a bad problem file each end the Job'
