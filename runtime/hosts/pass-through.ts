import type { Disposer } from '../host';

/** The disposer of a module that no host watches: its calls go straight to WordPress. */
export const passThrough: Disposer = {
	track: ( _, value ) => value,
	trackOn: ( _, object ) => object,
	reloadOnEdit() {},
};
