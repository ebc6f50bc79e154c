import type { Tracker } from '../shared/host';

/** The tracker of a module that no host watches: its calls go straight to WordPress. */
export const passThrough: Tracker = {
	track: ( _, value ) => value,
	trackOn: ( _, object ) => object,
	reloadOnEdit() {},
};
