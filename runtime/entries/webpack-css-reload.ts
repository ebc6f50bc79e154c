// Takes the place of mini-css-extract-plugin's reloader, which fetches every stylesheet of the top
// document again and none of the canvas. The client swaps the ones that changed.
const cssReload = () => () => {};

// Rspack's plugin imports it by name.
export = Object.assign( cssReload, { cssReload } );
