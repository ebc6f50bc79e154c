/** The object through which a transformed module calls tracked functions. */
export interface Tracker {
	/** Routes a tracked function through this tracker. */
	track< Value >( api: string, value: Value ): Value;
	/** The same for a method that is about to be called on `object`, or on an object inside it. */
	trackOn< Value >( api: string, object: Value ): Value;
	/** Makes an update of this module reload the page. */
	reloadOnEdit(): void;
}
