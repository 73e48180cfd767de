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

user='' entry=() default=() environment=()
while read -r instruction rest; do
  read -ra words <<<"$rest"
  case $instruction in
    FROM) cd "$top" ;;
    WORKDIR) mkdir -p "$top$rest" && cd "$top$rest" ;;
    COPY) copy "${words[@]}" ;;
    RUN) [[ $rest == apt-get* ]] || env "${environment[@]}" sh -c "$rest" </dev/null ;;
    ENV)
      mapfile -t settings < <(xargs printf '%s\n' <<<"$rest")
      for setting in "${settings[@]}"; do
        if [[ $setting == PATH=*":\$PATH" ]]; then
          setting=${setting#PATH=}
          PATH=$top${setting%%:*}:$PATH
        else
          [[ $setting != *'$'* ]] || fail "this check does not know ENV $setting"
          environment+=("$setting")
        fi
      done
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

[[ " ${environment[*]} " == *' NVIDIA_VISIBLE_DEVICES=void '* ]] ||
  fail 'the image asks for GPUs that it is not given'
[[ " ${environment[*]} " == *' NVIDIA_REQUIRE_CUDA=cuda>=12.0 '* ]] ||
  fail 'the image refuses drivers that the program accepts'

# As under Apptainer and pyxis, the host's variables stay unless the image sets its own. The user
# has no passwd entry here, like the one that docker's --user names.
host=(JAVA_HOME=/host/jdk {JAVA_TOOL,JDK_JAVA,_JAVA}_OPTIONS=-javaagent:/host/agent.jar
  LD_PRELOAD=/host/tracker.so LANG=xx_XX.UTF-8 XDG_CACHE_HOME=/host/cache)
run() {
  setpriv --reuid="${user%:*}" --regid="${user#*:}" --clear-groups \
    env -i "${host[@]}" PATH="$PATH" "${environment[@]}" "$@"
}

run "${entry[@]}" "${default[@]}" | grep 'Usage: mortensen' >/dev/null
run "${entry[@]}" estimate "$top/opt/mortensen/examples/cucker-smale.toml" --set parameters.N=3 \
  --store größe --out results --figures 2>log || fail "$(cat log)"
[[ -s results/report.html ]] || fail 'there is no report'
[[ $(LC_ALL=C ls -A) == $'größe\nlog\nresults' ]] || fail "the working folder holds $(ls -A)"
! grep -E 'Picked up|/host/' log || fail "the host's variables reached Java"
[[ $(jq -r .backend results/summary.json) == cpu ]] || fail 'a small run did not use the CPU'
! grep -q $'[\r\e]' log || fail 'the log holds terminal codes'
run MORTENSEN_JAVA_OPTS=-XX:+PrintCommandLineFlags "${entry[@]}" --version 2>&1 |
  grep 'MaxRAMPercentage=75' >/dev/null || fail 'the heap does not follow the memory limit'
echo "  built from the copied files, and ran as user $user"
