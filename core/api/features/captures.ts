export const capturesOperations = {};
