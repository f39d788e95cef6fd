//! From a place in the core to its text, and back.

use base::{FileRange, SourceFile, TextRange, TextSize};
use la_arena::ArenaMap;

use super::lowered;
use crate::Program;
use crate::ir::{ExprId, Site};
use crate::items::parsed_file;

/// A range within one of a definition's declarations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) piece: usize,
    pub(super) range: TextRange,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct SourceMap {
    pub(super) definition: Place,
    pub(super) exprs: ArenaMap<ExprId, Place>,
}

impl Program<'_> {
    /// The innermost expression at an offset, or the definition if that is at its name or in no
    /// expression.
    pub fn site_at(self, file: SourceFile, offset: TextSize) -> Option<Site> {
        let parsed = parsed_file(self.db, self.project, file);
        let offset = parsed.parse.expanded_range(TextRange::empty(offset)).start();
        let defs = self.annotations(file).iter().chain(self.functions(file));
        let (def, piece, start) = defs.copied().find_map(|def| {
            let pieces = parsed.pieces.get(&def)?;
            let piece = pieces.iter().position(|(_, range)| range.contains_inclusive(offset))?;
            Some((def, piece, pieces[piece].1.start()))
        })?;
        let map = &lowered(self.db, self.project, def).1;
        let exprs = map.exprs.iter().map(|(expr, place)| (Site::Expr(def, expr), place));
        let sites = [(Site::Definition(def), &map.definition)].into_iter().chain(exprs);
        let around = sites
            .filter(|(_, it)| it.piece == piece && it.range.contains_inclusive(offset - start));
        Some(
            around
                .min_by_key(|(_, it)| it.range.len())
                .map_or(Site::Definition(def), |(site, _)| site),
        )
    }

    /// An application stands at its whole text, and a name or an operator at itself.
    pub fn locate(self, site: Site) -> FileRange {
        let def = site.owner();
        let file = def.file(self.db);
        let map = &lowered(self.db, self.project, def).1;
        let place = match site {
            Site::Definition(_) => map.definition,
            Site::Expr(_, expr) => map.exprs.get(expr).copied().unwrap_or(map.definition),
        };
        let parsed = parsed_file(self.db, self.project, file);
        let piece = parsed.pieces.get(&def).and_then(|pieces| pieces.get(place.piece));
        let range =
            piece.map(|(_, whole)| parsed.parse.original_range(place.range + whole.start()));
        FileRange { file, range: range.unwrap_or_default() }
    }
}
