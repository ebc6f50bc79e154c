/** Carries what the user has done to an element over to the element that takes its place. */

type Restore = ( successor: Element ) => void;

function readValue( element: Element ): Restore | undefined {
	if ( element instanceof HTMLSelectElement ) {
		const chosen = [ ...element.selectedOptions ].map( ( { value } ) => value );
		const hasDefault = [ ...element.options ].some( ( it ) => it.defaultSelected );
		const isChanged = hasDefault
			? [ ...element.options ].some( ( it ) => it.selected !== it.defaultSelected )
			: element.selectedIndex > 0;
		const restore: Restore = ( successor ) =>
			[ ...( successor as HTMLSelectElement ).options ].forEach(
				( option ) => ( option.selected = chosen.includes( option.value ) )
			);
		return isChanged ? restore : undefined;
	}
	if ( ! element.matches( 'input:not([type=file]), textarea' ) ) {
		return undefined;
	}
	const { value, defaultValue, checked, defaultChecked, type } = element as HTMLInputElement;
	if ( type === 'checkbox' || type === 'radio' ) {
		return checked === defaultChecked ? undefined : ( it ) => Object.assign( it, { checked } );
	}
	return value === defaultValue ? undefined : ( it ) => Object.assign( it, { value } );
}

/** The result gives an element of the same kind this one's typed input, focus and caret. */
export function readUserState( element: Element, { withValue = true } = {} ): Restore {
	const restoreValue = withValue ? readValue( element ) : undefined;
	const hadFocus = element === document.activeElement;
	const { selectionStart, selectionEnd } = element as HTMLInputElement;
	return ( successor ) => {
		restoreValue?.( successor );
		if ( hadFocus ) {
			( successor as HTMLElement ).focus( { preventScroll: true } );
			if ( typeof selectionStart === 'number' ) {
				( successor as HTMLInputElement ).setSelectionRange( selectionStart, selectionEnd );
			}
		}
	};
}
