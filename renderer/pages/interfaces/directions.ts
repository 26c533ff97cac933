export const DIRECTIONS: Readonly<Record<string, string>> = {
  copyBoth: 'Both directions',
  copyRxOnly: 'Received frames',
  copyTxOnly: 'Sent frames',
};
