export const switchingOperations = {};
