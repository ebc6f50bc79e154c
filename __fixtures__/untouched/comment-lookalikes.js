// Write @block-refresh reload to reload.
// @block-refresh reloaded
const help = `
// @block-refresh reload
`;
