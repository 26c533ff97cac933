const PLAIN_NAMES: Readonly<Record<string, string | undefined>> = {
  ifHCInOctets: 'Data received',
  ifHCOutOctets: 'Data sent',
  ifHCInUcastPkts: 'Unicast packets received',
  ifHCOutUcastPkts: 'Unicast packets sent',
  ifInNUcastPkts: 'Broadcast and multicast packets received',
  ifInErrors: 'Errors on receiving',
  ifOutErrors: 'Errors on sending',
  ifInDiscards: 'Received packets discarded',
  ifOutDiscards: 'Outgoing packets discarded',
};

export const COMMON_VARIABLES = Object.keys(PLAIN_NAMES);

export const variableName = (variable: string): string => PLAIN_NAMES[variable] ?? variable;

export const countsOctets = (variable: string): boolean => /(In|Out|etherStats)Octets$/.test(variable);
