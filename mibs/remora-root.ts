/** Provisional: the project has no enterprise number, so its objects lie in net-snmp's area for local use. */
export const REMORA_ROOT = '1.3.6.1.4.1.8072.9999.9999';
