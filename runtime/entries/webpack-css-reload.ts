// Replaces mini-css-extract-plugin's reloader, which fetches every stylesheet of the top document
// again and none in the canvas: https://github.com/WordPress/gutenberg/issues/48448
// The dev server's client swaps the stylesheets that have changed instead.
const cssReload = () => () => {};

// Rspack's plugin imports it by name.
export = Object.assign( cssReload, { cssReload } );
