/** React Fast Refresh's runtime, which WordPress serves only when `SCRIPT_DEBUG` is on. */

export interface Family {
	current: unknown;
}

/** What one pass has rendered again with its state, and what it has remounted. */
export interface RefreshUpdate {
	updatedFamilies: Set< Family >;
	staleFamilies: Set< Family >;
}

export interface RefreshRuntime {
	register( type: unknown, id: string ): void;
	setSignature( type: unknown, key: string, forceReset: boolean ): void;
	createSignatureFunctionForTransform(): unknown;
	isLikelyComponentType( type: unknown ): boolean;
	getFamilyByType( type: unknown ): Family | undefined;
	injectIntoGlobalHook( globalObject: unknown ): void;
	performReactRefresh(): RefreshUpdate | null;
}

/** Ask on each use: a script that needs no React may run before React has loaded. */
export const refreshRuntime = (): RefreshRuntime | undefined =>
	( globalThis as { ReactRefreshRuntime?: RefreshRuntime } ).ReactRefreshRuntime;
