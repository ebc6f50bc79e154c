//! The two functions that SWC calls.
//!
//! `#[plugin_transform]` would write them, but it decodes and encodes every file's tree. Most
//! files hold no tracked call, and these hand such a file's bytes back unread.

// Native builds compile this too, so that clippy sees it.
#![cfg_attr(not(target_arch = "wasm32"), allow(dead_code))]

use cbor4ii::core::{
    dec::{Decode, Error},
    enc::Encode,
    types::{Array, Tag},
    utils::SliceReader,
};
use swc_core::{
    common::{
        Mark, SourceMapper, Span,
        errors::{Diagnostic, Level},
        plugin::{
            PLUGIN_TRANSFORM_AST_SCHEMA_VERSION,
            diagnostics::PluginCorePkgDiagnostics,
            serialized::{PluginSerializedBytes, VersionedSerializable},
        },
    },
    diagnostics::get_core_engine_diagnostics,
    ecma::ast::Program,
    plugin::{
        metadata::{TransformPluginMetadataContextKind as Context, TransformPluginProgramMetadata},
        proxies::{PluginCommentsProxy, PluginSourceMapProxy},
    },
};

use crate::{File, Options, Pragma, may_hold_tracked_call, transform};

const MISMATCH: &str = "cannot read this version of SWC's syntax tree. \
    See docs/swc.md in wp-block-refresh for the versions of @swc/core and Rspack that it works with.";

const TOO_DEEP: &str = "cannot read code that is nested this deeply, and nor can any SWC plugin. \
    Move the inner part to a function of its own, or exclude the file from the plugin.";

type Receiver = unsafe extern "C" fn(bytes: *const u8, length: usize);

#[link(wasm_import_module = "env")]
unsafe extern "C" {
    fn __set_transform_result(bytes: *const u8, length: usize);
    fn __set_transform_plugin_core_pkg_diagnostics(bytes: *const u8, length: usize);
    fn __emit_diagnostics(bytes: *const u8, length: usize);
}

/// Returns the status that SWC expects: zero for success.
fn send(receiver: Receiver, value: impl Encode) -> u32 {
    let Ok(bytes) = PluginSerializedBytes::try_serialize(&VersionedSerializable::new(value)) else {
        return 1;
    };
    let (pointer, length) = bytes.as_ptr();
    // SAFETY: the host copies the bytes before it returns.
    unsafe { receiver(pointer, length) };
    0
}

#[cfg_attr(target_arch = "wasm32", unsafe(no_mangle))]
extern "C" fn __get_transform_plugin_core_pkg_diag() -> u32 {
    let core = get_core_engine_diagnostics();
    let versions = PluginCorePkgDiagnostics {
        ast_schema_version: PLUGIN_TRANSFORM_AST_SCHEMA_VERSION,
        pkg_version: core.package_semver,
        git_sha: core.git_sha,
        cargo_features: core.cargo_features,
    };
    send(__set_transform_plugin_core_pkg_diagnostics, versions)
}

/// # Safety
///
/// `bytes` must point to `length` bytes that outlive the call.
#[cfg_attr(target_arch = "wasm32", unsafe(no_mangle))]
unsafe extern "C" fn __transform_plugin_process_impl(
    bytes: *const u8,
    length: usize,
    unresolved_mark: u32,
    has_comments: i32,
) -> u32 {
    let host = TransformPluginProgramMetadata {
        comments: (has_comments == 1).then_some(PluginCommentsProxy),
        source_map: PluginSourceMapProxy {
            source_file: Default::default(),
        },
        unresolved_mark: Mark::from_u32(unresolved_mark),
    };
    // SAFETY: the caller's promise.
    match process(unsafe { std::slice::from_raw_parts(bytes, length) }, &host) {
        Ok(Some(program)) => return send(__set_transform_result, program),
        Ok(None) => {}
        Err(problem) => {
            let message = format!("wp-block-refresh/swc {problem}");
            send(__emit_diagnostics, Diagnostic::new(Level::Error, &message));
        }
    }
    // SAFETY: the caller's promise.
    unsafe { __set_transform_result(bytes, length) };
    0
}

/// Returns the program only if it changed.
fn process(bytes: &[u8], host: &TransformPluginProgramMetadata) -> Result<Option<Program>, String> {
    let options = Options::parse(
        host.get_transform_plugin_config()
            .as_deref()
            .unwrap_or("{}"),
    )?;
    let context = |key| host.get_context(&key);
    if let Some("production" | "test") = context(Context::Env).as_deref() {
        return Ok(None);
    }

    let span = peek_span(bytes).ok_or(MISMATCH)?;
    // A generated tree has no text to go by.
    let source = (!span.is_dummy()).then(|| host.source_map.lookup_char_pos(span.lo).file);
    let mut pragma = None;
    if let Some(source) = source {
        pragma = host.comments.and_then(|all| Pragma::find(&source, &all));
        let is_candidate = match pragma {
            Some(pragma) => pragma == Pragma::Reload,
            None => may_hold_tracked_call(&source.src),
        };
        if !is_candidate {
            return Ok(None);
        }
    }

    let id = File::id_of(
        context(Context::Filename).as_deref().unwrap_or("unknown"),
        &context(Context::Cwd).unwrap_or_default(),
    );
    let file = File {
        id,
        pragma,
        options,
    };
    let mut program = match Program::decode(&mut SliceReader::new(bytes)) {
        Ok(program) => program,
        Err(Error::DepthOverflow { .. }) => return Err(TOO_DEEP.into()),
        Err(_) => return Err(MISMATCH.into()),
    };
    Ok(transform(&mut program, &file, host.unresolved_mark).then_some(program))
}

/// A program is encoded as a tagged array whose first item is its span.
fn peek_span(bytes: &[u8]) -> Option<Span> {
    let reader = &mut SliceReader::new(bytes);
    Tag::tag(reader).ok()?;
    Array::len(reader).ok()?;
    Span::decode(reader).ok()
}
