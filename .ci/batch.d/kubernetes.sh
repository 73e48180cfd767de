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
