import {
  convention,
  counter64,
  enumeration,
  gauge,
  integer,
  objectIdentifier,
  octets,
  timeTicks,
  unsigned,
} from './syntax.ts';

export const AppLocalIndex = convention('APM-MIB', 'AppLocalIndex', unsigned([1, 2147483647]));
export const ProtocolDirNetworkAddress = convention('APM-MIB', 'ProtocolDirNetworkAddress', octets([0, 255]));
export const RmonClientID = convention('APM-MIB', 'RmonClientID', unsigned([0, 4294967295]));
export const DataSourceOrZero = convention('APM-MIB', 'DataSourceOrZero', objectIdentifier);
export const TransactionAggregationType = convention(
  'APM-MIB',
  'TransactionAggregationType',
  enumeration({ flows: 1, clients: 2, servers: 3, applications: 4 }),
);
export const Dscp = convention('DIFFSERV-DSCP-TC', 'Dscp', integer([0, 63]), 'd');
export const DsmonCounterAggProfileIndex = convention(
  'DSMON-MIB',
  'DsmonCounterAggProfileIndex',
  integer([1, 2147483647]),
);
export const DsmonCounterAggGroupIndex = convention('DSMON-MIB', 'DsmonCounterAggGroupIndex', integer([0, 2147483647]));
export const HcValueStatus = convention(
  'HC-ALARM-MIB',
  'HcValueStatus',
  enumeration({ valueNotAvailable: 1, valuePositive: 2, valueNegative: 3 }),
);
export const CounterBasedGauge64 = convention('HCNUM-TC', 'CounterBasedGauge64', counter64);
export const ZeroBasedCounter64 = convention('HCNUM-TC', 'ZeroBasedCounter64', counter64);
export const IANAifType = convention(
  'IANAifType-MIB',
  'IANAifType',
  enumeration({
    other: 1,
    ethernetCsmacd: 6,
    ppp: 23,
    softwareLoopback: 24,
    propVirtual: 53,
    ieee80211: 71,
    hdlc: 118,
    tunnel: 131,
    l2vlan: 135,
    ieee8023adLag: 161,
    bridge: 209,
  }),
);
export const InterfaceIndex = convention('IF-MIB', 'InterfaceIndex', integer([1, 2147483647]), 'd');
export const InterfaceIndexOrZero = convention('IF-MIB', 'InterfaceIndexOrZero', integer([0, 2147483647]), 'd');
export const InetAddressType = convention(
  'INET-ADDRESS-MIB',
  'InetAddressType',
  enumeration({ unknown: 0, ipv4: 1, ipv6: 2, ipv4z: 3, ipv6z: 4, dns: 16 }),
);
export const InetAddress = convention('INET-ADDRESS-MIB', 'InetAddress', octets([0, 255]));
export const InetPortNumber = convention('INET-ADDRESS-MIB', 'InetPortNumber', unsigned([0, 65535]), 'd');
export const OwnerString = convention('RMON-MIB', 'OwnerString', octets([0, 127]));
export const EntryStatus = convention(
  'RMON-MIB',
  'EntryStatus',
  enumeration({ valid: 1, createRequest: 2, underCreation: 3, invalid: 4 }),
);
export const LastCreateTime = convention('RMON2-MIB', 'LastCreateTime', timeTicks);
export const DataSource = convention('RMON2-MIB', 'DataSource', objectIdentifier);
export const ZeroBasedCounter32 = convention('RMON2-MIB', 'ZeroBasedCounter32', gauge());
export const TimeFilter = convention('RMON2-MIB', 'TimeFilter', timeTicks);
export const ControlString = convention('RMON2-MIB', 'ControlString', octets([0, 255]));
export const SmonDataSource = convention('SMON-MIB', 'SmonDataSource', objectIdentifier);
export const SnmpAdminString = convention('SNMP-FRAMEWORK-MIB', 'SnmpAdminString', octets([0, 255]), '255t');
export const SnmpEngineID = convention('SNMP-FRAMEWORK-MIB', 'SnmpEngineID', octets([5, 32]));
export const DisplayString = convention('SNMPv2-TC', 'DisplayString', octets([0, 255]), '255a');
export const TimeStamp = convention('SNMPv2-TC', 'TimeStamp', timeTicks);
export const RowStatus = convention(
  'SNMPv2-TC',
  'RowStatus',
  enumeration({ active: 1, notInService: 2, notReady: 3, createAndGo: 4, createAndWait: 5, destroy: 6 }),
);
export const VariablePointer = convention('SNMPv2-TC', 'VariablePointer', objectIdentifier);
export const StorageType = convention(
  'SNMPv2-TC',
  'StorageType',
  enumeration({ other: 1, volatile: 2, nonVolatile: 3, permanent: 4, readOnly: 5 }),
);
export const TruthValue = convention('SNMPv2-TC', 'TruthValue', enumeration({ true: 1, false: 2 }));
export const DateAndTime = convention(
  'SNMPv2-TC',
  'DateAndTime',
  octets([8, 8], [11, 11]),
  '2d-1d-1d,1d:1d:1d.1d,1a1d:1d',
);
export const TimeInterval = convention('SNMPv2-TC', 'TimeInterval', integer([0, 2147483647]));
export const PhysAddress = convention('SNMPv2-TC', 'PhysAddress', octets(), '1x:');
export const TestAndIncr = convention('SNMPv2-TC', 'TestAndIncr', integer([0, 2147483647]));
