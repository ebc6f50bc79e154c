/** Whether this is Safari or another browser with its engine. Only their errors have that property. */
export const isWebKit = (): boolean => 'sourceURL' in new Error();
