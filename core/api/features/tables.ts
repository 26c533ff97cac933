export const tablesOperations = {};
