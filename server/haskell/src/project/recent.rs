//! The file that was parsed last, since the next text is most often an edit of it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use base::SourceFile;
use haskell_syntax::{Extensions, Parse, ParseOptions};

/// It changes no result, only the time that one takes.
#[derive(Clone, Debug, Default)]
pub struct RecentParse(Arc<Mutex<Option<Entry>>>);

#[derive(Debug)]
struct Entry {
    file: SourceFile,
    text: Arc<str>,
    extensions: Extensions,
    parse: Parse,
}

impl RecentParse {
    pub(super) fn parse(
        &self,
        file: SourceFile,
        text: &Arc<str>,
        options: &ParseOptions<'_>,
    ) -> Parse {
        let extensions = options.extensions;
        let earlier = self.entry().take_if(|it| it.file == file && it.extensions == extensions);
        let edited = earlier.and_then(|it| it.parse.after_edit(&it.text, text));
        let parse = edited.unwrap_or_else(|| haskell_syntax::parse(text, options));
        let entry = Entry { file, text: text.clone(), extensions, parse: parse.clone() };
        let _dropped_after_the_lock = self.entry().replace(entry);
        parse
    }

    fn entry(&self) -> MutexGuard<'_, Option<Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
