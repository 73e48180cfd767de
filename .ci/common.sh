# shellcheck shell=bash
# Installers shared by the CI scripts, which run from the root of the checkout.

CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/mortensen-ci

# Installs those of the given Debian packages that are missing.
need_apt() {
  local package missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get -o DPkg::Lock::Timeout=300 update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -o DPkg::Lock::Timeout=300 install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Sets VENV to a Python environment outside the checkout, and passes any arguments to pip install.
need_venv() {
  VENV=$CACHE/venv
  if [[ ! -x $VENV/bin/pip ]]; then
    python3 -c 'import ensurepip' 2>/dev/null || need_apt python3 python3-venv
    python3 -m venv "$VENV"
  fi
  (($# == 0)) || "$VENV/bin/pip" install -q --disable-pip-version-check "$@"
}
