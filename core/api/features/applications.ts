export const applicationsOperations = {};
