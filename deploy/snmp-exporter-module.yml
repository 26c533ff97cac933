# A module for Prometheus's snmp_exporter. It holds no credentials: docs/monitoring.md shows how to add them.
# Remora's default collections have their interface's ifIndex as their index, which is how every metric gets an ifName.
remora:
  max_repetitions: 50
  get:
    - 1.3.6.1.2.1.1.3.0 # sysUpTime
  walk:
    - 1.3.6.1.2.1.31.1.1.1.1 # ifName
    - 1.3.6.1.2.1.2.2.1.8 # ifOperStatus
    - 1.3.6.1.2.1.31.1.1.1.15 # ifHighSpeed
    - 1.3.6.1.2.1.31.1.1.1.6 # ifHCInOctets
    - 1.3.6.1.2.1.31.1.1.1.10 # ifHCOutOctets
    - 1.3.6.1.2.1.16.1.7.1.2 # etherStatsHighCapacityPkts
    - 1.3.6.1.2.1.16.1.7.1.4 # etherStatsHighCapacityOctets
    - 1.3.6.1.2.1.16.1.1.1.3 # etherStatsDropEvents
    - 1.3.6.1.2.1.16.1.1.1.6 # etherStatsBroadcastPkts
    - 1.3.6.1.2.1.16.1.1.1.7 # etherStatsMulticastPkts
    - 1.3.6.1.2.1.16.1.1.1.8 # etherStatsCRCAlignErrors
    - 1.3.6.1.2.1.16.1.1.1.10 # etherStatsOversizePkts
    - 1.3.6.1.2.1.16.12.3.1.2 # protocolDistStatsHighCapacityPkts
    - 1.3.6.1.2.1.16.12.3.1.4 # protocolDistStatsHighCapacityOctets
    - 1.3.6.1.2.1.16.22.1.2.2.1.4 # smonVlanIdStatsTotalHCPkts
    - 1.3.6.1.2.1.16.22.1.2.2.1.7 # smonVlanIdStatsTotalHCOctets
    - 1.3.6.1.2.1.16.26.1.2.2.1.5 # dsmonStatsInHCPkts
    - 1.3.6.1.2.1.16.26.1.2.2.1.6 # dsmonStatsInHCOctets
    - 1.3.6.1.2.1.16.26.1.2.2.1.11 # dsmonStatsOutHCPkts
    - 1.3.6.1.2.1.16.26.1.2.2.1.12 # dsmonStatsOutHCOctets
    - 1.3.6.1.4.1.8072.9999.9999.3.1.1 # remoraProtocolTable
    - 1.3.6.1.4.1.8072.9999.9999.3.1.2 # remoraAppTable
  metrics:
    - name: sysUpTime
      oid: 1.3.6.1.2.1.1.3
      type: gauge
      help: The probe's clock, in hundredths of a second.

    - name: ifOperStatus
      oid: 1.3.6.1.2.1.2.2.1.8
      type: gauge
      help: 1 while the link is up.
      indexes: &interface
        - &ifIndex { labelname: ifIndex, type: gauge }
      lookups: &interfaceNames
        - &ifName { labels: [ifIndex], labelname: ifName, oid: 1.3.6.1.2.1.31.1.1.1.1, type: DisplayString }
    - name: ifHighSpeed
      oid: 1.3.6.1.2.1.31.1.1.1.15
      type: gauge
      help: Link speed in Mbit/s; 0 if unknown.
      indexes: *interface
      lookups: *interfaceNames
    - name: ifHCInOctets
      oid: 1.3.6.1.2.1.31.1.1.1.6
      type: counter
      help: Octets received.
      indexes: *interface
      lookups: *interfaceNames
    - name: ifHCOutOctets
      oid: 1.3.6.1.2.1.31.1.1.1.10
      type: counter
      help: Octets sent.
      indexes: *interface
      lookups: *interfaceNames
    - name: etherStatsHighCapacityPkts
      oid: 1.3.6.1.2.1.16.1.7.1.2
      type: counter
      help: Frames seen.
      indexes: *interface
      lookups: *interfaceNames
    - name: etherStatsHighCapacityOctets
      oid: 1.3.6.1.2.1.16.1.7.1.4
      type: counter
      help: Octets seen.
      indexes: *interface
      lookups: *interfaceNames
    - name: etherStatsDropEvents
      oid: 1.3.6.1.2.1.16.1.1.1.3
      type: counter
      help: Drops by the capture, not by the network.
      indexes: *interface
      lookups: *interfaceNames
    - name: etherStatsBroadcastPkts
      oid: 1.3.6.1.2.1.16.1.1.1.6
      type: counter
      help: Broadcast frames.
      indexes: *interface
      lookups: *interfaceNames
    - name: etherStatsMulticastPkts
      oid: 1.3.6.1.2.1.16.1.1.1.7
      type: counter
      help: Multicast frames.
      indexes: *interface
      lookups: *interfaceNames
    - name: etherStatsCRCAlignErrors
      oid: 1.3.6.1.2.1.16.1.1.1.8
      type: counter
      help: Frames with a bad FCS, where the capture shows it.
      indexes: *interface
      lookups: *interfaceNames
    - name: etherStatsOversizePkts
      oid: 1.3.6.1.2.1.16.1.1.1.10
      type: counter
      help: Frames above 1518 octets plus their tags.
      indexes: *interface
      lookups: *interfaceNames

    - name: protocolDistStatsHighCapacityPkts
      oid: 1.3.6.1.2.1.16.12.3.1.2
      type: counter
      help: Frames that carry the protocol.
      indexes: &protocol [*ifIndex, { labelname: protocolIndex, type: gauge }]
      lookups: &protocolNames
        - *ifName
        - labels: [ifIndex, protocolIndex]
          labelname: protocol
          oid: 1.3.6.1.4.1.8072.9999.9999.3.1.1.1.1
          type: DisplayString
    - name: protocolDistStatsHighCapacityOctets
      oid: 1.3.6.1.2.1.16.12.3.1.4
      type: counter
      help: Octets of the frames that carry the protocol.
      indexes: *protocol
      lookups: *protocolNames

    - name: smonVlanIdStatsTotalHCPkts
      oid: 1.3.6.1.2.1.16.22.1.2.2.1.4
      type: counter
      help: Frames of the VLAN.
      indexes: &vlan [*ifIndex, { labelname: vlan, type: gauge }]
      lookups: *interfaceNames
    - name: smonVlanIdStatsTotalHCOctets
      oid: 1.3.6.1.2.1.16.22.1.2.2.1.7
      type: counter
      help: Octets of the VLAN.
      indexes: *vlan
      lookups: *interfaceNames

    - name: dsmonStatsInHCPkts
      oid: 1.3.6.1.2.1.16.26.1.2.2.1.5
      type: counter
      help: Inbound packets with the DSCP.
      indexes: &dscp [*ifIndex, { labelname: dscp, type: gauge }]
      lookups: *interfaceNames
    - name: dsmonStatsInHCOctets
      oid: 1.3.6.1.2.1.16.26.1.2.2.1.6
      type: counter
      help: Inbound octets with the DSCP.
      indexes: *dscp
      lookups: *interfaceNames
    - name: dsmonStatsOutHCPkts
      oid: 1.3.6.1.2.1.16.26.1.2.2.1.11
      type: counter
      help: Outbound packets with the DSCP.
      indexes: *dscp
      lookups: *interfaceNames
    - name: dsmonStatsOutHCOctets
      oid: 1.3.6.1.2.1.16.26.1.2.2.1.12
      type: counter
      help: Outbound octets with the DSCP.
      indexes: *dscp
      lookups: *interfaceNames

    - name: remoraAppTransactions
      oid: 1.3.6.1.4.1.8072.9999.9999.3.1.2.1.3
      type: counter
      help: Transactions that ended.
      indexes: &application [*ifIndex, { labelname: appIndex, type: gauge }]
      lookups: &applicationNames
        - *ifName
        - labels: [ifIndex, appIndex]
          labelname: application
          oid: 1.3.6.1.4.1.8072.9999.9999.3.1.2.1.1
          type: DisplayString
        # 1: a protocol, 2: a verb of one, 3: a learned TCP port, 4: a URL filter.
        - labels: [ifIndex, appIndex]
          labelname: kind
          oid: 1.3.6.1.4.1.8072.9999.9999.3.1.2.1.2
          type: gauge
    - name: remoraAppSuccesses
      oid: 1.3.6.1.4.1.8072.9999.9999.3.1.2.1.4
      type: counter
      help: Transactions that succeeded.
      indexes: *application
      lookups: *applicationNames
    - name: remoraAppResponseTime
      oid: 1.3.6.1.4.1.8072.9999.9999.3.1.2.1.5
      type: counter
      help: Sum of the response times of the successes, in microseconds.
      indexes: *application
      lookups: *applicationNames
