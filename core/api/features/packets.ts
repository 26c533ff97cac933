export const packetsOperations = {};
