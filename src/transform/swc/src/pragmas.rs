//! The comments `// @block-refresh skip` and `// @block-refresh reload`.

use swc_core::common::{BytePos, SourceFile, comments::Comments};

const MARKER: &str = "@block-refresh";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pragma {
    Skip,
    Reload,
}

impl Pragma {
    /// `skip` wins where a file has both.
    pub fn find(source: &SourceFile, comments: &dyn Comments) -> Option<Self> {
        if !source.src.contains(MARKER) {
            return None;
        }
        // SWC gives comments out by position only, and the tree may have lost the code beside one.
        let positions = (source.start_pos.0..=source.end_pos.0).map(BytePos);
        let lists = positions.flat_map(|at| [comments.get_leading(at), comments.get_trailing(at)]);

        let mut found = None;
        for comment in lists.flatten().flatten() {
            for pragma in comment.text.lines().filter_map(Self::from_line) {
                if pragma == Self::Skip {
                    return Some(pragma);
                }
                found = Some(pragma);
            }
        }
        found
    }

    fn from_line(line: &str) -> Option<Self> {
        let text = line.trim_start_matches(|c: char| c == '*' || c.is_whitespace());
        let mut words = text.split_whitespace();
        match (words.next()?, words.next()?) {
            (MARKER, "skip") => Some(Self::Skip),
            (MARKER, "reload") => Some(Self::Reload),
            _ => None,
        }
    }
}
