export const interfacesOperations = {};
