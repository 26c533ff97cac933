# A start for /etc/remora/probe.yaml, which remora-probe.service reads.
version: 1
capture:
  interfaces: [eth0]
snmp:
  # 0.0.0.0:161 lets other machines ask.
  listen: 127.0.0.1:161
  # Add a community or an SNMPv3 user. There is no default.
  communities: []
