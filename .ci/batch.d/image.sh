#!/usr/bin/env bash
# Lints Dockerfile.cuda, and acts it out in this folder, which stands for the container's root.
# The build sees exactly the files that are copied. The base images and their packages are not used.
set -euo pipefail

fail() {
  echo "batch: $1" >&2
  exit 1
}

"$VENV/bin/hadolint" "$ROOT/Dockerfile.cuda"

top=$PWD
mkdir context
mapfile -t ignored < <(sed 's|.*|:(exclude,glob)&/**|' "$ROOT/.dockerignore")
git -C "$ROOT" ls-files -z --cached --others --exclude-standard -- . "${ignored[@]}" |
  tar -C "$ROOT" --ignore-failed-read --null -T - -cf - | tar -C context -xf -

copy() {
  local from=$top/context target=${*: -1} source
  if [[ $1 == --from=* ]]; then
    from=$top
    shift
  fi
  [[ $target == /* ]] && target=$top$target
  for source in "${@:1:$#-1}"; do
    if [[ -d $from/$source ]]; then
      mkdir -p "$target" && cp -a "$from/$source/." "$target"
    else
      mkdir -p "${target%/*}" && cp -a "$from/$source" "$target"
    fi
  done
}

user='' entry=() default=()
while read -r instruction rest; do
  read -ra words <<<"$rest"
  case $instruction in
    FROM) cd "$top" ;;
    WORKDIR) mkdir -p "$top$rest" && cd "$top$rest" ;;
    COPY) copy "${words[@]}" ;;
    RUN) [[ $rest == apt-get* ]] || sh -c "$rest" </dev/null ;;
    ENV)
      [[ $rest == PATH=*":\$PATH" ]] || fail "this check does not know ENV $rest"
      rest=${rest#PATH=}
      PATH=$top${rest%%:*}:$PATH
      ;;
    USER) user=$rest ;;
    ENTRYPOINT) mapfile -t entry < <(jq -r '.[]' <<<"$rest") ;;
    CMD) mapfile -t default < <(jq -r '.[]' <<<"$rest") ;;
    *) fail "this check does not know $instruction" ;;
  esac
done < <(sed -e '/^#/d' -e '/^$/d' -e :a -e '/\\$/{N;s/\\\n//;ba' -e '}' "$ROOT/Dockerfile.cuda")

((${user%:*} > 0)) || fail 'the image runs as root'
[[ $(command -v "${entry[0]}") == "$top"/* ]] || fail 'the entry point is not in the image'
rm -rf "$top/build" "$top/context"
chown "$user" .

run() {
  setpriv --reuid="${user%:*}" --regid="${user#*:}" --clear-groups \
    env -i PATH="$PATH" ${JAVA_HOME:+"JAVA_HOME=$JAVA_HOME"} "$@"
}

run "${entry[@]}" "${default[@]}" | grep 'Usage: mortensen' >/dev/null
run "${entry[@]}" estimate "$top/opt/mortensen/examples/cucker-smale.toml" --set parameters.N=3 \
  --store samples --out results 2>log || fail "$(cat log)"
[[ -s results/report.html ]] || fail 'there is no report'
[[ $(jq -r .backend results/summary.json) == cpu ]] || fail 'a small run did not use the CPU'
! grep -q $'[\r\e]' log || fail 'the log holds terminal codes'
run MORTENSEN_JAVA_OPTS=-XX:+PrintCommandLineFlags "${entry[@]}" --version 2>&1 |
  grep 'MaxRAMPercentage=75' >/dev/null || fail 'the heap does not follow the memory limit'
echo "  built from the copied files, and ran as user $user"
