/** What a change takes from a block that stays readable. */
export type Loss = { attribute: string; value: unknown } & (
	| {
			what: 'value';
			/** Such as `items.0.caption`, if the rest of the attribute is kept. */
			path?: string;
	  }
	/** The block had no value of its own, and so it follows a default that has changed. */
	| { what: 'default'; now: unknown }
	/** `save` no longer writes the class, so WordPress takes it for one that the user added. */
	| { what: 'class'; value: string }
	/** A migration gives no value, and so saving writes markup that does not fit the default. */
	| { what: 'unset' }
	| { what: 'override' }
	/** The value lists their names. */
	| { what: 'inner blocks'; value: string[] }
);

const MAX_LENGTH = 40;

function quote( value: unknown ): string {
	const json = value === null ? 'none' : ( JSON.stringify( value ) ?? 'none' );
	return json.length > MAX_LENGTH ? `${ json.slice( 0, MAX_LENGTH ) }…` : json;
}

/** Names what is lost, as the object of a sentence. */
export function describeLoss( loss: Loss ): string {
	const { attribute, value } = loss;
	switch ( loss.what ) {
		case 'value':
			return `${ loss.path ?? attribute } ${ quote( value ) }`;
		case 'default':
			return `the default of ${ attribute } (${ quote( value ) }, now ${ quote( loss.now ) })`;
		case 'class':
			return `control of the class ${ quote( value ) } (it moves to className for good)`;
		case 'unset':
			return `the default of ${ attribute } (${ quote( value ) }, which migrate does not set)`;
		case 'override':
			return `the pattern override ${ attribute } ${ quote( value ) }`;
		case 'inner blocks':
			return `${ loss.value.length } inner ${ loss.value.length === 1 ? 'block' : 'blocks' }`;
	}
}
