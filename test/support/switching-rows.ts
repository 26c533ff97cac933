const FIRST_INTERFACE = 'ifIndex.1';

const collection = (prefix: string) => [
  ...[`${prefix}DataSource.7`, 'o', FIRST_INTERFACE],
  ...[`${prefix}Status.7`, 'i', 4],
];

const report = (prefix: string, collectionColumn: string) => [
  ...[`${prefix}${collectionColumn}.7`, 'i', 7],
  ...[`${prefix}RateBase.7`, 'i', 1],
  ...[`${prefix}TimeRemaining.7`, 'i', 200],
  ...[`${prefix}Status.7`, 'i', 4],
];

/**
 * snmpset's words, a request each, that give rows to the SMON, DSMON and Interface TopN tables that have none by
 * default. Send them before the sample's frames. portCopyTable is left out: it takes two live interfaces.
 */
export const SWITCHING_ROWS: (string | number)[][] = [
  collection('dsmonPdistCtl'),
  collection('dsmonHostCtl'),
  collection('dsmonMatrixCtl'),
  report('dsmonPdistTopNCtl', 'PdistIndex'),
  report('dsmonHostTopNCtl', 'HostIndex'),
  report('dsmonMatrixTopNCtl', 'MatrixIndex'),
  [
    ...['interfaceTopNObjectVariable.7', 'i', 0],
    ...['interfaceTopNObjectSampleType.7', 'i', 2],
    ...['interfaceTopNTimeRemaining.7', 'i', 200],
    ...['interfaceTopNRowStatus.7', 'i', 4],
  ],
];
