#!/bin/sh
# Installs Debian packages for the tests, as root. Debian starts and enables a package's daemon; tests run their own.
set -eu
export DEBIAN_FRONTEND=noninteractive

policy=/usr/sbin/policy-rc.d
if [ ! -e "$policy" ]; then
  trap 'rm -f "$policy"' EXIT
  trap 'exit 1' HUP INT TERM
  printf '#!/bin/sh\nexit 101\n' >"$policy"
  chmod 755 "$policy"
fi

installed() { dpkg-query -W -f '${Status}' "$1" 2>/dev/null | grep -q 'ok installed'; }
install() { apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=120 "$@" >/dev/null; }

new_daemons=
for daemon in snmpd snmptrapd prometheus prometheus-snmp-exporter darkstat nfdump; do
  installed "$daemon" || new_daemons="$new_daemons $daemon"
done

apt-get update -qq || true
# One name that this distribution lacks must not keep the others out.
install "$@" || for package in "$@"; do install "$package" || true; done

for daemon in $new_daemons; do
  installed "$daemon" || continue
  for unit in "$daemon.service" "$daemon.socket"; do systemctl disable "$unit" >/dev/null 2>&1 || true; done
  update-rc.d "$daemon" disable >/dev/null 2>&1 || true
done
