const NEVER_IN_EDITOR = /^(wp_enqueue_scripts|wp_head|wp_footer|template_redirect|login_.*)$/;

/** A hook that we do not know, such as a theme's own, may well run there. */
export const mayRunInEditor = ( hook: string ) => ! NEVER_IN_EDITOR.test( hook );
